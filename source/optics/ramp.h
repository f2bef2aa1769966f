#pragma once

#include "optics/color_table.h"
#include "optics/error_budget.h"

namespace dealii_raycast::detail
{
/// A colour table as the tracer needs it: pieces on which the extinction is linear and the colour
/// is cubic, with what the error budget allows on each. A piece spans as many knots as the budget
/// lets it, so that a smooth colour map of 256 knots becomes one or two dozen pieces.
class Ramp
{
public:
  Ramp(const ColorTable &table, const ErrorBudget &budget);

  /// Each column of numbers can be read this far past its last piece.
  static constexpr unsigned int padding = 64;

  static constexpr unsigned int color_degree = 3;

  /// Differences of values are measured in this unit.
  double unit = 1, per_unit = 1;

  /// Piece i covers the values from edges[i] to edges[i + 1]. The outer edges are infinite.
  std::vector<double> edges;

  /// One more piece, for cells that are not finite.
  unsigned int nan_piece = 0;

  /// For each piece, polynomials of the distance from its lower edge, in units.
  std::vector<float> beta, beta_slope;
  std::array<std::array<std::vector<float>, color_degree + 1>, 3> color; ///< [channel][power]

  /// For each piece, bounds on the colour's Taylor coefficients from the first, relative to
  /// `brightness`.
  std::array<std::vector<float>, color_degree> color_rates;

  struct Limits
  {
    double max_beta = 0;
    double steepness = 0;        ///< The most that absorption or emission changes per unit.
    double value_error = 0;      ///< How wrong the field may be on this piece, in units.
    double overshoot = infinity; ///< How far a piece may be used beyond this one's lower edge.
  };
  std::vector<Limits> limits;

  /// The largest colour component, and at least one.
  double brightness = 1;

  unsigned int piece_of(double value) const
  {
    return static_cast<unsigned int>(std::upper_bound(edges.begin() + 1, edges.end() - 1, value) -
                                     edges.begin() - 1);
  }

private:
  struct Piece;
  class Fitter;

  void add(const Piece &piece, const ErrorBudget &budget);
  void limit_overshoot(const Piece &below, const Piece &above, const ErrorBudget &budget);
};
} // namespace dealii_raycast::detail
