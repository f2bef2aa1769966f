#pragma once

#include "geometry/element.h"

#include <vector>

namespace dealii_raycast::detail
{
// Polynomials on the kinds of cell that unfold. On a simplex they have a total degree, and on a
// wedge they have that degree in its triangle and along its height.

/// Interpolation is ill-conditioned beyond this degree.
inline constexpr unsigned int max_simplex_degree = 8;

/// A linear map from some numbers to others. It keeps constants.
struct Transfer
{
  std::size_t n_from = 0, n_to = 0;
  std::vector<double> matrix; ///< One row for each result.

  /// The numbers of one polynomial lie @p stride apart, in both arrays.
  void apply(const double *from, double *to, std::size_t stride = 1) const;
};

/// Points of the reference cell that determine a polynomial. On each edge they are @p line_nodes,
/// and cells that share a face have the same ones on it.
std::vector<Vec3> simplex_nodes(CellKind kind, const std::vector<double> &line_nodes);

/// From a polynomial's values at the reference points @p from to those at @p to. Throws an Error if
/// the first do not determine it.
Transfer simplex_interpolation(CellKind kind, unsigned int degree, const std::vector<Vec3> &from,
                               const std::vector<Vec3> &to);

/// The same element in the coordinates of deal.II's reference cell, with all its polynomials
/// continued to the whole unit cube. The map of a straight tetrahedron is then
/// affine. Jumps stay as they are. The result lies in @p numbers.
Element unfold(const Element &element, std::vector<double> &numbers);
} // namespace dealii_raycast::detail
