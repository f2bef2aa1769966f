#include "trace/patch/ramp_window.h"

#include "base/floats.h"

namespace dealii_raycast::detail
{
void RampWindow::select(const Ramp &new_ramp, const Interval &range)
{
  ramp = &new_ramp;
  first_piece = range.empty() ? ramp->nan_piece : ramp->piece_of(range.lower);
  n_pieces = 1;
  while (!range.empty() && ramp->edges[first_piece + n_pieces] <= range.upper)
    ++n_pieces;
}

void RampWindow::place_edges(double offset)
{
  // A binary search reads up to twice as far, and a table lookup a whole vector beyond.
  if (edges.size() < 2 * n_pieces + Ramp::padding)
    edges.resize(2 * n_pieces + Ramp::padding);
  for (unsigned int i = 0; i < n_pieces; ++i)
  {
    edges[i] = to_finite_float((ramp->edges[first_piece + i] - offset) * ramp->per_unit);
    edges[n_pieces + i] = huge;
  }
}
} // namespace dealii_raycast::detail
