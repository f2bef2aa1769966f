#include "forest/find_footprints.h"

#include <climits>

namespace dealii_raycast::detail
{
namespace
{
/// The blocks of a partition: the node at which each starts, and the ranks that have leaves in it.
struct Blocks
{
  std::vector<Node> starts;
  std::vector<Footprints::Owners> owners;
};

/// Group the consecutive nodes that have the same owners by the child of their common ancestor in
/// which they lie. That makes at most eight blocks, and keeps the parts of a rank's range apart
/// that may be far from each other.
void add_blocks(std::vector<Node> &nodes, const Footprints::Owners &owners, Blocks &blocks)
{
  for (std::size_t i = 0; i < nodes.size(); ++i)
    if (i == 0 || common_level(nodes[i - 1], nodes[i]) == common_level(nodes.front(), nodes.back()))
    {
      blocks.starts.push_back(nodes[i]);
      blocks.owners.push_back(owners);
    }
  nodes.clear();
}

/// The traversal stops at nodes with at most @p most_owners ranks. Consecutive whole trees of one
/// rank count as one node, so that the number of blocks does not grow with that of trees.
Blocks find_blocks(const Forest &forest, unsigned int most_owners)
{
  Blocks blocks;
  std::vector<Node> nodes;
  Footprints::Owners owners;
  forest.search_partition(
      [&](const Node &node, unsigned int first, unsigned int last)
      {
        if (last - first >= most_owners)
          return true;
        if (first != owners.first || last != owners.last)
          add_blocks(nodes, owners, blocks);
        owners = {first, last};
        if (nodes.empty() || nodes.back().level > 0 || node.level > 0)
          nodes.push_back(node);
        return false;
      });
  add_blocks(nodes, owners, blocks);
  return blocks;
}

/// The footprints of this rank's clusters and glyphs alone.
Footprints local_footprints(const PhaseContext &context, const Workload &work)
{
  const unsigned int n_ranks = context.team.size();
  const unsigned int most_owners = (n_ranks - 1) / context.limits.ranks_with_own_bounds + 1;
  const Forest *const forest = work.forest();

  Footprints footprints;
  footprints.takes_part.assign(n_ranks, true);
  Blocks blocks;
  if (forest != nullptr)
  {
    blocks = find_blocks(*forest, most_owners);
    const LeafOffsets offsets = forest->offsets();
    for (unsigned int rank = 0; rank < n_ranks; ++rank)
      footprints.takes_part[rank] = offsets[rank] < offsets[rank + 1] || !work.glyphs.empty();
  }
  else
    for (unsigned int rank = 0; rank < n_ranks; ++rank)
      blocks.owners.push_back({rank, rank});

  // Glyphs may stick out of their cells and do not move with them, so they are blocks of their own.
  const std::size_t own_glyphs = blocks.owners.size() + context.team.rank() / most_owners;
  for (unsigned int rank = 0; rank < n_ranks && !work.glyphs.empty(); rank += most_owners)
    blocks.owners.push_back({rank, std::min(rank + most_owners, n_ranks) - 1});

  footprints.owners = std::move(blocks.owners);
  footprints.all_rays.resize(context.n_views() * footprints.owners.size());
  for (std::size_t view = 0; view < work.glyphs.size(); ++view)
    footprints.all_rays[view * footprints.owners.size() + own_glyphs] =
        work.glyphs[view].image.rays;
  for (const Cluster &cluster : work.clusters)
  {
    const std::size_t block =
        forest != nullptr ? locate(blocks.starts, cluster.node) : context.team.rank();
    for (std::size_t view = 0; view < context.n_views(); ++view)
    {
      Rect &rays = footprints.all_rays[view * footprints.owners.size() + block];
      rays = hull(rays, cluster.rays[view]);
    }
  }
  return footprints;
}

/// Replace each rectangle by its hull over the ranks. With the lower ends negated, that is a
/// maximum.
void unite(const Team &team, std::vector<Rect> &rects)
{
  static_assert(sizeof(Rect) == 4 * sizeof(int));
  for (Rect &r : rects)
    r = r.empty() ? Rect{-INT_MAX, -INT_MAX, 0, 0} : Rect{-r.x0, -r.y0, r.x1, r.y1};
  constexpr std::size_t piece = INT_MAX / sizeof(Rect);
  for (std::size_t at = 0; at < rects.size(); at += piece)
    MPI_Allreduce(MPI_IN_PLACE, &rects[at], 4 * int(std::min(piece, rects.size() - at)), MPI_INT,
                  MPI_MAX, team.communicator());
  for (Rect &r : rects)
    r = {-r.x0, -r.y0, r.x1, r.y1};
}
} // namespace

Footprints find_footprints(const PhaseContext &context, const Workload &work)
{
  Footprints footprints;
  context.team.together([&] { footprints = local_footprints(context, work); });
  footprints.n_fragments = context.total(work.n_fragments());
  if (context.team.size() > 1)
    unite(context.team, footprints.all_rays);
  return footprints;
}
} // namespace dealii_raycast::detail
