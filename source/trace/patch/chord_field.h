#pragma once

#include "trace/patch/cell_map.h"
#include "trace/patch/patch.h"

namespace dealii_raycast::detail
{
/// A field on a patch, ready to be followed along chords in single precision.
///
/// (field - offset) / unit is `slope` times the point in the tangent frame, plus `rest` at the
/// point's reference coordinates. The first part is exactly linear along a ray. On a distorted cell
/// it holds nearly all of a smooth field, so that a rough path through the reference cell is good
/// enough.
class ChordField
{
public:
  /// Whether an error counts at each point of a chord, or by its mean along it.
  enum class Measure
  {
    largest,
    mean
  };

  /// @p new_allowed_error is in the new unit.
  void prepare(const PatchField &field, const CellMap &map, double new_unit,
               double new_allowed_error, Measure measure);

  /// Whether chords would need so many pieces that halving the patch is quicker.
  bool is_rough() const;

  /// The direction in which halving the patch helps most.
  unsigned int roughest_direction() const;

  /// What to evaluate for values: `rest`, or a shorter polynomial that is close enough to it.
  const PatchPolynomial &rest_for_values() const { return is_economized ? economized : rest; }

  double offset = 0, unit = 1;
  std::array<float, 3> slope{};
  PatchPolynomial rest;
  TaylorBounds rest_bounds{};

  double spread = 0;    ///< Bounds the whole field...
  double steepness = 0; ///< ...and its change per reference coordinate.

  /// The patch is affine, and `rest_for_values()` has no more than the degree of a chord's curve.
  bool is_exact_along_chords = false;

  /// How far the polynomial along a chord may be from the field. Roundoff can raise it.
  double allowed_error = 0;

  /// What the bounds on `rest` of order two to five add to that error, by the chain rule.
  std::array<float, 4> error_weights{};

  /// The largest error of the polynomial through the Chebyshev extrema, per coefficient of the next
  /// degree: the maximum of x (x^2 - 1/2) (x^2 - 1).
  static constexpr double interpolation_error = 0.116;

  /// The mean size of that error along a chord, relative to its largest.
  static constexpr double mean_error_share = 0.63;

private:
  void become_constant(double value);
  void approximate(const CellMap &map, double scale, Measure measure);
  void take_out_linear_part(const CellMap &map, double scale);

  PatchPolynomial economized;
  bool is_economized = false;
  Net<double> monomials, difference;
};
} // namespace dealii_raycast::detail
