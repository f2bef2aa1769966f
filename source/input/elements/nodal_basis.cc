#include "input/elements/nodal_basis.h"

#include <mutex>

namespace dealii_raycast::detail
{
namespace
{
constexpr unsigned int n_degrees = max_degree + 1;

/// The interior nodes are the roots of P_n', found by Newton's method from Chebyshev's nodes.
std::vector<double> make_lobatto_nodes(unsigned int n)
{
  constexpr int n_newton_steps = 12; // Convergence is quadratic, so this is ample.
  std::vector<double> nodes(n + 1, 0.5);
  for (unsigned int i = 0; 2 * i < n; ++i)
  {
    long double x = -std::cos(std::acos(-1.0L) * i / n);
    for (int step = 0; i > 0 && step < n_newton_steps; ++step)
    {
      long double previous = 1, legendre = x;
      for (unsigned int k = 2; k <= n; ++k)
        previous = std::exchange(legendre, ((2 * k - 1) * x * legendre - (k - 1) * previous) / k);
      x -= (x * legendre - previous) / ((n + 1) * legendre);
    }
    nodes[i] = static_cast<double>((1 + x) / 2);
    nodes[n - i] = static_cast<double>((1 - x) / 2);
  }
  return nodes;
}

/// Column j holds the Bernstein coefficients of the j-th Lagrange polynomial, which is multiplied
/// up from its linear factors.
BasisChange make_to_bernstein(unsigned int degree)
{
  const std::vector<double> &nodes = lobatto_nodes(degree);
  const unsigned int n = degree + 1;
  BasisChange change{n, n, std::vector<double>(std::size_t(n) * n)};
  for (unsigned int j = 0; j < n; ++j)
  {
    std::array<long double, n_degrees> product{1};
    unsigned int m = 0;
    for (unsigned int k = 0; k < n; ++k)
    {
      if (k == j)
        continue;
      const long double distance = static_cast<long double>(nodes[j]) - nodes[k];
      const long double at_0 = -nodes[k] / distance, at_1 = (1.0L - nodes[k]) / distance;
      ++m;
      for (unsigned int i = m; i > 0; --i)
        product[i] = ((m - i) * at_0 * product[i] + i * at_1 * product[i - 1]) / m;
      product[0] *= at_0;
    }
    for (unsigned int i = 0; i < n; ++i)
      change.matrix[i * n + j] = static_cast<double>(product[i]);
  }
  return change;
}

/// The maps that start from the nodes of one degree.
struct DegreeTables
{
  BasisChange to_bernstein;
  std::array<BasisChange, n_degrees> to_nodes;
  std::array<BasisChange, n_degrees> through; ///< To the nodes of a lower degree, and back.
};

BasisChange there_and_back(const BasisChange &there, const BasisChange &back)
{
  const unsigned int n = there.n_from, m = there.n_to;
  BasisChange both{n, n, std::vector<double>(std::size_t(n) * n)};
  for (unsigned int i = 0; i < n; ++i)
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int k = 0; k < m; ++k)
        both.matrix[i * n + j] += back.matrix[i * m + k] * there.matrix[k * n + j];
  return both;
}

const DegreeTables &tables(unsigned int degree)
{
  static std::array<DegreeTables, n_degrees> all;
  static std::array<std::once_flag, n_degrees> made;
  std::call_once(made[degree],
                 [degree]
                 {
                   DegreeTables &t = all[degree];
                   const std::vector<double> &nodes = lobatto_nodes(degree);
                   t.to_bernstein = make_to_bernstein(degree);
                   for (unsigned int other = 0; other < n_degrees; ++other)
                     t.to_nodes[other] = interpolation(nodes, lobatto_nodes(other));
                   for (unsigned int other = 0; other < degree; ++other)
                     t.through[other] = there_and_back(t.to_nodes[other],
                                                       interpolation(lobatto_nodes(other), nodes));
                 });
  return all[degree];
}

/// Change the basis along the middle index of in[outer][n_from][inner]. The length of the sums is
/// @p fixed, unless that is zero.
template <unsigned int fixed>
void sweep(const BasisChange &change, std::size_t inner, std::size_t outer, const double *in,
           double *out)
{
  const std::size_t n = fixed > 0 ? fixed : change.n_from, m = change.n_to;
  for (std::size_t o = 0; o < outer; ++o, in += n * inner, out += m * inner)
    for (std::size_t s = 0; s < inner; ++s)
    {
      std::array<double, (fixed > 0 ? fixed : n_degrees)> line;
#pragma GCC unroll 6
      for (std::size_t k = 0; k < n; ++k)
        line[k] = in[k * inner + s];
      const double *row = change.matrix.data();
      for (std::size_t i = 0; i < m; ++i, row += n)
      {
        double sum = 0;
#pragma GCC unroll 6
        for (std::size_t k = 0; k < n; ++k)
          sum += row[k] * line[k];
        out[i * inner + s] = sum;
      }
    }
}

auto sweep_for(unsigned int n_from)
{
  constexpr std::array choices{sweep<0>, sweep<1>, sweep<2>, sweep<3>,
                               sweep<4>, sweep<5>, sweep<6>};
  return choices[n_from < choices.size() ? n_from : 0];
}
} // namespace

