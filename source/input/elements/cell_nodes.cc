#include "input/elements/cell_nodes.h"

#include <algorithm>
#include <array>
#include <mutex>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
Transfer evaluation(CellKind kind, unsigned int dim, unsigned int degree,
                    const std::vector<Vec3> &points)
{
  Transfer transfer{n_coefficients(dim, degree), points.size(), {}};
  for (const Vec3 &point : points)
  {
    std::array<std::array<double, max_degree + 1>, 3> weights{};
    for (unsigned int d = 0; d < dim; ++d)
      lagrange_weights(lobatto_nodes(degree), kind.to_cube(point)[d], weights[d].data());
    for (std::size_t node = 0; node < transfer.n_from; ++node)
    {
      double &weight = transfer.matrix.emplace_back(1);
      for (std::size_t d = 0, rest = node; d < dim; ++d, rest /= degree + 1)
        weight *= weights[d][rest % (degree + 1)];
    }
  }
  return transfer;
}
} // namespace

std::vector<Vec3> lobatto_points(CellKind kind, unsigned int dim, unsigned int degree)
{
  std::vector<Vec3> points;
  for (std::size_t node = 0; node < n_coefficients(dim, degree); ++node)
  {
    Vec3 u;
    for (std::size_t d = 0, rest = node; d < dim; ++d, rest /= degree + 1)
      u[d] = lobatto_nodes(degree)[rest % (degree + 1)];
    points.push_back(kind.from_cube(u));
  }
  return points;
}

const CellNodes &CellNodes::of(CellKind kind, unsigned int dim, unsigned int degree)
{
  using Degrees = std::array<std::pair<std::once_flag, CellNodes>, max_degree + 1>;
  static std::array<std::array<Degrees, 3>, CellKind::count> all;
  degree = std::min(degree, kind.unfolds() ? max_simplex_degree : max_degree);
  auto &entry = all[kind][dim - 1][degree];
  const auto make = [&]
  {
    CellNodes nodes;
    nodes.degree = degree;
    nodes.points = lobatto_points(kind, dim, degree);
    if (kind.unfolds() && degree > 0)
    {
      const std::vector<Vec3> lobatto =
          std::exchange(nodes.points, simplex_nodes(kind, lobatto_nodes(degree)));
      nodes.to_lobatto = simplex_interpolation(kind, degree, nodes.points, lobatto);
      nodes.from_lobatto = evaluation(kind, dim, degree, nodes.points);
    }
    entry.second = std::move(nodes);
  };
  std::call_once(entry.first, make);
  return entry.second;
}

void CellNodes::interpolate(const double *values, unsigned int width, NodalPolynomial &result) const
{
  double *const target = result.reset(degree);
  if (!to_lobatto)
    std::copy_n(values, width * points.size(), target);
  else
    for (unsigned int c = 0; c < width; ++c)
      to_lobatto->apply(values + c, target + c, width);
}

void CellNodes::evaluate(NodalPolynomial &polynomial, std::vector<double> &values) const
{
  polynomial.resample(degree);
  values.resize(points.size());
  if (from_lobatto)
    from_lobatto->apply(polynomial.values().data(), values.data());
  else
    std::copy_n(polynomial.values().data(), values.size(), values.begin());
}
} // namespace dealii_raycast::detail
