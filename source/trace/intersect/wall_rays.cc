#include "trace/intersect/wall_rays.h"

#include "base/floats.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
void WallRays::set(const PatchJob &job)
{
  const Patch &patch = *job.patch;
  const PatchRays &rays = job.rays;
  slabs.set(job.map, rays, job.plan);
  needs_double = rays.needs_exact_depths ||
                 !(slabs.position_error <= 20 * PatchRays::roundoff + rays.accuracy);
  n_sides = 0;
  rays_differ = false;
  depth_error = 0;

  // Double precision costs little here. An isosurface has sharp kinks in the faces of simplices,
  // where a wide slack would show it twice.
  const auto radius = float(0.5 * job.map.diameter);
  most_error = job.levels.empty()
                   ? rays.most_depth_error
                   : std::min(rays.most_depth_error,
                              std::max(50 * PatchRays::roundoff, 2 * rays.accuracy) * radius);

  for (const Wall &wall : patch.unfolded.walls(3))
    if (wall.face == CellKind::slanted_face || (patch.outer_faces >> wall.face & 1) != 0)
      add(patch.wall({wall.face}), job);
  for (ReferenceFace face{0}; face.index < ReferenceFace::count; ++face.index)
    if ((patch.outer_faces >> face.index & 1) == 0)
    {
      Vec3 normal;
      normal[face.across()] = face.side() == 0 ? -1 : 1;
      add({normal, 1, inner_face}, job);
    }
  slack = rays.needs_exact_depths ? job.exact_slack() : rays.slack_of(depth_error);
}

void WallRays::add(const Wall &wall, const PatchJob &job)
{
  const PatchRays &rays = job.rays;
  const Vec3 gradient = combine(job.map.dual, wall.normal);
  const auto height =
      float(dot(gradient, rays.reference.at(rays.base) - job.map.center) - wall.offset);
  const auto climb = float(dot(gradient, rays.reference.direction));
  const auto across = float(job.plan.spacing * gradient.x),
             down = float(-job.plan.spacing * gradient.y);

  // Packets reach up to three rays beyond the footprint.
  const float offset =
      (rays.most_columns + 3) * std::abs(across) + (rays.most_rows + 3) * std::abs(down);
  const float turn = slabs.direction_weight * offset, least = std::abs(climb) - turn;
  const float error =
      PatchRays::roundoff * (std::abs(height) + std::abs(slabs.origin_weight) * offset +
                             (std::abs(climb) + turn) * rays.reach + float(norm(wall.normal)));
  const bool is_grazed = !(error < least * most_error);
  depth_error = std::max(depth_error, is_grazed ? most_error : error / least);
  rays_differ = rays_differ || rays.differ_at(std::abs(climb), turn);
  all[n_sides++] = {{height, slabs.origin_weight * across, slabs.origin_weight * down},
                    {climb, slabs.direction_weight * across, slabs.direction_weight * down},
                    error,
                    is_grazed ? error / most_error : 0,
                    wall};
}

WallRays::Passage WallRays::exact_passage(const Ray &ray, const CellMap &map) const
{
  const Vec3 start = multiply(map.dual, ray.at(map.center.z) - map.center),
             way = multiply(map.dual, ray.direction);
  Passage passage{{-infinity, infinity}, {}, {}};
  Interval &depths = passage.depths;
  for (const Side &side : sides())
  {
    const double climb = dot(side.wall.normal, way);
    const double distance = -side.wall.excess(start) / std::abs(climb);
    if (climb >= 0 && distance < depths.upper)
    {
      depths.upper = distance;
      passage.exit_face = side.wall.face;
    }
    if (climb < 0 && -distance > depths.lower)
    {
      depths.lower = -distance;
      passage.entry_face = side.wall.face;
    }
  }
  passage.entry = start + depths.lower * way;
  passage.exit = start + depths.upper * way;
  depths = {map.center.z + depths.lower, map.center.z + depths.upper};
  return passage;
}
} // namespace dealii_raycast::detail
