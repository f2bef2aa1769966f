#pragma once

#include "base/digest.h"
#include "base/projection.h"
#include "geometry/element.h"

namespace dealii_raycast::detail
{
/// A number from 0 to 1 that looks random, and depends only on where a cell's box is.
inline double chance_of(const Box &box)
{
  const Vec3 &p = box.lower;
  return double(Digest::of(p.x, p.y, p.z).value()) / double(std::uint64_t(1) << Digest::n_bits);
}

/// A box that holds the warped element. It is empty if the geometry is not finite.
Box bounding_box(const Element &element, const Warp &warp);

/// The rays that can meet a box between the near and the far plane, with a margin that covers every
/// fragment which the tracer makes for an element in it. Plain scalar code.
Rect rays_through(const Box &box, const Projection &projection);
} // namespace dealii_raycast::detail
