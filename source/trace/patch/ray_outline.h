#pragma once

#include "base/projection.h"

#include <algorithm>
#include <array>
#include <utility>

namespace dealii_raycast::detail
{
struct PatchJob;

/// An octagon around some rays: a rectangle, less its corners.
struct RayOutline
{
  Rect rect;

  /// The least and the most of column + row, and of column - row.
  std::array<int, 2> sums = {-unbounded, unbounded}, differences = sums;

  /// The columns [first, second) that hold its rays of the rows [y0, y1).
  std::pair<int, int> columns_in(int y0, int y1) const
  {
    return {std::max({rect.x0, sums[0] - (y1 - 1), differences[0] + y0}),
            std::min({rect.x1, sums[1] - y0 + 1, differences[1] + y1})};
  }

  RayOutline within(const Rect &other) const
  {
    return {intersection(rect, other), sums, differences};
  }

  static constexpr int unbounded = 1 << 20;
};

/// Those of some rays whose chords can show anything. A simplex fills little of its rectangle, and
/// an isosurface little of its patch.
RayOutline outline_of_chords(const PatchJob &job, const Rect &rays);
} // namespace dealii_raycast::detail
