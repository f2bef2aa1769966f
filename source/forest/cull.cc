#include "forest/cull.h"

#include <numeric>

namespace dealii_raycast::detail
{
namespace
{
/// Below this many cells, a loop is faster than the recursion, and can run on threads.
constexpr std::size_t batch_size = 64;
constexpr std::size_t batches_per_task = 64;

using ViewList = std::vector<std::uint32_t>;

/// Consecutive cells that the traversal has not ruled out.
struct Batch
{
  std::size_t begin = 0, end = 0;
  std::size_t views = 0;  ///< Which list of views may still see them.
  std::size_t offset = 0; ///< The number of cells in earlier batches.
};

class Culler
{
public:
  Culler(const CellBoxes &boxes, std::size_t n_views) : boxes(boxes), lists(1, ViewList(n_views))
  {
    std::iota(lists[0].begin(), lists[0].end(), 0);
  }

  /// To be called top-down, in order. Says whether to descend.
  bool visit(std::size_t begin, std::size_t end)
  {
    while (!path.empty() && path.back().end <= begin)
      path.pop_back();
    std::size_t views = path.empty() ? 0 : path.back().views;
    if (end - begin <= batch_size)
    {
      add_batch(begin, end, views);
      return false;
    }

    narrow(lists[views], begin, end, scratch);
    if (scratch.empty())
      return false;
    if (scratch.size() < lists[views].size())
    {
      views = lists.size();
      lists.push_back(scratch);
    }
    path.push_back({end, views});
    return true;
  }

  /// Test the cells that are left, one by one.
  void finish(const Tasks &tasks, VisibleCells &visible) const
  {
    LargeVector<float> &n_rays = visible.n_rays;
    n_rays.resize(n_candidates);
    tasks.for_each((batches.size() + batches_per_task - 1) / batches_per_task,
                   [&](std::size_t task)
                   {
                     const std::size_t first = task * batches_per_task;
                     const std::size_t end = std::min(first + batches_per_task, batches.size());
                     for (std::size_t b = first; b < end; ++b)
                       for (const std::uint32_t view : lists[batches[b].views])
                         boxes.add_ray_counts(view, batches[b].begin, batches[b].end,
                                              &n_rays[batches[b].offset]);
                   });

    visible.cells.reserve(n_candidates - std::count(n_rays.begin(), n_rays.end(), 0.F));
    for (const Batch &batch : batches)
      for (std::size_t cell = batch.begin; cell < batch.end; ++cell)
        if (const float n = n_rays[batch.offset + cell - batch.begin]; n > 0)
        {
          n_rays[visible.cells.size()] = n;
          visible.cells.push_back(static_cast<std::uint32_t>(cell));
        }
    n_rays.resize(visible.cells.size());
  }

private:
  struct Ancestor
  {
    std::size_t end, views;
  };

  void narrow(const ViewList &views, std::size_t begin, std::size_t end, ViewList &left) const
  {
    left.clear();
    for (const std::uint32_t view : views)
      if (!boxes.rays(view, begin, end).empty())
        left.push_back(view);
  }

  /// Small neighbours share a batch, such as the trees of an unrefined mesh.
  void add_batch(std::size_t begin, std::size_t end, std::size_t views)
  {
    if (!batches.empty() && batches.back().end == begin && batches.back().views == views &&
        end - batches.back().begin <= batch_size)
      batches.back().end = end;
    else
      batches.push_back({begin, end, views, n_candidates});
    n_candidates += end - begin;
  }

  const CellBoxes &boxes;
  std::vector<ViewList> lists;
  ViewList scratch;
  std::vector<Ancestor> path;
  LargeVector<Batch> batches;
  std::size_t n_candidates = 0;
};

/// Without a forest, the order of the cells stands in for one.
void search_by_halves(Culler &culler, std::size_t n_cells)
{
  std::vector<std::array<std::size_t, 2>> stack;
  if (n_cells > 0)
    stack.push_back({0, n_cells});
  while (!stack.empty())
  {
    const auto [begin, end] = stack.back();
    stack.pop_back();
    if (!culler.visit(begin, end))
      continue;
    const std::size_t middle = begin + (end - begin) / 2;
    stack.push_back({middle, end});
    stack.push_back({begin, middle});
  }
}

VisibleCells cull_locally(const PhaseContext &context, CellSource &source)
{
  VisibleCells visible;
  visible.forest = Forest::view(source.forest(), context.team);
  visible.boxes = std::make_unique<CellBoxes>(source, context.scenes);

  Culler culler(*visible.boxes, context.n_views());
  if (visible.forest)
    visible.forest->search_local([&](const Subtree &s) { return culler.visit(s.begin, s.end); });
  else
    search_by_halves(culler, source.n_cells());
  culler.finish(context.tasks, visible);
  return visible;
}
} // namespace

VisibleCells cull(PhaseContext &context, CellSource &source)
{
  VisibleCells visible;
  std::array<std::uint64_t, 2> n_cells{};
  context.log.run_local(context.team, "cull",
                        [&](PhaseCounts &counts)
                        {
                          visible = cull_locally(context, source);
                          counts.cells = visible.cells.size();
                          n_cells = {source.n_cells(), visible.cells.size()};
                        });
  context.team.sum(Span<std::uint64_t>(n_cells));
  context.statistics.n_cells = n_cells[0];
  context.statistics.n_visible_cells = n_cells[1];
  return visible;
}
} // namespace dealii_raycast::detail
