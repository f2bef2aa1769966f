#include "forest/cell_boxes.h"

#include "base/overloaded.h"
#include "geometry/bounds.h"
#include "geometry/same_warp.h"

namespace dealii_raycast::detail
{
namespace
{
/// A cell with this many rays expected in its box is kept without a closer look.
constexpr double surely_hit = 16;

/// A box counts as larger than it is by these shares of its own size and of the domain's. Both are
/// far more than the tracer's rounding, so that no cell that it would draw is culled.
constexpr double box_margin = 1e-2, domain_margin = 1e-6;

/// The signed distances of a box from a plane, with these margins.
Interval distances(const Box &box, const Plane &plane, const Scene &scene)
{
  const Vec3 half = 0.5 * (box.upper - box.lower);
  const double margin = box_margin * (half.x + half.y + half.z) + domain_margin * scene.domain_size;
  const Interval exact = box.distance(plane);
  return {exact.lower - margin, exact.upper + margin};
}

bool crosses(const Box &box, const Plane &plane, const Scene &scene)
{
  const Interval d = distances(box, plane, scene);
  return d.lower <= 0 && d.upper >= 0;
}

bool crosses_a_clip(const Box &box, const Scene &scene)
{
  for (const SceneClip &clip : scene.clips)
    for (const Plane &plane : clip.planes)
      if (crosses(box, plane, scene))
        return true;
  return false;
}

bool can_hold(const Box &box, const SceneSurface &surface, const Scene &scene)
{
  return std::visit(Overloaded{[&](const OnPlane &on) { return crosses(box, on.plane, scene); },
                               [&](const OnCuts &) { return crosses_a_clip(box, scene); },
                               [](const OnCells &) { return true; },
                               [](const OnBoundary &) { return true; },
                               [](const OnLevels &) { return true; }},
                    surface.place);
}

/// Whether geometry alone leaves room for a layer in the box.
bool can_show(const Box &box, const Scene &scene)
{
  if (box.empty() || is_clipped(box, scene))
    return false;
  return !scene.volumes.empty() ||
         std::any_of(scene.surfaces.begin(), scene.surfaces.end(),
                     [&](const SceneSurface &surface) { return can_hold(box, surface, scene); });
}

Rect rays_to_draw(const Box &box, const Scene &scene)
{
  return can_show(box, scene) ? rays_through(box, scene.projection) : Rect();
}

bool is_wholly_in_view(const Box &box, const Rect &rays, const Projection &projection)
{
  const double depth = projection.to_camera(box.center()).z;
  const double reach = 0.5 * dot(absolute(projection.forward), box.upper - box.lower);
  const Rect image = projection.all_rays();
  return depth - reach > projection.near && depth + reach < projection.far && rays.x0 > 0 &&
         rays.y0 > 0 && rays.x1 < image.x1 && rays.y1 < image.y1;
}

double surface(const Box &box)
{
  const Vec3 size = box.upper - box.lower;
  return size.x * size.y + size.y * size.z + size.z * size.x;
}

} // namespace

bool is_clipped(const Box &box, const Scene &scene)
{
  return std::any_of(scene.clips.begin(), scene.clips.end(),
                     [&](const SceneClip &clip)
                     {
                       return std::all_of(clip.planes.begin(), clip.planes.end(),
                                          [&](const Plane &plane)
                                          { return distances(box, plane, scene).lower > 0; });
                     });
}

CellBoxes::CellBoxes(CellSource &source, const std::vector<Scene> &scenes)
    : lender(&source), scenes(scenes)
{
  for (const Scene &scene : scenes)
  {
    const auto known =
        std::find_if(pyramids.begin(), pyramids.end(),
                     [&](const Pyramid &p) { return same_warp(*p.warp, scene.warp); });
    pyramid_of_view.push_back(known - pyramids.begin());
    if (known == pyramids.end())
      pyramids.push_back({&scene.warp, BoxPyramid(source.boxes(scene.warp))});
  }
}

Rect CellBoxes::rays(std::size_t view, std::size_t begin, std::size_t end) const
{
  const BoxPyramid &pyramid = pyramids[pyramid_of_view[view]].boxes;
  return rays_to_draw(pyramid.bound(begin, end), scenes[view]);
}

void CellBoxes::add_ray_counts(std::size_t view, std::size_t begin, std::size_t end,
                               float *n_rays) const
{
  const Scene &scene = scenes[view];
  const BoxPyramid &pyramid = pyramids[pyramid_of_view[view]].boxes;
  const Box all = pyramid.bound(begin, end);
  const Rect rays = rays_to_draw(all, scene);
  if (rays.empty())
    return;

  // If all these cells are in view, those that are many rays wide need no projection of their own.
  const bool in_view = is_wholly_in_view(all, rays, scene.projection) && surface(all) > 0;
  const double rays_per_surface = in_view ? double(rays.area()) / surface(all) : 0;
  for (const Box &box : pyramid.level(0).subspan(begin, end - begin))
  {
    const double guess = can_show(box, scene) ? rays_per_surface * surface(box) : -1;
    if (guess >= 0)
      *n_rays +=
          float(guess >= surely_hit ? guess : double(rays_through(box, scene.projection).area()));
    ++n_rays;
  }
}
} // namespace dealii_raycast::detail
