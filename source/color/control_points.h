#pragma once

#include "color/color_scale.h"
#include "color/color_space.h"

namespace dealii_raycast::detail
{
/// A point of ParaView's opacity curve. Midpoint and sharpness shape the piece that follows it.
struct OpacityPoint
{
  double position = 0, opacity = 0, midpoint = 0.5, sharpness = 0;
};

/// Stops that follow the colours between the sorted @p points in @p space, to about 3e-5.
std::vector<ColorScale::ColorStop> resolve_colors(const std::vector<ColorScale::ColorStop> &points,
                                                  ColorSpace space);

/// Likewise for an opacity curve.
std::vector<ColorScale::OpacityStop> resolve_opacities(const std::vector<OpacityPoint> &points);
} // namespace dealii_raycast::detail
