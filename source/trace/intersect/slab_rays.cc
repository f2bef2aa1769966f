#include "trace/intersect/slab_rays.h"

#include "base/floats.h"

namespace dealii_raycast::detail
{
bool SlabRays::set(const CellMap &map, const PatchRays &rays, const ViewPlan &plan)
{
  const bool perspective = plan.scene.projection.perspective;
  origin_weight = perspective ? rays.base : 1;
  direction_weight = perspective ? 1 : 0;

  const Vec3 start = rays.reference.at(rays.base) - map.center;
  position_error = depth_error = 0;
  bool rays_differ = false;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const Vec3 &gradient = map.dual[d];
    origin[d] = float(dot(gradient, start));
    direction[d] = float(dot(gradient, rays.reference.direction));
    per_column[d] = float(plan.spacing * gradient.x);
    per_row[d] = float(-plan.spacing * gradient.y);

    // Packets reach up to three rays beyond the footprint. Those need not be accurate, but must not
    // be parallel to a face.
    const float across = std::abs(per_column[d]), down = std::abs(per_row[d]);
    const float offset = rays.most_columns * across + rays.most_rows * down;
    const float turn = direction_weight * (offset + 3 * (across + down));
    const float speed = std::abs(direction[d]);
    const float error =
        PatchRays::roundoff *
        (1 + std::abs(origin[d]) + std::abs(origin_weight) * offset + (speed + turn) * rays.reach);
    position_error = std::max(position_error, error);
    depth_error = std::max(depth_error, speed > turn ? error / (speed - turn) : huge);
    rays_differ = rays_differ || rays.differ_at(speed, turn);
  }
  return depth_error <= rays.most_depth_error && !rays_differ && !rays.needs_exact_depths &&
         position_error <= 10 * PatchRays::roundoff + rays.accuracy;
}
} // namespace dealii_raycast::detail
