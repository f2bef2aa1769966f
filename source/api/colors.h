#pragma once

#include "color/color_scale.h"

#include <dealii_raycast/transfer_function.h>

#include <string>

// The public colour types against those of the colour stage, and their checks, which throw Error.
namespace dealii_raycast::detail
{
ColorMap to_color_map(const ColorScale &scale);
ColorScale to_color_scale(const ColorMap &map);

void check_color(const Color &color, const std::string &name);
void check_transfer_function(const TransferFunction &function);
} // namespace dealii_raycast::detail
