#pragma once

#include "optics/color_table.h"
#include "optics/error_budget.h"

namespace dealii_raycast::detail
{
/// A colour table as the integrator needs it: pieces on which colour and extinction are linear,
/// with what the error budget allows on each. Knots that hardly bend the table are left out.
class Ramp
{
public:
  Ramp(const ColorTable &table, const ErrorBudget &budget);

  /// Each column of numbers can be read this far past its last piece.
  static constexpr unsigned int padding = 64;

  /// Differences of values are measured in this unit.
  double unit = 1, per_unit = 1;

  /// Piece i covers the values from edges[i] to edges[i + 1]. The outer edges are infinite.
  std::vector<double> edges;

  /// One more piece, for cells that are not finite.
  unsigned int nan_piece = 0;

  /// For each piece, the value at its lower edge and the change per unit.
  std::vector<float> beta, beta_slope;
  std::array<std::vector<float>, 3> color, color_slope;

  /// The largest of a piece's three colour slopes, relative to the brightest colour.
  std::vector<float> color_rate;

  struct Limits
  {
    double max_beta = 0, min_beta = 0;
    double steepness = 0;   ///< The most that absorption or emission changes per unit.
    double value_error = 0; ///< How wrong the field may be on this piece, in units.
    double bend = 0; ///< How much the steepness changes at the lower edge. Infinite at a jump.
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
  void add_piece(const ColorTable::Knot &from, const ColorTable::Knot &to,
                 const ErrorBudget &budget);
  void limit_overshoot(unsigned int piece, const ErrorBudget &budget);
};
} // namespace dealii_raycast::detail
