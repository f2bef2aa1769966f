#pragma once

#include "trace/canvas.h"
#include "trace/patch.h"
#include "trace/roots.h"

namespace dealii_raycast::detail
{
/// Bounds on the Taylor coefficients of a function along any chord of a patch, with the chord as
/// [-1, 1], about any of its points.
using TaylorBounds = std::array<double, max_chord_degree + 2>;

/// Taylor bounds from bounds on a polynomial's terms of each degree.
TaylorBounds taylor_bounds(Span<const double> term_sizes);

/// A field on a patch in single precision: (field - offset) / unit.
class ChordField
{
public:
  /// Prepare for chords whose reference coordinates have the bounds @p path, or are linear if that
  /// is null. Returns false if no polynomial along a chord can be trusted to @p allowed_error. The
  /// best attempt is then kept.
  bool prepare(const PatchField &field, double new_unit, double allowed_error,
               const TaylorBounds *path);

  /// The direction in which halving the patch helps most.
  unsigned int roughest_direction() const;

  double offset = 0, unit = 1;
  Net<float> monomials; ///< On [-1, 1]^3.
  double spread = 0;    ///< The sum of their sizes.
  TaylorBounds bounds{};

  /// The field along the chords of the current packet.
  unsigned int degree = 1;
  std::array<PerLane<float>, max_chord_degree + 1> on_chords{};

private:
  void prepare_trilinear(const PatchField &field);

  Net<double> scratch;
};

/// How to find a polynomial of one degree from its values at Chebyshev points. Going through the
/// Chebyshev basis keeps the roundoff small.
struct ChordRule
{
  using Row = std::array<float, max_chord_degree + 1>;

  Row nodes{};
  std::array<Row, max_chord_degree + 1> to_chebyshev{}; ///< [coefficient][node]
  std::array<Row, max_chord_degree + 1> chebyshev{};    ///< [polynomial][power]

  static const ChordRule &of(unsigned int degree);
};
} // namespace dealii_raycast::detail
