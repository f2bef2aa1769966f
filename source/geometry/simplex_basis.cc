#include "geometry/simplex_basis.h"

#include "base/error.h"
#include "geometry/net.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
using Powers = std::array<unsigned int, 3>;
using Rows = std::vector<std::vector<long double>>;

unsigned int dimension_of(CellKind kind)
{
  return kind == CellKind::triangle ? 2 : 3;
}

/// Of the monomials that span the polynomials of a degree.
std::vector<Powers> powers_of(CellKind kind, unsigned int degree)
{
  std::vector<Powers> all;
  for (unsigned int k = 0; k <= (kind == CellKind::triangle ? 0 : degree); ++k)
    for (unsigned int j = 0; j <= degree; ++j)
      for (unsigned int i = 0; i + j + (kind == CellKind::tetrahedron ? k : 0) <= degree; ++i)
        all.push_back({i, j, k});
  return all;
}

/// A row for each monomial, with its value at each point.
Rows monomials_at(const std::vector<Powers> &powers, const std::vector<Vec3> &points)
{
  Rows rows;
  for (const Powers &power : powers)
  {
    rows.emplace_back(points.size(), 1);
    for (std::size_t p = 0; p < points.size(); ++p)
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int i = 0; i < power[d]; ++i)
          rows.back()[p] *= points[p][d];
  }
  return rows;
}

/// The map that turns each row of @p from into that of @p to, by Gauss-Jordan elimination.
Transfer solve(Rows from, const Rows &to)
{
  const std::size_t n = from.size(), m = to[0].size();
  for (std::size_t i = 0; i < n; ++i)
    from[i].insert(from[i].end(), to[i].begin(), to[i].end());
  for (std::size_t i = 0; i < n; ++i)
  {
    std::swap(from[i], *std::max_element(from.begin() + std::ptrdiff_t(i), from.end(),
                                         [i](const auto &a, const auto &b)
                                         { return std::abs(a[i]) < std::abs(b[i]); }));
    require(from[i].size() == n + m && std::abs(from[i][i]) > 1e-12,
            "The points in a triangle, a tetrahedron or a wedge determine no polynomial. Use fewer "
            "subdivisions.");
    for (std::size_t row = 0; row < n; ++row)
      if (const long double factor = from[row][i] / from[i][i]; row != i)
        for (std::size_t column = i; column < n + m; ++column)
          from[row][column] -= factor * from[i][column];
  }
  Transfer transfer{n, m, {}};
  for (std::size_t result = 0; result < m; ++result)
    for (std::size_t i = 0; i < n; ++i)
      transfer.matrix.push_back(double(from[i][n + result] / from[i][i]));
  return transfer;
}

/// A row for each monomial, with its Bernstein net on the unit cube.
Rows monomial_nets(const std::vector<Powers> &powers, unsigned int dim, unsigned int degree)
{
  Rows rows;
  for (const Powers &power : powers)
  {
    rows.emplace_back(n_coefficients(dim, degree), 1);
    for (std::size_t c = 0; c < rows.back().size(); ++c)
      for (unsigned int d = 0, rest = c; d < dim; ++d, rest /= degree + 1)
        for (unsigned int i = 0, index = rest % (degree + 1); i < power[d]; ++i)
          rows.back()[c] *= (static_cast<long double>(index) - i) / (degree - i);
  }
  return rows;
}

/// From a net on the collapsed cube, through its values at some nodes, to the unfolded net.
struct Unfolding
{
  Transfer to_nodes, to_net;

  Unfolding() = default;
  Unfolding(CellKind kind, unsigned int degree)
  {
    const unsigned int dim = dimension_of(kind), kept = std::min(degree, max_simplex_degree);
    std::vector<double> steps;
    for (unsigned int i = 0; i <= kept; ++i)
      steps.push_back(double(i) / kept);
    const std::vector<Vec3> nodes = simplex_nodes(kind, steps);
    to_nodes = {n_coefficients(dim, degree), nodes.size(), {}};
    std::vector<double> unit(to_nodes.n_from);
    for (const Vec3 &node : nodes)
      for (double &coefficient : unit)
      {
        coefficient = 1;
        to_nodes.matrix.push_back(evaluate(net_size(dim, degree), unit.data(), kind.to_cube(node)));
        coefficient = 0;
      }
    const std::vector<Powers> powers = powers_of(kind, kept);
    to_net = solve(monomials_at(powers, nodes), monomial_nets(powers, dim, degree));
  }
};

