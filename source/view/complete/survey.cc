#include "view/complete/survey.h"

#include "base/digest.h"
#include "base/error.h"
#include "geometry/same_warp.h"

namespace dealii_raycast::detail
{
namespace
{
/// Sums run over integers in these units, so that their order does not matter.
constexpr double fixed_point_one = 1ULL << 32;

/// About @p share of the cells, picked by where they are and not by who owns them.
std::vector<std::uint32_t> sample(const LargeVector<Box> &boxes, double share)
{
  std::vector<std::uint32_t> cells;
  for (std::uint32_t i = 0; i < boxes.size(); ++i)
  {
    const Vec3 &p = boxes[i].lower;
    const double random =
        std::ldexp(double(Digest::of(p.x, p.y, p.z).value()), -int(Digest::n_bits));
    if (!boxes[i].empty() && random < share)
      cells.push_back(i);
  }
  return cells;
}

Vec3 corner(const Element &element, unsigned int corner)
{
  Vec3 affine = element.point(0);
  std::size_t index = 0, stride = 1;
  for (unsigned int d = 0; d < element.dim(); ++d, stride *= element.geometry_degree() + 1)
    if ((corner >> d & 1) != 0)
    {
      affine += element.point(1 + d);
      index += stride * element.geometry_degree();
    }
  return element.is_affine() ? affine : element.point(index);
}

/// The sums of the products of 1, x, y and z over the elements' corners, with the mesh moved and
/// scaled into the cube from 0 to 2.
std::array<std::uint64_t, 16> moments(const ElementSet &elements, const MeshExtent &extent)
{
  std::array<std::uint64_t, 16> sums{};
  for (std::size_t e = 0; e < elements.size(); ++e)
    for (unsigned int c = 0; c < 1U << elements.layout.dim; ++c)
    {
      const Vec3 p = (1 / extent.diagonal()) * (corner(elements[e], c) - extent.box.center());
      const auto shifted = [](double x) { return std::isnan(x) ? 1 : std::clamp(1 + x, 0., 2.); };
      const std::array<double, 4> terms = {shifted(p.x), shifted(p.y), shifted(p.z), 1};
      for (unsigned int i = 0; i < 16; ++i)
        sums[i] += std::llround(fixed_point_one * terms[i / 4] * terms[i % 4]);
    }
  return sums;
}
} // namespace

Survey::Survey(const Team &team, InputCells &source, const FieldRequest &request)
    : team(team), source(source), request(request)
{
}

const FieldRange &Survey::field_range(const std::string &field)
{
  if (const auto known = ranges.find(field); known != ranges.end())
    return known->second;
  FieldRange local;
  team.together([&] { local = source.range(field_slot(field)); });
  std::array<double, 3> most = {-local.values.lower, local.values.upper, -local.least_positive};
  team.max(most);
  return ranges[field] = {{-most[0], most[1]}, -most[2]};
}

Interval Survey::range(const std::string &field)
{
  return field_range(field).values;
}

Interval Survey::positive_range(const std::string &field)
{
  const FieldRange &all = field_range(field);
  return all.values.upper > 0 ? Interval{all.least_positive, all.values.upper} : Interval();
}

const LargeVector<Box> &Survey::boxes(const Warp &warp)
{
  if (last_boxes == nullptr || !same_warp(warp, last_warp))
  {
    team.together([&] { last_boxes = &source.boxes(warp); });
    last_warp = warp;
    last_extent.reset();
  }
  return *last_boxes;
}

MeshExtent Survey::extent(const Warp &warp)
{
  const LargeVector<Box> &cells = boxes(warp);
  if (last_extent)
    return *last_extent;

  Box box;
  for (const Box &cell : cells)
    box.include(cell);
  std::array<double, 6> most = {-box.lower.x, -box.lower.y, -box.lower.z,
                                box.upper.x,  box.upper.y,  box.upper.z};
  team.max(most);
  MeshExtent extent{{{-most[0], -most[1], -most[2]}, {most[3], most[4], most[5]}}, true};
  if (extent.box.empty() || extent.diagonal() == 0)
    extent = {{{-1, -1, dim() == 2 ? 0. : -1.}, {1, 1, dim() == 2 ? 0. : 1.}}, false};
  require(std::isfinite(extent.diagonal()),
          "The mesh is larger than 1e150. Check the mapping, the displacement and the height.");
  return last_extent.emplace(extent);
}

std::vector<double> Survey::support(const Warp &warp, const Vec3 &origin,
                                    const std::vector<Vec3> &directions)
{
  std::vector<double> most(directions.size(), -infinity);
  for (const Box &box : boxes(warp))
    if (!box.empty())
    {
      const Vec3 center = box.center() - origin, half = 0.5 * (box.upper - box.lower);
      for (std::size_t i = 0; i < directions.size(); ++i)
        most[i] =
            std::max(most[i], dot(directions[i], center) + dot(absolute(directions[i]), half));
    }
  team.max(most);
  return most;
}

double Survey::radius(const Warp &warp, const Vec3 &center)
{
  std::array<double, 1> square = {0};
  for (const Box &box : boxes(warp))
    if (!box.empty())
    {
      const Vec3 farthest = absolute(box.center() - center) + 0.5 * (box.upper - box.lower);
      square[0] = std::max(square[0], dot(farthest, farthest));
    }
  team.max(square);
  return std::sqrt(square[0]);
}

double Survey::mean_chord(const Warp &warp)
{
  const MeshExtent whole = extent(warp);
  const Vec3 size = whole.box.upper - whole.box.lower;
  if (!whole.has_cells || std::min({size.x, size.y, size.z}) == 0)
    return whole.diagonal();

  // Cauchy's 4 V / S, with the surface of the box around the mesh and the volume that cells fill.
  // Shares of the box are summed as integers, in a unit that leaves room for cells that overlap.
  constexpr double unit = 1ULL << 48;
  std::array<std::uint64_t, 1> filled = {0};
  for (const Box &box : boxes(warp))
    if (!box.empty())
    {
      const Vec3 d = box.upper - box.lower;
      filled[0] += std::uint64_t(unit * (d.x / size.x) * (d.y / size.y) * (d.z / size.z));
    }
  team.sum(Span<std::uint64_t>(filled));
  constexpr double least_share = 1e-3; // Keeps the extinction of a sparse mesh finite.
  const double share = std::clamp(double(filled[0]) / unit, least_share, 1.);
  return share * 2 / (1 / size.x + 1 / size.y + 1 / size.z);
}

std::vector<double> Survey::apparent_areas(const Warp &warp, const std::vector<Vec3> &directions)
{
  const MeshExtent whole = extent(warp);
  const LargeVector<Box> &cells = boxes(warp);
  std::array<std::uint64_t, 1> n_cells = {std::uint64_t(
      std::count_if(cells.begin(), cells.end(), [](const Box &box) { return !box.empty(); }))};
  team.sum(Span<std::uint64_t>(n_cells));

  constexpr double n_samples = 64; // Enough to tell a flat or a long mesh from a round one.
  std::array<std::uint64_t, 16> sums{};
  team.together(
      [&]
      {
        const std::vector<std::uint32_t> picked = sample(cells, n_samples / double(n_cells[0]));
        sums = moments(source.extract(picked), whole);
      });
  team.sum(Span<std::uint64_t>(sums));

  // The points' covariance C is an ellipsoid, whose shadow along d has the area sqrt(d adj(C) d).
  const auto mean = [&](unsigned int i, unsigned int j)
  { return double(sums[4 * i + j]) / std::max(double(sums[15]), 1.); };
  std::array<Vec3, 3> covariance;
  for (unsigned int i = 0; i < 3; ++i)
    for (unsigned int j = 0; j < 3; ++j)
      covariance[i][j] = mean(i, j) - mean(i, 3) * mean(j, 3);

  std::vector<double> areas;
  for (const Vec3 &d : directions)
  {
    double square = 0;
    for (unsigned int i = 0; i < 3; ++i)
      square += d[i] * dot(cross(covariance[(i + 1) % 3], covariance[(i + 2) % 3]), d);
    areas.push_back(std::sqrt(std::max(square, 0.)));
  }
  return areas;
}
} // namespace dealii_raycast::detail
