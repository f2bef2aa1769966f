#include "trace/patch/view_plan.h"

#include "base/overloaded.h"

namespace dealii_raycast::detail
{
namespace
{
Plane to_camera(const Plane &plane, const Projection &projection)
{
  return {projection.to_camera(plane.point), projection.rotate_to_camera(plane.normal)};
}

ColorTable with_a_knot(ColorTable table)
{
  if (table.knots.empty())
    table.knots.emplace_back();
  return table;
}

/// A surface's colours are as exact as those of a dense, uniform volume.
ColorTable colors_of(const SceneSurface &surface, double domain_size)
{
  ColorTable table = with_a_knot(surface.table);
  for (ColorTable::Knot &knot : table.knots)
    knot.extinction = 100 / domain_size;
  return table;
}
} // namespace

ViewPlan::Light::Light(const SceneLight &light, const Projection &projection)
    : ambient(float(light.ambient)), headlight(float(light.headlight)),
      diffuse(float(light.diffuse)), specular(float(light.specular)),
      shininess(float(light.shininess)),
      least_cosine(float(std::pow(1e-30, 1 / std::max(light.shininess, 1.0))))
{
  const Vec3 seen = projection.rotate_to_camera(light.direction);
  direction = {float(seen.x), float(seen.y), float(seen.z)};
  if (shininess == std::floor(shininess) && shininess >= 1 && shininess < 1e9F)
    first_bit = 1U << std::ilogb(shininess);
}

ViewPlan::ViewPlan(const Scene &scene, const GlyphDepths *glyphs)
    : scene(scene),
      glyphs(glyphs), budget{scene.tolerance, scene.domain_size * double(std::max<std::size_t>(
                                                                      scene.volumes.size(), 1))},
      spacing(scene.projection.ray_spacing()), light(scene.light, scene.projection)
{
  const Projection &projection = scene.projection;
  const double size = scene.domain_size, remoteness = norm(projection.eye);
  coordinate_roundoff = 1e-13 * size + 4e-15 * remoteness;
  plane_tolerance = 10 * coordinate_roundoff;

  // The shift's direction has irrational slopes: the plastic number, and its inverse.
  shift = std::min((1e-9 * size + 1e-13 * remoteness) / (projection.perspective ? size : 1),
                   2e-4 * spacing);
  first_x = projection.offset_x(0) + 0.7548776662466927 * shift;
  first_y = projection.offset_y(0) + 1.3247179572447460 * shift;

  // Whether what lies behind a dense volume is dark: none amplifies light, and none is very bright.
  bool only_dims = true;
  for (const SceneVolume &volume : scene.volumes)
  {
    const Ramp &ramp = ramps.emplace_back(with_a_knot(volume.table), budget);
    double densest = 0;
    for (const ColorTable::Knot &knot : volume.table.knots)
    {
      densest = std::max(densest, std::abs(knot.extinction));
      only_dims = only_dims && knot.extinction >= 0;
    }
    has_clear_values.push_back(!volume.medium && std::any_of(ramp.pieces.begin(), ramp.pieces.end(),
                                                             [](const Ramp::Piece &piece)
                                                             { return piece.max_beta == 0; }));
    max_beta += densest;
    only_dims = only_dims && !volume.medium && ramp.brightness <= 4;
    grey = grey && !volume.medium;
  }

  // A surface behind a dense volume still counts for the depth image.
  saturates =
      only_dims && scene.surfaces.empty() && max_beta * size > -std::log(least_transmission);
  occludes = saturates;

  unsigned int number = 0;
  for (const SceneSurface &surface : scene.surfaces)
  {
    Surface &planned =
        surfaces.emplace_back(Surface{number, {}, {}, {}, Ramp(colors_of(surface, size), budget)});
    if (surface.opacity < 1)
      planned.thickness = float(-std::log1p(-surface.opacity));
    const auto plan_levels = [&](const OnLevels &on)
    {
      std::vector<double> &levels = planned.levels = on.values;
      std::sort(levels.begin(), levels.end());
      levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
      if (surface.color_field == on.field && !surface.material && !on.clip)
        for (const double level : levels)
          planned.level_colors.push_back(surface.table.at(level).color);
    };
    std::visit(Overloaded{[](const OnCells &) {}, [](const OnBoundary &) {}, [](const OnCuts &) {},
                          [&](const OnPlane &on)
                          { planned.plane = to_camera(on.plane, projection); },
                          plan_levels},
               surface.place);
    number += std::max<std::size_t>(planned.levels.size(), 1);
    occludes = occludes || surface.opacity >= 1 || surface.material;
  }

  clips = scene.clips;
  for (SceneClip &clip : clips)
    for (Plane &plane : clip.planes)
      plane = to_camera(plane, projection);
}
} // namespace dealii_raycast::detail
