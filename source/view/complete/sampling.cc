#include "view/complete/sampling.h"

#include "geometry/jump.h"
#include "geometry/shape.h"

#include <cstring>

namespace dealii_raycast::detail
{
namespace
{
constexpr double pi = 3.14159265358979323846;

/// Sums run over integers in these units, so that their order does not matter. That leaves room for
/// sums of some thousands.
constexpr double fixed_point_one = 1ULL << 52;

std::uint64_t to_fixed_point(double share)
{
  constexpr double largest = 64;
  return share > 0 ? std::uint64_t(fixed_point_one * std::min(share, largest)) : 0;
}

double surface_of(const Box &box)
{
  const Vec3 size = box.upper - box.lower;
  return 2 * (size.x * size.y + size.y * size.z + size.z * size.x);
}

/// A box's volume, or for a mesh of fewer dimensions its surface or its diagonal.
double measure_of(const Box &box, unsigned int dim)
{
  const Vec3 size = box.upper - box.lower;
  return dim == 3 ? size.x * size.y * size.z : dim == 2 ? surface_of(box) : norm(size);
}

/// Points in some of this rank's cells. Half of them are shared out by the cells' sizes, and half
/// by their number, so that a thin layer of small cells gets some too.
class Scatter
{
public:
  Scatter(Survey &survey, const Warp &warp, double n_points)
      : warp(warp), unit(measure_of(survey.extent(warp).box, survey.dim()))
  {
    const LargeVector<Box> &boxes = survey.boxes(warp);
    const auto size_of = [&](const Box &box) { return measure_of(box, survey.dim()) / unit; };
    std::array<std::uint64_t, 2> sums{};
    for (const Box &box : boxes)
      if (!box.empty())
        sums = {sums[0] + 1, sums[1] + to_fixed_point(size_of(box)) / 1024};
    survey.team.sum(Span<std::uint64_t>(sums));
    all_boxes = 1024 * double(sums[1]) / fixed_point_one;

    for (std::uint32_t i = 0; i < boxes.size() && all_boxes > 0; ++i)
    {
      const double expected =
          0.5 * n_points * (1 / double(sums[0]) + size_of(boxes[i]) / all_boxes);
      if (const double chance = chance_of(boxes[i]); !boxes[i].empty() && chance < expected)
      {
        cells.push_back(i);
        picks.push_back({std::min(expected, 1.0), chance / std::min(expected, 1.0),
                         unsigned(std::ceil(expected))});
      }
    }
  }

