#pragma once

#include "base/image_line.h"
#include "output/annotations.h"
#include "output/pen.h"

namespace dealii_raycast::detail
{
/// The box of the axes in two parts.
struct AxesDrawing
{
  /// The outline with its ticks, numbers and titles. The box holds the data, so these hide none.
  Drawing outside;

  /// The far edges, and a grid on the far sides.
  std::vector<ImageLine> behind;
};

/// What is left of @p area for the box itself.
Rect room_for_box(const Pen &pen, const AxesBox &axes, const Rect &area);

/// Numbers that do not fit into @p area, or would touch others, are left out.
AxesDrawing draw_axes(const Pen &pen, const AxesBox &axes, const Rect &area);
} // namespace dealii_raycast::detail
