#include "forest/extract.h"

#include "forest/work_profile.h"

namespace dealii_raycast::detail
{
namespace
{
/// A cluster of several cells has at most this part of a rank's work, which bounds the error of a
/// partition.
constexpr double cluster_share = 1. / 64;

/// How many elements are estimated for each rank's share of the work.
constexpr double samples_per_rank = 1024;

class ClusterBuilder
{
public:
  ClusterBuilder(const VisibleCells &visible, const WorkProfile &profile, const WorkEstimate &limit)
      : visible(visible), profile(profile), limit(limit)
  {
  }

  /// To be called top-down, in order. Says whether to descend.
  bool visit(const Subtree &subtree)
  {
    const LargeVector<std::uint32_t> &cells = visible.cells;
    const std::size_t begin = clusters.empty() ? 0 : clusters.back().end;
    const std::uint32_t *const first = cells.data() + begin;
    const std::size_t most = std::min(cells.size() - begin, subtree.end - subtree.begin);
    const std::size_t end = begin + (std::lower_bound(first, first + most, subtree.end) - first);
    if (begin == end)
      return false;
    if (!subtree.all_local || (subtree.end > subtree.begin + 1 && !is_light(begin, end)))
      return true;

    const bool joins_run = subtree.node.level == 0 && !clusters.empty() &&
                           clusters.back().node.level == 0 && is_light(clusters.back().begin, end);
    if (!joins_run)
    {
      clusters.emplace_back().node = subtree.node;
      clusters.back().begin = begin;
    }
    clusters.back().end = end;
    return false;
  }

  std::vector<Cluster> finish(std::size_t n_views)
  {
    for (Cluster &cluster : clusters)
    {
      cluster.estimate = profile.of(cluster.begin, cluster.end);
      for (std::size_t view = 0; view < n_views; ++view)
        cluster.rays.push_back(visible.boxes->rays(view, visible.cells[cluster.begin],
                                                   visible.cells[cluster.end - 1] + 1));
    }
    return std::move(clusters);
  }

private:
  bool is_light(std::size_t begin, std::size_t end) const
  {
    const WorkEstimate work = profile.of(begin, end);
    return work.n_segments <= limit.n_segments && work.nanoseconds <= limit.nanoseconds;
  }

  const VisibleCells &visible;
  const WorkProfile &profile;
  WorkEstimate limit;
  std::vector<Cluster> clusters;
};

std::vector<Cluster> form_clusters(const PhaseContext &context, const VisibleCells &visible,
                                   const WorkProfile &profile, const WorkEstimate &limit)
{
  ClusterBuilder builder(visible, profile, limit);
  if (visible.forest)
    visible.forest->search_local([&](const Subtree &subtree) { return builder.visit(subtree); });
  else if (!visible.cells.empty())
    builder.visit({{}, 0, visible.cells.back() + std::size_t(1), true});
  return builder.finish(context.n_views());
}

double sample_size(const PhaseContext &context, const VisibleCells &visible)
{
  double size = 0;
  for (const float n_rays : visible.n_rays)
    size += WorkProfile::size_of(n_rays);
  return context.total(size) / (context.team.size() * samples_per_rank);
}

WorkEstimate cluster_limit(const PhaseContext &context, const WorkEstimate &local)
{
  std::array<double, 2> total = {local.n_segments, local.nanoseconds};
  context.team.sum(Span<double>(total));
  const double share = cluster_share / context.team.size();
  return {share * total[0], share * total[1]};
}
} // namespace

Workload extract(PhaseContext &context, CellSource &source, VisibleCells visible)
{
  Workload work;
  work.n_cycles = visible.forest ? context.settings.n_coarsening_cycles.value_or(0) : 0;
  const bool may_repartition = visible.forest && context.team.size() > 1 &&
                               context.settings.repartition != PipelineSettings::Repartition::never;
  const bool may_move = may_repartition || work.n_cycles > 0;

  WorkProfile profile;
  const double size = may_move ? sample_size(context, visible) : 0;
  context.log.run_local(context.team, "extract",
                        [&](PhaseCounts &counts)
                        {
                          counts.cells = visible.cells.size();
                          work.extracted = source.extract(visible.cells);
                          if (may_move)
                            profile = WorkProfile(context, work.extracted, visible.n_rays, size);
                        });

  context.log.resume();
  const WorkEstimate local = profile.of(0, visible.cells.size());
  const WorkEstimate limit = may_move ? cluster_limit(context, local) : WorkEstimate();
  context.team.together([&] { work.clusters = form_clusters(context, visible, profile, limit); });
  work.host_forest = std::move(visible.forest);
  visible = {};
  return work;
}
} // namespace dealii_raycast::detail
