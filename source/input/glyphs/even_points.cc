#include "input/glyphs/even_points.h"

#include "input/glyphs/point_grid.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
namespace
{
/// A box in the stretched space, along three axes of its own.
struct Lattice
{
  Axes axes = {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
  Box box;

  Lattice(const Box &mesh_box, const Vec3 &scale, const std::optional<Plane> &given)
      : box{times(scale, mesh_box.lower), times(scale, mesh_box.upper)}
  {
    if (!given)
      return;
    const Plane plane = stretched(*given, scale);
    const Vec3 first = perpendicular_to(plane.normal);
    axes = {first, cross(plane.normal, first), plane.normal};
    const Interval x = box.distance(Plane{{}, axes[0]}), y = box.distance(Plane{{}, axes[1]});
    const double z = dot(plane.point, plane.normal);
    box = {{x.lower, y.lower, z}, {x.upper, y.upper, z}};
  }

  Vec3 counts(double spacing) const
  {
    const auto along = [&](unsigned int d)
    { return std::max(std::round((box.upper[d] - box.lower[d]) / spacing), 1.); };
    return {along(0), along(1), along(2)};
  }

  double size(double spacing) const
  {
    const Vec3 n = counts(spacing);
    return n.x * n.y * n.z;
  }

  /// The middles of its cells, in the mesh's own coordinates.
  std::vector<Vec3> points(double spacing, const Vec3 &scale) const
  {
    const Vec3 n = counts(spacing), step = over(box.upper - box.lower, n);
    std::vector<Vec3> all;
    for (int k = 0; k < n.z; ++k)
      for (int j = 0; j < n.y; ++j)
        for (int i = 0; i < n.x; ++i)
          all.push_back(
              over(combine(axes, box.lower + times(step, {i + 0.5, j + 0.5, k + 0.5})), scale));
    return all;
  }
};

struct FoundPoint
{
  Vec3 point;
  bool moves;
};

/// Those of the points that lie in the mesh, or their feet on a surface. Collective.
std::vector<FoundPoint> find_all(CellFinder &finder, const GlyphFields &fields,
                                 const std::vector<Vec3> &points, double reach)
{
  // One rank fills in each point's coordinates, and a mark of one, or two if its vector moves.
  std::vector<double> numbers(4 * points.size());
  OpenCell cell(finder.source, fields);
  finder.hand_over(share_of(points, std::nullopt, finder.team), reach,
                   [&](const NumberedPoint &item, const std::optional<Place> &place)
                   {
                     if (!place)
                       return;
                     cell.open(place->cell);
                     const Vec3 point = reach > 0 ? cell.at(place->x).value : item.point;
                     const std::array found = {point.x, point.y, point.z,
                                               cell.shown_vector(place->x) == Vec3() ? 1. : 2.};
                     std::copy(found.begin(), found.end(), &numbers[4 * std::size_t(item.number)]);
                   });
  finder.team.sum(Span<double>(numbers));

  std::vector<FoundPoint> found;
  for (std::size_t at = 0; at < numbers.size(); at += 4)
    if (numbers[at + 3] > 0)
      found.push_back({{numbers[at], numbers[at + 1], numbers[at + 2]}, numbers[at + 3] > 1});
  return found;
}

std::vector<FoundPoint> thinned(const std::vector<FoundPoint> &points, const Vec3 &scale,
                                double distance)
{
  PointGrid taken(distance);
  std::vector<FoundPoint> left;
  for (const FoundPoint &found : points)
    if (!taken.has_near(times(scale, found.point)))
    {
      taken.add(times(scale, found.point), 0);
      left.push_back(found);
    }
  return left;
}
} // namespace

LargeVector<NumberedPoint> share_of(const std::vector<Vec3> &points,
                                    const std::optional<Plane> &plane, const Team &team)
{
  LargeVector<NumberedPoint> share;
  for (std::size_t i = team.rank(); i < points.size(); i += team.size())
    share.push_back({plane
                         ? points[i] - dot(points[i] - plane->point, plane->normal) * plane->normal
                         : points[i],
                     double(i)});
  return share;
}

EvenPoints even_points(CellFinder &finder, const GlyphFields &fields, const GridRequest &request)
{
  const Vec3 &scale = fields.warp.scale;
  const Lattice lattice(request.box, scale, fields.plane);
  const bool is_solid = finder.source.layout().dim == 3;

  // A surface in space takes the feet of a finer grid, and keeps those that are far enough apart.
  const bool is_bent = !is_solid && request.box.upper.z > request.box.lower.z;
  const double fineness = is_bent ? 0.5 : 1, least_distance = 0.85;

  constexpr unsigned int most_rounds = 4;
  double spacing = request.spacing;
  std::vector<FoundPoint> found;
  for (unsigned int round = 1; !request.box.empty() && std::isnormal(spacing); ++round)
  {
    const bool is_too_fine = lattice.size(fineness * spacing) > max_grid_points;
    while (lattice.size(fineness * spacing) > max_grid_points)
      spacing *= 1.05;
    const double reach = 0.5 * fineness * spacing / std::min({scale.x, scale.y, scale.z});
    found =
        find_all(finder, fields, lattice.points(fineness * spacing, scale), is_bent ? reach : 0);
    if (is_bent)
      found = thinned(found, scale, least_distance * spacing);
    if (double(found.size()) >= request.least_count || is_too_fine || round == most_rounds)
      break;
    const double share = std::max(double(found.size()), 1.) / request.least_count;
    spacing *= 0.9 * std::max(is_solid && !fields.plane ? std::cbrt(share) : std::sqrt(share), 0.3);
  }

  EvenPoints result{spacing, {}};
  for (const auto &[point, moves] : found)
    if (moves)
      result.points.push_back(point);
  return result;
}
} // namespace dealii_raycast::detail
