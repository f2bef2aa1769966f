#pragma once

#include "geometry/element.h"

#include <vector>

namespace dealii_raycast::detail
{
/// The Gauss-Lobatto points of a degree on [0, 1]. Degree 0 has the midpoint.
const std::vector<double> &lobatto_nodes(unsigned int degree);

/// The values at @p x of the Lagrange polynomials through @p nodes. Exact at the nodes.
void lagrange_weights(const std::vector<double> &nodes, double x, double *weights);

/// A linear map between the coefficients of two one-dimensional bases. It keeps constants.
struct BasisChange
{
  unsigned int n_from = 0, n_to = 0;
  std::vector<double> matrix; ///< One row for each new coefficient.
};

/// From a polynomial's values at @p from to its values at @p to.
BasisChange interpolation(const std::vector<double> &from, const std::vector<double> &to);

/// A tensor-product polynomial by its values at the Gauss-Lobatto nodes, first direction fastest.
/// The memory is reused from cell to cell.
class NodalPolynomial
{
public:
  /// Each node has @p width numbers: one for a field, three for a point.
  NodalPolynomial(unsigned int dim, unsigned int width) : dim(dim), width(width) {}

  unsigned int degree() const { return current_degree; }
  std::size_t size() const { return width * n_coefficients(dim, current_degree); }
  Span<double> values() { return {numbers.data(), size()}; }
  Span<const double> values() const { return {numbers.data(), size()}; }

  /// Returns the place of the values, which the caller must fill.
  double *reset(unsigned int degree)
  {
    current_degree = degree;
    if (numbers.size() < size())
      numbers.resize(size());
    return numbers.data();
  }

  /// Apply @p change in each direction. Roundoff follows the variation of the values, not their
  /// size.
  void apply(const BasisChange &change);

  /// Interpolate at the nodes of another degree.
  void resample(unsigned int degree);

  /// Go down to the lowest degree, but not below @p least, that keeps the values to
  /// @p relative_tolerance of the largest.
  void lower_degree(unsigned int least, double relative_tolerance);

  /// Write the size() coefficients in the Bernstein basis. The values are lost.
  void move_to_bernstein(double *coefficients);

private:
  bool has_degree(unsigned int degree, double tolerance) const;

  unsigned int dim, width, current_degree = 0;
  std::vector<double> numbers, scratch;
};
} // namespace dealii_raycast::detail
