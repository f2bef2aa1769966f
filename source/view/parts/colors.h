#pragma once

#include "color/color_scale.h"

#include <dealii_raycast/transfer_function.h>

#include <vector>

// The public colour types against those of the colour stage, and their checks, which throw Error.
namespace dealii_raycast::detail
{
ColorMap to_color_map(const ColorScale &scale);
ColorScale to_color_scale(const ColorMap &map);

void check_knots(const std::vector<TransferFunction::Knot> &knots);
void check_map(const ColorMap &map);
void check_range(const ColorRange &range);
} // namespace dealii_raycast::detail
