#include "forest/coarsen.h"

#include "composite/footprints.h"
#include "composite/ray_merger.h"
#include "forest/migrate.h"

namespace dealii_raycast::detail
{
namespace
{
/// A cycle starts only if the ranks have this many clusters on average.
constexpr std::uint64_t least_clusters_per_rank = 8;

class FragmentCargo final : public Cargo
{
public:
  explicit FragmentCargo(std::size_t n_views) : n_views(n_views) {}

  std::size_t n_arrays() const override { return n_views; }

  Bytes array(Cluster &cluster, std::size_t view) override
  {
    return bytes_of(cluster.fragments[view].data(), cluster.fragments[view].size());
  }

  void make_room(Span<Cluster> arrivals, Span<const std::uint64_t> n_bytes) override
  {
    const std::uint64_t *next = n_bytes.data();
    for (Cluster &cluster : arrivals)
      for (std::size_t view = 0; view < n_views; ++view)
        cluster.fragments.emplace_back(*next++ / sizeof(Fragment));
  }

private:
  std::size_t n_views;
};

/// Merge the clusters of a family into the first, and free the fragments of the others.
void aggregate_family(Span<Cluster> family)
{
  Cluster &parent = family[0];
  for (std::size_t view = 0; view < parent.rays.size() && family.size() > 1; ++view)
  {
    std::vector<FragmentRun> runs;
    for (Cluster &child : family)
    {
      parent.rays[view] = hull(parent.rays[view], child.rays[view]);
      runs.push_back(std::move(child.fragments[view]));
    }
    parent.fragments[view] = merge(slices_of(runs));
    parent.fragments[view].shrink_to_fit();
  }
}

/// Make one cluster of those that now lie in the same leaf.
void aggregate(const Tasks &tasks, Workload &work)
{
  const std::vector<Node> leaves = work.own_forest->local_leaves();
  std::vector<Span<Cluster>> families;
  std::size_t last_leaf = SIZE_MAX;
  for (Cluster &cluster : work.clusters)
  {
    const std::size_t leaf = locate(leaves, cluster.node);
    cluster.node = leaves[leaf];
    if (leaf == last_leaf)
      families.back() = {families.back().data(), families.back().size() + 1};
    else
      families.emplace_back(&cluster, 1);
    last_leaf = leaf;
  }
  tasks.for_each(families.size(), [&](std::size_t i) { aggregate_family(families[i]); });

  std::vector<Cluster> parents;
  parents.reserve(families.size());
  for (const Span<Cluster> &family : families)
    parents.push_back(std::move(family[0]));
  work.clusters = std::move(parents);
}

std::vector<double> fragments_per_cluster(const Workload &work)
{
  std::vector<double> weights(work.clusters.size());
  for (std::size_t i = 0; i < weights.size(); ++i)
    for (const FragmentRun &run : work.clusters[i].fragments)
      weights[i] += double(run.size());
  return weights;
}

void run_cycles(PhaseContext &context, Workload &work)
{
  for (unsigned int cycle = 0; cycle < work.n_cycles; ++cycle)
  {
    const auto n_clusters = context.total<std::uint64_t>(work.clusters.size());
    if (n_clusters < least_clusters_per_rank * context.team.size() || !work.own_forest->coarsen())
      return;

    PhaseCounts &counts = context.log.begin("coarsen " + std::to_string(cycle + 1));
    std::vector<double> weights;
    context.team.together(
        [&]
        {
          aggregate(context.tasks, work);
          weights = fragments_per_cluster(work);
        });
    FragmentCargo cargo(context.n_views());
    migrate(context, work, weights, cycle + 1 < work.n_cycles, cargo, counts);

    counts.cells = work.clusters.size();
    counts.segments = work.n_fragments();
    context.statistics.segments_per_cycle.push_back(context.total(counts.segments));
  }
}

void pool_fragments(Workload &work)
{
  for (std::size_t view = 0; view < work.fragments.size(); ++view)
  {
    std::vector<FragmentRun> runs;
    for (Cluster &cluster : work.clusters)
      runs.push_back(std::move(cluster.fragments[view]));
    work.fragments[view].push_back(merge(slices_of(runs)));
    work.fragments[view].back().shrink_to_fit();
  }
}
} // namespace

void coarsen(PhaseContext &context, Workload &work)
{
  if (work.n_cycles == 0)
    return;
  run_cycles(context, work);
  context.team.together([&] { pool_fragments(work); });
  context.log.stop();
}
} // namespace dealii_raycast::detail
