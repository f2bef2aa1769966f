#pragma once

namespace dealii_raycast::detail
{
/// Shares out a view's tolerance so that no cell needs to know of another.
///
/// A stretch of length L and optical thickness tau may be wrong by a share of
/// tolerance * (L / domain size + tau). Along a ray the first terms sum to at most one, and so do
/// the second ones once they are dimmed by what lies in front. The shares sum to less than one
/// half.
struct ErrorBudget
{
  double tolerance = 2e-3;
  double domain_size = 1;

  static constexpr double dropped_colors = 0.075;     ///< Knots that are left out, in colour...
  static constexpr double dropped_extinctions = 0.03; ///< ...and in extinction.
  static constexpr double overshoot = 0.1;            ///< Steps that end just past a knot.
  static constexpr double field = 0.08;               ///< The field's polynomial along a chord.
  static constexpr double quadrature = 0.17;

  /// The error per unit length that a share allows where the extinction is @p beta.
  double rate(double share, double beta) const
  {
    return share * tolerance * (1 / domain_size + beta);
  }
};
} // namespace dealii_raycast::detail
