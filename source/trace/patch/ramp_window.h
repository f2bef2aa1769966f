#pragma once

#include "base/span.h"
#include "optics/ramp.h"

namespace dealii_raycast::detail
{
/// The pieces of a ramp that a field can reach on a patch.
struct RampWindow
{
  /// For a field with these bounds, or one that is not finite if they are empty.
  void select(const Ramp &new_ramp, const Interval &range);

  /// Give the edges as (value - @p offset) / the ramp's unit.
  void place_edges(double offset);

  const Ramp *ramp = nullptr;
  Span<const Ramp::Piece> pieces;

  /// The lower edge of each piece, and then a huge number.
  std::vector<float> edges;
};
} // namespace dealii_raycast::detail