  /// Calls @p visit with each point's element, its reference coordinates, its place and tangents,
  /// and the share of the box around the mesh that it stands for. @p elements are those of `cells`.
  template <typename Visit>
  void for_each_point(const ElementSet &elements, const Visit &visit) const
  {
    // These steps fill a cube evenly: they are the powers of 1/x, where x^4 = x + 1.
    constexpr Vec3 step{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    Shape shape;
    for (std::size_t e = 0; e < picks.size(); ++e)
    {
      shape.load(elements[e], warp);
      const Pick &pick = picks[e];
      for (unsigned int k = 0; k < pick.n_points; ++k)
      {
        Vec3 x = (k + std::floor(1e6 * pick.start)) * step;
        x = {std::fmod(x.x, 1), shape.dim > 1 ? std::fmod(x.y, 1) : 0,
             shape.dim == 3 ? std::fmod(x.z, 1) : 0};
        Jet<Vec3> jet = shape.at(x);
        complete_with_normals(jet.derivative, shape.dim);
        visit(elements[e], x, jet,
              std::abs(determinant(jet.derivative)) / (unit * pick.chance * pick.n_points));
      }
    }
  }

  /// An estimate of the boundary's area on this rank, as a share of @p whole.
  std::uint64_t boundary_area(const ElementSet &elements, double whole) const
  {
    constexpr std::array gauss_points = {0.21132486540518713, 0.78867513459481287};
    std::uint64_t sum = 0;
    Shape shape;
    for (std::size_t e = 0; e < picks.size(); ++e)
      for (ReferenceFace face{0}; face.index < ReferenceFace::count; ++face.index)
        if ((elements[e].boundary_mask() >> face.index & 1) != 0)
        {
          shape.load(elements[e], warp);
          for (unsigned int i = 0; i < 4; ++i)
          {
            const Axes tangents =
                shape.at(face.point(gauss_points[i % 2], gauss_points[i / 2])).derivative;
            sum += to_fixed_point(norm(cross(tangents[face.first()], tangents[face.second()])) /
                                  (4 * whole * picks[e].chance));
          }
        }
    return sum;
  }

  std::vector<std::uint32_t> cells;
  const Warp &warp;
  double unit;          ///< The measure of the box around the mesh.
  double all_boxes = 0; ///< That of the cells' boxes together, in this unit.

private:
  struct Pick
  {
    double chance; ///< With which the cell was picked.
    double start;  ///< From 0 to 1. It sets where the cell's points begin.
    unsigned int n_points;
  };
  std::vector<Pick> picks;
};

/// Integers with the order of the doubles.
std::uint64_t order_of(double value)
{
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits >> 63 != 0 ? ~bits : bits | std::uint64_t(1) << 63;
}

double value_of(std::uint64_t order)
{
  const std::uint64_t bits = order >> 63 != 0 ? order ^ std::uint64_t(1) << 63 : ~order;
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}
} // namespace

double mean_path(Survey &survey, const Warp &warp)
{
  const MeshExtent whole = survey.extent(warp);
  if (!whole.has_cells || measure_of(whole.box, 3) == 0)
    return whole.diagonal();

  constexpr double n_points = 2048;
  const Scatter scatter(survey, warp, n_points);
  const double box_surface = surface_of(whole.box);
  std::array<std::uint64_t, 2> sums{};
  std::array<double, 1> radius{};
  survey.team.together(
      [&]
      {
        const ElementSet shapes = survey.source.extract_shapes(scatter.cells, warp);
        scatter.for_each_point(
            shapes,
            [&](const Element &, const Vec3 &, const Jet<Vec3> &jet, double share)
            {
              sums[0] += to_fixed_point(share);
              radius[0] = std::max(radius[0], norm(jet.value - whole.box.center()));
            });
        sums[1] = scatter.boundary_area(shapes, box_surface);
      });
  survey.team.sum(Span<std::uint64_t>(sums));
  survey.team.max(radius);

  // By Cauchy's formula it is 4 V / S, with the surface S of the convex hull. That is no larger
  // than the box, the boundary, or a sphere around the mesh.
  const double hull =
      std::min({box_surface, 4 * pi * radius[0] * radius[0],
                sums[1] > 0 ? box_surface * double(sums[1]) / fixed_point_one : infinity});
  const double sampled = 4 * scatter.unit * double(sums[0]) / fixed_point_one / hull;

  // The boxes alone give an estimate that is free of chance, and exact for a block. It stands
  // unless it is far off, as for thin cells that do not lie along the axes.
  constexpr double least_share = 1e-3, far_off = 2;
  const double from_boxes =
      4 * scatter.unit * std::clamp(scatter.all_boxes, least_share, 1.) / box_surface;
  const bool is_far_off = from_boxes > far_off * sampled || sampled > far_off * from_boxes;
  return is_far_off && std::isnormal(sampled) ? sampled : from_boxes;
}

Distribution::Distribution(Survey &survey, const Warp &warp, const std::string &field,
                           double n_points)
    : team(survey.team), domain_size(survey.extent(warp).diagonal())
{
  if (const LargeVector<double> *list = survey.list(field))
  {
    for (const double value : *list)
      if (std::isfinite(value))
        points.push_back({value, 0, 1});
    total_weight = points.size();
    team.sum(Span<std::uint64_t>(&total_weight, 1));
    return;
  }
  const Scatter scatter(survey, warp, n_points);
  const unsigned int slot = survey.field_slot(field);
  const auto add = [&](const Element &element, const Vec3 &x, const Jet<Vec3> &place, double share)
  {
    const FieldNet net = element.field(slot);
    if (net.coefficients.empty())
      return;
    const Jet<double> jet =
        evaluate_jet(net_size(element.dim(), net.degree), net.coefficients.data(), x);
    const auto &[along_x, along_y, along_z] = jet.derivative;
    const double slope = norm(combine(dual_axes(place.derivative), {along_x, along_y, along_z}));
    if (std::isfinite(jet.value))
      total_weight += points
                          .emplace_back(Point{jet.value, std::isfinite(slope) ? slope : 0,
                                              to_fixed_point(share)})
                          .weight;
  };
  team.together([&] { scatter.for_each_point(survey.source.extract(scatter.cells), add); });
  team.sum(Span<std::uint64_t>(&total_weight, 1));
}

double Distribution::quantile(double share) const
{
  if (total_weight == 0)
    return std::numeric_limits<double>::quiet_NaN();

  // Each round finds one more byte of the result, from a histogram of the points that are left.
  std::uint64_t order = 0;
  std::uint64_t left = std::min(std::uint64_t(share * double(total_weight)), total_weight - 1);
  for (int shift = 56; shift >= 0; shift -= 8)
  {
    std::array<std::uint64_t, 256> weights{};
    for (const Point &point : points)
      if (const std::uint64_t digits = order_of(point.value) >> shift; digits >> 8 == order)
        weights[digits & 255] += point.weight;
    team.sum(Span<std::uint64_t>(weights));
    unsigned int digit = 0;
    for (; left >= weights[digit]; ++digit)
      left -= weights[digit];
    order = order << 8 | digit;
  }
  return value_of(order);
}

std::vector<Distribution::Band> Distribution::bands(const Interval &range, unsigned int n) const
{
  // The second half has the shares times the slopes, which count ranges for each domain.
  std::vector<std::uint64_t> sums(2 * n);
  constexpr double steep = 1024; // Keeps those sums small.
  for (const Point &point : points)
  {
    const auto band =
        unsigned(std::clamp(n * (point.value - range.lower) / range.width(), 0., n - 1.));
    const double share = double(point.weight) / double(std::max<std::uint64_t>(total_weight, 1));
    sums[band] += to_fixed_point(share);
    sums[n + band] += to_fixed_point(share * point.slope / range.width() * domain_size / steep);
  }
  team.sum(Span<std::uint64_t>(sums));

  std::vector<Band> result(n);
  for (unsigned int i = 0; i < n; ++i)
    if (sums[i] > 0)
      result[i] = {double(sums[i]) / fixed_point_one,
                   steep * double(sums[n + i]) / double(sums[i]) / domain_size};
  return result;
}
} // namespace dealii_raycast::detail
