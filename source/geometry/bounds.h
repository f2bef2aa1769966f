#pragma once

#include "base/projection.h"
#include "geometry/element.h"

namespace dealii_raycast::detail
{
/// A box that holds the warped element. It is empty if the geometry is not finite.
Box bounding_box(const Element &element, const Warp &warp);

/// The rays that can meet a box between the near and the far plane, with a margin that covers every
/// fragment which the tracer makes for an element in it. Plain scalar code.
Rect rays_through(const Box &box, const Projection &projection);
} // namespace dealii_raycast::detail
