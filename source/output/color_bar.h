#pragma once

#include "output/annotations.h"
#include "output/pen.h"

namespace dealii_raycast::detail
{
/// Whether the name is too long to stand above an upright strip, and goes to its left.
bool name_runs_along(const Pen &pen, const ColorLegend &legend);

/// A colour bar with its ticks and name. Its strip has the given size in pixels, and its upper left
/// corner at the origin.
Drawing draw_color_bar(const Pen &pen, const ColorLegend &legend, int length, int thickness);
} // namespace dealii_raycast::detail
