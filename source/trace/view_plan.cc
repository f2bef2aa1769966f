#include "trace/view_plan.h"

namespace dealii_raycast::detail
{
namespace
{
Plane to_camera(const Plane &plane, const Projection &projection)
{
  return {projection.to_camera(plane.point), projection.rotate_to_camera(plane.normal)};
}
} // namespace

ViewPlan::ViewPlan(const Scene &scene)
    : scene(scene), budget{scene.tolerance, scene.domain_size * double(std::max<std::size_t>(
                                                                    scene.volumes.size(), 1))},
      spacing(scene.projection.ray_spacing()),
      light(scene.projection.rotate_to_camera(scene.light.direction))
{
  const Projection &projection = scene.projection;
  const double size = scene.domain_size, remoteness = norm(projection.eye);
  coordinate_roundoff = 1e-13 * size + 4e-15 * remoteness;
  plane_tolerance = 10 * coordinate_roundoff;

  shift = std::min((1e-9 * size + 1e-13 * remoteness) / (projection.perspective ? size : 1),
                   2e-4 * spacing);
  first_x = projection.offset_x(0) + 0.7548776662466927 * shift;
  first_y = projection.offset_y(0) + 1.3247179572447460 * shift;

  bool bounded = true;
  for (const SceneVolume &volume : scene.volumes)
  {
    ColorTable table = volume.table;
    if (table.knots.empty())
      table.knots.emplace_back();
    ramps.emplace_back(table, budget);
    double densest = 0;
    for (const ColorTable::Knot &knot : table.knots)
    {
      densest = std::max(densest, std::abs(knot.extinction));
      bounded = bounded && knot.extinction >= 0;
    }
    max_beta += densest;
    bounded = bounded && !volume.medium && ramps.back().brightness <= 4;
    grey = grey && !volume.medium;
  }

  // A surface behind a dense volume still counts for the depth image.
  saturates = bounded && scene.surfaces.empty() && max_beta * size > -std::log(least_transmission);
  occludes = saturates;

  unsigned int number = 0;
  for (const SceneSurface &surface : scene.surfaces)
  {
    std::vector<double> levels;
    if (const auto *on = std::get_if<OnLevels>(&surface.place))
      levels = on->values;
    const auto *slice = std::get_if<OnPlane>(&surface.place);
    std::sort(levels.begin(), levels.end());
    levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
    surfaces.push_back(
        {number, slice != nullptr ? to_camera(slice->plane, projection) : Plane(), levels});
    number += std::max<std::size_t>(levels.size(), 1);
    occludes = occludes || surface.opacity >= 1 || surface.material;
  }

  clips = scene.clips;
  for (SceneClip &clip : clips)
    for (Plane &plane : clip.planes)
      plane = to_camera(plane, projection);
}
} // namespace dealii_raycast::detail