const std::vector<double> &lobatto_nodes(unsigned int degree)
{
  static const auto all = []
  {
    std::array<std::vector<double>, n_degrees> nodes;
    for (unsigned int n = 0; n < n_degrees; ++n)
      nodes[n] = make_lobatto_nodes(n);
    return nodes;
  }();
  return all[degree];
}

void lagrange_weights(const std::vector<double> &nodes, double x, double *weights)
{
  for (std::size_t j = 0; j < nodes.size(); ++j)
  {
    double above = 1, below = 1;
    for (std::size_t k = 0; k < nodes.size(); ++k)
      if (k != j)
      {
        above *= x - nodes[k];
        below *= nodes[j] - nodes[k];
      }
    weights[j] = above / below;
  }
}

BasisChange interpolation(const std::vector<double> &from, const std::vector<double> &to)
{
  BasisChange change{static_cast<unsigned int>(from.size()), static_cast<unsigned int>(to.size()),
                     std::vector<double>(from.size() * to.size())};
  for (std::size_t i = 0; i < to.size(); ++i)
    lagrange_weights(from, to[i], &change.matrix[i * from.size()]);
  return change;
}

void NodalPolynomial::apply(const BasisChange &change)
{
  const std::size_t most = width * n_coefficients(dim, std::max(change.n_from, change.n_to) - 1);
  numbers.resize(std::max(numbers.size(), most));
  scratch.resize(numbers.size());

  std::array<double, 3> origin{};
  std::copy_n(numbers.begin(), width, origin.begin());
  const auto shift = [&](double sign)
  {
    const std::size_t n = size();
    for (unsigned int c = 0; c < width; ++c)
      for (std::size_t i = c; i < n; i += width)
        numbers[i] += sign * origin[c];
  };

  shift(-1);
  std::size_t inner = width, outer = n_coefficients(dim, change.n_from - 1) / change.n_from;
  for (unsigned int d = 0; d < dim; ++d)
  {
    sweep_for(change.n_from)(change, inner, outer, numbers.data(), scratch.data());
    numbers.swap(scratch);
    inner *= change.n_to;
    outer /= change.n_from;
  }
  current_degree = change.n_to - 1;
  shift(1);
}

void NodalPolynomial::resample(unsigned int degree)
{
  if (degree != current_degree)
    apply(tables(current_degree).to_nodes[degree]);
}

bool NodalPolynomial::has_degree(unsigned int degree, double tolerance) const
{
  const std::vector<double> &matrix = tables(current_degree).through[degree].matrix;
  const std::size_t n = current_degree + 1, total = size();
  for (std::size_t stride = width; stride < total; stride *= n)
    for (std::size_t block = 0; block < total; block += n * stride)
      for (std::size_t first = block; first < block + stride; ++first)
        for (std::size_t i = 0; i < n; ++i)
        {
          double defect = 0;
          for (std::size_t k = 0; k < n; ++k)
            defect +=
                matrix[i * n + k] * (numbers[first + k * stride] - numbers[first + i * stride]);
          if (!(std::abs(defect) <= tolerance))
            return false;
        }
  return true;
}

void NodalPolynomial::lower_degree(unsigned int least, double relative_tolerance)
{
  if (current_degree <= least)
    return;
  double largest = 0;
  for (const double value : values())
    largest = std::max(largest, std::abs(value));
  const double tolerance = relative_tolerance * largest;
  if (!std::isfinite(tolerance) || !has_degree(current_degree - 1, tolerance))
    return;
  unsigned int degree = least;
  while (degree + 1 < current_degree && !has_degree(degree, tolerance))
    ++degree;
  resample(degree);
}

void NodalPolynomial::move_to_bernstein(double *coefficients)
{
  if (current_degree > 1)
    apply(tables(current_degree).to_bernstein);
  std::copy_n(numbers.data(), size(), coefficients);
}
} // namespace dealii_raycast::detail
