#include "trace/patch/ramp_window.h"

#include "base/floats.h"

namespace dealii_raycast::detail
{
void RampWindow::select(const Ramp &new_ramp, const Interval &range)
{
  ramp = &new_ramp;
  const unsigned int first = range.empty() ? ramp->nan_piece() : ramp->piece_of(range.lower);
  unsigned int n = 1;
  while (!range.empty() && ramp->edges[first + n] <= range.upper)
    ++n;
  pieces = {&ramp->pieces[first], n};
}

void RampWindow::place_edges(double offset)
{
  const double *const values = &ramp->edges[pieces.data() - ramp->pieces.data()];
  edges.resize(pieces.size() + 1);
  for (std::size_t i = 0; i < pieces.size(); ++i)
    edges[i] = to_finite_float((values[i] - offset) * ramp->per_unit);
  edges.back() = huge;
}
} // namespace dealii_raycast::detail
