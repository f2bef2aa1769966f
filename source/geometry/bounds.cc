#include "geometry/bounds.h"

#include "geometry/footprint.h"

namespace dealii_raycast::detail
{
Box bounding_box(const Element &element, const Warp &warp)
{
  Shape shape;
  shape.load(element, warp);
  const Vec3 center = shape.center();
  return std::isfinite(center.x + center.y + center.z) ? shape.box() : Box{};
}

Rect rays_through(const Box &box, const Projection &projection)
{
  if (box.empty())
    return {};

  // The box may have been rounded inwards.
  const Vec3 roundoff = 0x1p-51 * (absolute(box.lower) + absolute(box.upper));
  const Vec3 size = box.upper - box.lower + 2 * roundoff;
  Shape shape;
  shape.origin = projection.to_camera(box.lower - roundoff);
  shape.edges = {projection.rotate_to_camera({size.x, 0, 0}),
                 projection.rotate_to_camera({0, size.y, 0}),
                 projection.rotate_to_camera({0, 0, size.z})};
  return footprint(shape, projection, 10 * tracing_margin);
}
} // namespace dealii_raycast::detail
