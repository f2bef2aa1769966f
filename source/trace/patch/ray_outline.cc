#include "trace/patch/ray_outline.h"

#include "trace/patch/patch_job.h"

#include <cmath>

namespace dealii_raycast::detail
{
namespace
{
/// A convex solid around the patch, in its tangent frame.
struct Hull
{
  std::array<Vec3, 8> corners;
  unsigned int n_corners = 8;
  Span<const std::array<std::uint8_t, 2>> edges;

  explicit Hull(const PatchJob &job)
  {
    using Edges = std::array<std::array<std::uint8_t, 2>, 12>;
    static constexpr Edges
        of_box = {{{0, 1},
                   {2, 3},
                   {4, 5},
                   {6, 7},
                   {0, 2},
                   {1, 3},
                   {4, 6},
                   {5, 7},
                   {0, 4},
                   {1, 5},
                   {2, 6},
                   {3, 7}}},
        of_wedge = {{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}}},
        of_tetrahedron = {{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}};
    const Patch &patch = *job.patch;
    if (!patch.unfolded.unfolds())
    {
      const Vec3 box = job.map.affine ? Vec3{1, 1, 1} : job.map.frame_box;
      for (unsigned int i = 0; i < 8; ++i)
        corners[i] = times(box, {i & 1 ? 1. : -1., i & 2 ? 1. : -1., i & 4 ? 1. : -1.});
      edges = of_box;
      return;
    }

    static constexpr std::array<Vec3, 6> vertices = {
        {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}}};
    const bool is_wedge = patch.unfolded == CellKind::wedge;
    n_corners = is_wedge ? 6 : 4;
    edges = is_wedge ? Span(of_wedge.data(), 9) : Span(of_tetrahedron.data(), 6);
    const Vec3 scale{2 / patch.size.x, 2 / patch.size.y, 2 / patch.size.z};
    for (unsigned int i = 0; i < n_corners; ++i)
      corners[i] = times(scale, vertices[i] - patch.origin) - Vec3{1, 1, 1};
  }
};

/// Bounds on the places of points in camera space among the rays.
class Bounds
{
public:
  explicit Bounds(const PatchJob &job)
      : perspective(job.plan.scene.projection.perspective), per_spacing(1 / job.plan.spacing),
        first(job.plan.ray(0, 0).at(1))
  {
  }

  void include(const Vec3 &point)
  {
    const double scale = perspective ? 1 / point.z : 1;
    const double column = (scale * point.x - first.x) * per_spacing,
                 row = (first.y - scale * point.y) * per_spacing;
    columns.include(column);
    rows.include(row);
    sums.include(column + row);
    differences.include(column - row);
  }

  RayOutline outline() const
  {
    if (columns.empty())
      return {};
    const auto [x0, x1] = integers_in(columns);
    const auto [y0, y1] = integers_in(rows);
    return {{x0, y0, x1 + 1, y1 + 1}, integers_in(sums), integers_in(differences)};
  }

private:
  /// The margin covers what single precision leaves of a ray's place.
  static std::array<int, 2> integers_in(const Interval &range)
  {
    constexpr double most = RayOutline::unbounded;
    const double margin = 0.01 + 1e-4 * range.width();
    return {int(std::clamp(range.lower - margin, -most, most) + most + 1) - RayOutline::unbounded,
            int(std::clamp(range.upper + margin, -most, most) + most) - RayOutline::unbounded};
  }

  bool perspective;
  double per_spacing;
  Vec3 first;
  Interval columns, rows, sums, differences;
};

/// Include the corners of the part of a hull where a field can have a level.
void include_level(const Hull &hull, const std::array<Vec3, 8> &points, const LevelJob &level,
                   Bounds &bounds)
{
  const Vec3 slope{level.slope[0], level.slope[1], level.slope[2]};
  const double reach = level.deviation + level.noise;
  std::array<double, 8> values{};
  for (unsigned int i = 0; i < hull.n_corners; ++i)
    values[i] = dot(slope, hull.corners[i]);
  const Interval band{level.levels.front() - reach, level.levels.back() + reach};
  for (unsigned int i = 0; i < hull.n_corners; ++i)
    if (band.lower <= values[i] && values[i] <= band.upper)
      bounds.include(points[i]);
  for (const auto &[a, b] : hull.edges)
    for (const double end : {band.lower, band.upper})
      if ((values[a] < end) != (values[b] < end))
        bounds.include(points[a] +
                       (end - values[a]) / (values[b] - values[a]) * (points[b] - points[a]));
}
} // namespace

RayOutline outline_of_chords(const PatchJob &job, const Rect &rays)
{
  // For fewer rays, trying them all is quicker.
  constexpr std::int64_t few_rays = 100;
  const bool is_unfolded = job.patch->unfolded.unfolds();
  const bool follows_levels = job.has_only_levels() && !(is_unfolded && job.drawn_faces != 0);
  if (job.rays.footprint.area() < few_rays || job.map.flat || !(follows_levels || is_unfolded))
    return {rays};

  const Hull hull(job);
  std::array<Vec3, 8> points;
  for (unsigned int i = 0; i < hull.n_corners; ++i)
  {
    points[i] = job.map.center + combine(job.map.tangents, hull.corners[i]);
    if (job.plan.scene.projection.perspective && !(points[i].z > 0.01 * job.map.diameter))
      return {rays};
  }

  Bounds bounds(job);
  for (unsigned int i = 0; i < hull.n_corners && !follows_levels; ++i)
    bounds.include(points[i]);
  for (const LevelJob &level : job.levels)
    if (follows_levels && !level.levels.empty())
      include_level(hull, points, level, bounds);
  return bounds.outline().within(rays);
}
} // namespace dealii_raycast::detail
