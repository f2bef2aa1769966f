#pragma once

#include "discretization.h"

#include <algorithm>
#include <cmath>

namespace gallery
{
/// The wave equation with speed one, from rest until @p end_time, by leapfrog steps. Small
/// @p sources swing in phase. The mesh is given. The largest value becomes one.
template <int dim>
void solve_waves(Discretization<dim> &d, const std::vector<Point<dim>> &sources, double wavelength,
                 double end_time, double time_step)
{
  d.set_up();
  d.assemble_nodal_laplacian();
  const std::vector<Point<dim>> nodes = d.nodes();
  Vector<double> force(nodes.size()), velocity(nodes.size()), restoring(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i)
    for (const Point<dim> &source : sources)
      force[i] += std::exp(-12 * nodes[i].distance_square(source) / (wavelength * wavelength));

  for (long step = 0; step < std::lround(end_time / time_step); ++step)
  {
    const double periods = double(step) * time_step / wavelength;
    d.matrix.vmult(restoring, d.solution);
    velocity.add(-time_step, restoring,
                 time_step * std::min(periods, 1.0) * std::sin(2 * numbers::PI * periods), force);
    d.solution.add(time_step, velocity);
  }
  d.solution /= d.solution.linfty_norm();
}
} // namespace gallery
