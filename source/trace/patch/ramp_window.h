#pragma once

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
  unsigned int first_piece = 0, n_pieces = 1;

  /// The lower edges of the pieces, followed by huge numbers.
  std::vector<float> edges;
};
} // namespace dealii_raycast::detail
