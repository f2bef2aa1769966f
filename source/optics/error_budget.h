#pragma once

namespace dealii_raycast::detail
{
/// Shares out a view's tolerance so that no cell needs to know of another.
///
/// A stretch of length L and optical thickness tau may be wrong by a share of
/// tolerance * (L / domain size + tau). Along a ray the first terms sum to at most one, and so do
/// the second ones once they are dimmed by what lies in front. So the first five shares
/// count twice.
struct ErrorBudget
{
  double tolerance{}, domain_size{};

  static constexpr double dropped_colors = 0.06;      ///< Knots that are left out, in colour...
  static constexpr double dropped_extinctions = 0.03; ///< ...and in extinction.
  static constexpr double overshoot = 0.04;           ///< Steps that end just past a knot.
  static constexpr double field = 0.09;               ///< The field's polynomial along a chord.
  static constexpr double quadrature = 0.17;

  /// The rest is for gaps and overlaps between cells. Faces that are off by this share of the
  /// tolerance, relative to their cell, cost at most six times as much...
  static constexpr double faces = 0.015;

  /// ...unless a ray grazes one. The optical thickness of that uncertainty is limited to this
  /// share.
  static constexpr double grazing = 0.1;

  /// In cells that are too thin for either, a face may be off by this share, in optical thickness.
  /// That holds for some dozens of them along a ray.
  static constexpr double thin_cells = 2e-3;

  /// The error of the reference coordinates at which a lit volume takes its normals.
  static constexpr double normals = 0.25;

  /// A step through a lit table may differ from its two halves by this share. They are at least
  /// three times closer to the truth than that, and fifteen times where the light is smooth.
  static constexpr double lit_steps = 3 * quadrature;

  /// The error per unit length that a share allows where the extinction is @p beta.
  double rate(double share, double beta) const
  {
    return share * tolerance * (1 / domain_size + beta);
  }
};
} // namespace dealii_raycast::detail
