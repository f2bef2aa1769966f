#pragma once

#include "output/pen.h"

namespace dealii_raycast::detail
{
/// How far a triad can reach from its origin, in ems.
inline constexpr double triad_reach = 3.2;

/// Arrows from the origin along the x, y and z axes as @p camera sees them, in red, green and blue.
/// An axis along the line of sight is left out.
Drawing draw_triad(const Pen &pen, const Projection &camera);
} // namespace dealii_raycast::detail