const Unfolding &unfolding_of(CellKind kind, unsigned int degree)
{
  static std::array<std::array<std::pair<std::once_flag, Unfolding>, max_degree + 1>,
                    CellKind::count>
      all;
  auto &entry = all[kind][degree];
  std::call_once(entry.first, [&] { entry.second = Unfolding(kind, degree); });
  return entry.second;
}

/// In place, for a net with @p width numbers in each coefficient.
void unfold_net(CellKind kind, unsigned int degree, std::size_t width, double *net)
{
  for (double *c = net; c < net + width && degree == 1; ++c)
  {
    const auto at = [&](std::size_t corner) -> double & { return c[corner * width]; };
    at(3) = at(1) + (at(2) - at(0));
    if (kind == CellKind::wedge)
      at(7) = at(5) + (at(6) - at(4));
    for (std::size_t corner = 1; corner < 4 && kind == CellKind::tetrahedron; ++corner)
      at(4 + corner) = at(4) + (at(corner) - at(0));
  }
  if (degree < 2)
    return;
  const Unfolding &unfolding = unfolding_of(kind, degree);
  constexpr std::size_t n = max_simplex_degree + 1, most_nodes = n * n * (n + 1) / 2;
  std::array<double, 3 * most_nodes> values;
  for (std::size_t c = 0; c < width; ++c)
  {
    unfolding.to_nodes.apply(net + c, &values[c], width);
    unfolding.to_net.apply(&values[c], net + c, width);
  }
}
} // namespace

void Transfer::apply(const double *from, double *to, std::size_t stride) const
{
  // Roundoff then follows the variation of the numbers, not their size.
  const double origin = from[0];
  const double *row = matrix.data();
  for (std::size_t i = 0; i < n_to; ++i, row += n_from)
  {
    double sum = 0;
    for (std::size_t k = 0; k < n_from; ++k)
      sum += row[k] * (from[k * stride] - origin);
    to[i * stride] = origin + sum;
  }
}

// These are the nodes of Blyth and Pozrikidis. The barycentric coordinates that are not zero are
// nodes of the line, each with an equal share of what their sum lacks.
std::vector<Vec3> simplex_nodes(CellKind kind, const std::vector<double> &line_nodes)
{
  const unsigned int degree = line_nodes.size() - 1;
  std::vector<Vec3> nodes;
  for (const auto &[i, j, height] : powers_of(kind, degree))
  {
    const unsigned int k = kind == CellKind::tetrahedron ? height : 0;
    double lack = 1, n_shares = 0;
    for (const unsigned int index : {i, j, k, degree - i - j - k})
    {
      lack -= line_nodes[index];
      n_shares += index > 0 ? 1 : 0;
    }
    const auto place = [&](unsigned int index)
    { return index > 0 ? line_nodes[index] + lack / n_shares : 0; };
    nodes.push_back({place(i), place(j), kind == CellKind::wedge ? line_nodes[height] : place(k)});
  }
  return nodes;
}

Transfer simplex_interpolation(CellKind kind, unsigned int degree, const std::vector<Vec3> &from,
                               const std::vector<Vec3> &to)
{
  const std::vector<Powers> powers = powers_of(kind, degree);
  return solve(monomials_at(powers, from), monomials_at(powers, to));
}

Element unfold(const Element &element, std::vector<double> &numbers)
{
  const Span<const double> all = element.all_numbers();
  numbers.assign(all.begin(), all.end());
  unfold_net(element.kind(), element.geometry_degree(), 3, &numbers[1]);
  ElementLayout layout = element.frame_layout();
  for (unsigned int slot = 0; slot < layout.n_fields; ++slot)
    if (const FieldNet field = element.field(slot); field.degree > 0)
      unfold_net(element.kind(), field.degree, 1, &numbers[field.coefficients.data() - all.data()]);
  layout.is_unfolded = true;
  return {layout, numbers.data()};
}
} // namespace dealii_raycast::detail
