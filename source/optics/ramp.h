#pragma once

#include "optics/color_table.h"
#include "optics/error_budget.h"

namespace dealii_raycast::detail
{
/// A colour table as the tracer needs it: pieces on which the extinction is linear and the colour
/// is a polynomial, with what the error budget allows on each. A piece spans as many knots as the
/// budget lets it, so that a smooth colour map of 256 knots becomes less than ten pieces.
struct Ramp
{
  Ramp(const ColorTable &table, const ErrorBudget &budget);

  static constexpr unsigned int max_color_degree = 7;

  /// Differences of values are measured in the ramp's unit.
  struct Piece
  {
    float beta = 0, beta_slope = 0; ///< At the lower edge.

    /// For each channel, the monomials about the middle of the piece. Their degree is odd.
    std::array<std::array<float, max_color_degree + 1>, 3> color{};
    unsigned int color_degree = 1;
    float half_width = 0;

    /// Bounds on the colour's Taylor coefficients from the first, relative to `brightness`.
    std::array<float, 4> color_rates{};

    double max_beta = 0;
    double steepness = 0;   ///< The most that absorption or emission changes per unit.
    double value_error = 0; ///< How wrong the field may be on this piece.

    /// The two pieces at the lower edge may stand for each other up to `overshoot` from it. Up to
    /// `reach`, their difference grows no faster than the distance. Both are zero at a jump.
    double overshoot = 0, reach = 0;
  };

  double unit = 1, per_unit = 1;

  /// Piece i covers the values from edges[i] to edges[i + 1]. The outer edges are infinite.
  std::vector<double> edges;

  /// The last one lies beyond the edges, and is for cells that are not finite.
  std::vector<Piece> pieces;

  /// The largest colour component, and at least one.
  double brightness = 1;

  unsigned int nan_piece() const { return static_cast<unsigned int>(pieces.size() - 1); }

  unsigned int piece_of(double value) const
  {
    return static_cast<unsigned int>(std::upper_bound(edges.begin() + 1, edges.end() - 1, value) -
                                     edges.begin() - 1);
  }
};
} // namespace dealii_raycast::detail
