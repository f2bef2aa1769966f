#pragma once

#include "base/vector.h"

namespace dealii_raycast::detail
{
/// The highest degree of a field along a chord.
inline constexpr unsigned int max_chord_degree = 8;

/// A polynomial on [-1, 1] in the monomial basis.
struct ChordPolynomial
{
  unsigned int degree = 0;
  std::array<double, max_chord_degree + 1> c{};

  double operator()(double x) const
  {
    double sum = c[degree];
    for (unsigned int j = degree; j-- > 0;)
      sum = sum * x + c[j];
    return sum;
  }

  ChordPolynomial derivative() const;
};

/// Points from -1 to 1 between which a polynomial is monotone, with its values there.
struct MonotonePieces
{
  unsigned int n_points = 0;
  std::array<double, max_chord_degree + 1> x{}, value{};
};

MonotonePieces monotone_pieces(const ChordPolynomial &p);

/// Where @p p equals @p level between point i and the next. The level must lie between their
/// values.
double solve_monotone(const ChordPolynomial &p, const MonotonePieces &pieces, unsigned int i,
                      double level);
} // namespace dealii_raycast::detail
