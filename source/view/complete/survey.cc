#include "view/complete/survey.h"

#include "base/error.h"
#include "base/messages.h"
#include "comm/sparse_exchange.h"
#include "geometry/same_warp.h"
#include "view/parts/limits.h"

#include <set>

namespace dealii_raycast::detail
{
namespace
{
/// Sums run over integers in these units, so that their order does not matter.
constexpr double moment_unit = 1ULL << 32;

/// About @p share of the cells, picked by where they are and not by who owns them.
std::vector<std::uint32_t> sample(const LargeVector<Box> &boxes, double share)
{
  std::vector<std::uint32_t> cells;
  for (std::uint32_t i = 0; i < boxes.size(); ++i)
    if (!boxes[i].empty() && chance_of(boxes[i]) < share)
      cells.push_back(i);
  return cells;
}

/// As InputCells::distinct_values().
std::vector<double> distinct_in(const LargeVector<double> &list, std::size_t most)
{
  std::set<double> values;
  for (const double value : list)
    if (std::isfinite(value) && values.size() <= most)
      values.insert(value + 0.0);
  return {values.begin(), values.end()};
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
std::array<std::uint64_t, 16> moments(const ElementSet &elements, const Vec3 &scale,
                                      const MeshExtent &extent)
{
  std::array<std::uint64_t, 16> sums{};
  for (std::size_t e = 0; e < elements.size(); ++e)
    for (unsigned int c = 0; c < 1U << elements.layout.dim; ++c)
    {
      const Vec3 p =
          (1 / extent.diagonal()) * (times(scale, corner(elements[e], c)) - extent.box.center());
      const auto shifted = [](double x) { return std::isnan(x) ? 1 : std::clamp(1 + x, 0., 2.); };
      const std::array<double, 4> terms = {shifted(p.x), shifted(p.y), shifted(p.z), 1};
      for (unsigned int i = 0; i < 16; ++i)
        sums[i] += std::llround(moment_unit * terms[i / 4] * terms[i % 4]);
    }
  return sums;
}
} // namespace

Survey::Survey(const Team &team, InputCells &source, const FieldRequest &request)
    : team(team), source(source), request(request)
{
}

std::optional<std::string> Survey::list_of(const std::string &points_name,
                                           const std::string &property)
{
  const PointSet &set = points(points_name);
  if (set.names.search(property) == nullptr)
    return std::nullopt;
  std::string name = property + " of the points " + points_name;
  if (list(name) == nullptr)
    lists[name] = std::make_shared<LargeVector<double>>(set.values(property));
  return name;
}

const LargeVector<double> *Survey::list(const std::string &name) const
{
  const auto found = lists.find(name);
  return found == lists.end() ? nullptr : found->second.get();
}

const FieldRange &Survey::field_range(const std::string &field)
{
  if (const auto known = ranges.find(field); known != ranges.end())
    return known->second;
  FieldRange local;
  if (const LargeVector<double> *values = list(field))
    for (const double value : *values)
      local.include(value);
  else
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

std::vector<double> Survey::distinct_values(const std::string &field)
{
  // Rounding can make several values of one.
  constexpr std::size_t most = 16 * limits::categories;
  std::vector<double> values;
  team.together(
      [&]
      {
        values = list(field) != nullptr ? distinct_in(*list(field), most)
                                        : source.distinct_values(field_slot(field), most);
      });

  // They are gathered along a tree, so that no rank hears from many.
  constexpr std::uint64_t fan_in = 32;
  for (std::uint64_t stride = 1; stride < team.size(); stride *= fan_in)
  {
    Mail mail;
    if (const std::uint64_t offset = team.rank() % (fan_in * stride);
        offset != 0 && offset % stride == 0)
      mail[team.rank() - offset].assign(values.begin(), values.end());
    for (const auto &[rank, more] : deliver(mail, team))
      values.insert(values.end(), more.begin(), more.end());
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
    values.resize(std::min(values.size(), most + 1));
  }
  std::array<double, 1> n_found = {team.rank() == 0 ? double(values.size()) : 0};
  team.max(n_found);
  values.resize(std::size_t(n_found[0]));
  if (team.rank() != 0)
    std::fill(values.begin(), values.end(), -infinity);
  team.max(values);

  const double rounding = values.empty() ? 0 : 1e-12 * std::max(-values.front(), values.back());
  values.erase(std::unique(values.begin(), values.end(),
                           [&](double a, double b) { return b - a <= rounding; }),
               values.end());
  require(values.size() <= limits::categories && n_found[0] <= most,
          "The field " + in_quotes(field) + " has more than " + std::to_string(limits::categories) +
              " distinct values, and so has no categories. Give it another colour range.");
  return values;
}

Survey Survey::after(const Clips &clips, const Warp &warp)
{
  // If little is left, that is measured again, more finely.
  constexpr double pieces_across = 128;
  constexpr unsigned int most_rounds = 4;
  double size = extent(warp).diagonal();
  Survey left = *this;
  for (unsigned int round = 0; round < most_rounds && !clips.empty(); ++round)
  {
    team.together(
        [&]
        {
          left.own_boxes = std::make_shared<LargeVector<Box>>(
              clipped_boxes(source, warp, clips, size / pieces_across));
        });
    left.last_boxes = left.own_boxes.get();
    left.last_extent.reset();
    const MeshExtent found = left.extent(warp);
    if (!found.has_cells)
      return *this;
    if (2 * found.diagonal() > std::exchange(size, found.diagonal()))
      break;
  }
  return left;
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
    extent = {{{-1, -1, dim() < 3 ? 0. : -1.}, {1, 1, dim() < 3 ? 0. : 1.}}, false};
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
        sums = moments(source.extract_shapes(picked, {}), warp.scale, whole);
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
