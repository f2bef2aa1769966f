#pragma once

#include "geometry/net.h"

namespace dealii_raycast::detail
{
/// The degree of the polynomials that stand for a path or a field along a chord.
inline constexpr unsigned int chord_degree = 4;

/// Bounds on the Taylor coefficients of a function along any straight line through a patch, about
/// any of its points, where no reference coordinate changes faster than the line's parameter.
using TaylorBounds = std::array<double, chord_degree + 2>;

/// Such a bound adds up the sizes of all terms at a corner of the patch. Along a chord, the mean
/// size of the terms of a distortion, or of a field's `rest`, is taken to be this share of it.
inline constexpr double typical_share = 0.4;

/// From the function's monomials on [-1, 1]^3, without the constant.
TaylorBounds taylor_bounds(const Net<double> &monomials, double scale);

/// A polynomial of a patch's reference coordinates, from -1 to 1, in single precision.
struct PatchPolynomial
{
  /// Monomials are the quickest to evaluate, but those of a longer net than this lose too many
  /// digits. Such a polynomial stays in the Bernstein basis.
  static constexpr unsigned int longest_monomial_net = 5;

  Net<float> net;

  bool is_trilinear() const { return net.size[2] == 2; }

  static bool takes_monomials(const NetSize &size) { return size[0] <= longest_monomial_net; }

  /// Become (@p source - @p offset) times @p scale. The source must be in the basis that its size
  /// calls for.
  void assign(const Net<double> &source, double offset, double scale);

  /// Terms of a higher total degree are zero, and need no evaluation.
  unsigned int total_degree = 0;

  /// Become a polynomial of a low total degree within @p allowed_error of the monomials times
  /// @p scale, if there is one. Returns whether there is.
  bool assign_economized(const Net<double> &monomials, double scale, double allowed_error);

  /// The highest total degree for which that pays.
  static constexpr unsigned int most_economized_degree = 5;
};
} // namespace dealii_raycast::detail
