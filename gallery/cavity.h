#pragma once

#include "discretization.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/sparse_direct.h>

#include <cmath>

namespace gallery
{
/// Steady flow in a box whose lid moves to the right, at a Reynolds number of 1000 for the height.
/// A penalty on the divergence, at fewer quadrature points, stands for the pressure.
inline void solve_cavity(Discretization<2> &d)
{
  constexpr double width = 1.3, viscosity = 1e-3, penalty = 1e5;
  GridGenerator::subdivided_hyper_rectangle(d.mesh, {56, 44}, {0, 0}, {1, 1}, true);
  const auto graded = [](double x) { return x - 0.1 * std::sin(2 * numbers::PI * x); };
  GridTools::transform(
      [&](const Point<2> &p) { return Point<2>(width * graded(p[0]), graded(p[1])); }, d.mesh);
  d.set_up({{0, 0.0}, {1, 0.0}, {2, 0.0}, {3, 0.0}});

  // The lid's speed falls to zero within a few cells of its ends.
  const std::vector<Point<2>> nodes = d.nodes();
  const FEValuesExtractors::Vector flow(0);
  for (const types::global_dof_index i : DoFTools::extract_boundary_dofs(
           d.dofs, d.fe.component_mask(FEValuesExtractors::Scalar(0)), {3}))
    d.constraints.set_inhomogeneity(i, std::tanh(40 * nodes[i][0]) *
                                           std::tanh(40 * (width - nodes[i][0])));

  d.assemble(
      QGauss<2>(2),
      [&](const FEValues<2> &values, unsigned int q, FullMatrix<double> &matrix, Vector<double> &)
      {
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
            matrix(i, j) += penalty * values[flow].divergence(i, q) *
                            values[flow].divergence(j, q) * values.JxW(q);
      });
  SparseMatrix<double> penalty_matrix(d.pattern);
  penalty_matrix.copy_from(d.matrix);
  const Vector<double> penalty_load = d.load;

  // Picard's iteration: the last solution carries the next.
  std::vector<Tensor<1, 2>> wind(9);
  for (unsigned int iteration = 0; iteration < 25; ++iteration)
  {
    d.assemble(
        QGauss<2>(3),
        [&](const FEValues<2> &values, unsigned int q, FullMatrix<double> &matrix, Vector<double> &)
        {
          if (q == 0)
            values[flow].get_function_values(d.solution, wind);
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              if (d.fe.system_to_component_index(i).first ==
                  d.fe.system_to_component_index(j).first)
                matrix(i, j) +=
                    (viscosity * values.shape_grad(i, q) + values.shape_value(i, q) * wind[q]) *
                    values.shape_grad(j, q) * values.JxW(q);
        });
    d.matrix.add(1, penalty_matrix);
    d.solution = d.load += penalty_load;
    SparseDirectUMFPACK().solve(d.matrix, d.solution);
    d.constraints.distribute(d.solution);
  }
}
} // namespace gallery
