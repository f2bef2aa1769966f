#pragma once

#include "color/color_scale.h"
#include "view/complete/sampling.h"
#include "view/complete/value_range.h"

// The opacities of volumes whose colour maps have none. They are shares of the automatic
// extinction.
namespace dealii_raycast::detail
{
using Opacities = std::vector<ColorScale::OpacityStop>;

/// The automatic extinction, times the mean length of a ray in the mesh.
inline constexpr double optical_depth = 5;

/// For the views that users add.
Opacities default_opacities(const ValueRange &range, bool symmetric);

/// For a program that adds no view: a few thin, translucent shells around level sets, in a haze
/// that shows the domain. They can be far above one. @p path is mean_path(). Collective.
Opacities revealing_opacities(const Interval &range, Survey &survey, const Warp &warp,
                              const std::string &field, double path);
} // namespace dealii_raycast::detail
