#pragma once

#include "discretization.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/sparse_direct.h>

#include <cmath>

namespace gallery
{
/// A 5f state of the hydrogen atom, in atomic units, by inverse iteration near its energy -1/50.
/// The first guess has the symmetry that selects it. The largest value becomes one.
inline void solve_orbital(Discretization<3> &d)
{
  constexpr double shift = -0.0205;
  GridGenerator::subdivided_hyper_cube(d.mesh, 6, -78, 78);
  for (const double radius : {45, 15})
  {
    for (const auto &cell : d.mesh.active_cell_iterators())
      if (cell->center().norm() < radius)
        cell->set_refine_flag();
    d.mesh.execute_coarsening_and_refinement();
  }
  d.set_up({{0, 0.0}});

  const QGauss<3> quadrature(d.fe.degree + 1);
  d.assemble(
      quadrature,
      [](const FEValues<3> &values, unsigned int q, FullMatrix<double> &matrix, Vector<double> &)
      {
        const double potential = -1 / values.quadrature_point(q).norm() - shift;
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
            matrix(i, j) += (0.5 * values.shape_grad(i, q) * values.shape_grad(j, q) +
                             potential * values.shape_value(i, q) * values.shape_value(j, q)) *
                            values.JxW(q);
      });
  SparseDirectUMFPACK inverse;
  inverse.initialize(d.matrix);

  d.assemble(
      quadrature,
      [](const FEValues<3> &values, unsigned int q, FullMatrix<double> &mass, Vector<double> &guess)
      {
        const Point<3> &p = values.quadrature_point(q);
        const double lobes = p[2] * (5 * p[2] * p[2] - 3 * p.square()) * std::exp(-p.norm() / 5);
        for (const unsigned int i : values.dof_indices())
        {
          guess(i) += lobes * values.shape_value(i, q) * values.JxW(q);
          for (const unsigned int j : values.dof_indices())
            mass(i, j) += values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q);
        }
      });
  for (unsigned int iteration = 0; iteration < 5; ++iteration)
  {
    inverse.vmult(d.solution, d.load);
    d.solution /= d.solution.linfty_norm();
    d.matrix.vmult(d.load, d.solution);
  }
  d.constraints.distribute(d.solution);
}
} // namespace gallery
