#pragma once

#include "base/tasks.h"
#include "trace/patch/view_plan.h"
#include "trace/trace_counts.h"

namespace dealii_raycast::detail
{
/// An element that can show, with its footprint.
struct ScheduledElement
{
  std::uint32_t index;
  std::uint32_t order;                  ///< Grows with the distance from the eye.
  std::array<std::uint16_t, 4> corners; ///< The first and the last column and row.

  Rect rays() const { return {corners[0], corners[1], corners[2] + 1, corners[3] + 1}; }
};

/// A square of the image with the elements that reach into it. Tiles are traced independently.
struct TraceTile
{
  Rect rect, used;
  LargeVector<ScheduledElement> elements;
  double work = 0;
};

/// Sort the elements [begin, end) into tiles, which come in the order of their rays. Sets what the
/// elements alone tell of @p marks.
std::vector<TraceTile> make_tiles(const ElementSet &elements, std::size_t begin, std::size_t end,
                                  const ViewPlan &plan, const Tasks &tasks, LayerMarks &marks);

/// Order a tile's elements by the distance of their centres. For a uniform grid of boxes that is
/// exactly front to back along every ray, and for other meshes nearly so.
void sort_front_to_back(LargeVector<ScheduledElement> &elements);
} // namespace dealii_raycast::detail
