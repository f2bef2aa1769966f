#pragma once

#include "discretization.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/numerics/error_estimator.h>

#include <cmath>

namespace gallery
{
/// A flow without divergence between the radii 0.5 and 1, which rises at the twelve corners of an
/// icosahedron. Its pattern is the sum of the sixth Legendre polynomials around their six axes.
inline Tensor<1, 3> convection_cells(const Point<3> &p)
{
  const double r = p.norm(), golden = (1 + std::sqrt(5.0)) / 2;
  const Tensor<1, 3> up = p / r;
  double pattern = 0;
  Tensor<1, 3> slope;
  for (unsigned int a = 0; a < 6; ++a)
  {
    Tensor<1, 3> axis;
    axis[a % 3] = a < 3 ? 1 : -1;
    axis[(a + 1) % 3] = golden;
    axis /= axis.norm();
    const double c = axis * up, cc = c * c;
    pattern += (((231 * cc - 315) * cc + 105) * cc - 5) / 16;
    slope += ((1386 * cc - 1260) * cc + 210) * c / 16 * (axis - c * up);
  }
  const double phase = 2 * numbers::PI * (r - 0.5);
  const double f = r * r * std::sin(phase),
               df = 2 * f / r + 2 * numbers::PI * r * r * std::cos(phase);
  return f / (r * r) * pattern * up + df / (42 * r) * slope;
}

/// Steady advection and diffusion of heat, from a hot inner to a cold outer sphere.
inline void solve_mantle(Discretization<3> &d)
{
  static constexpr double diffusivity = 0.006;
  const auto integrand =
      [](const FEValues<3> &values, unsigned int q, FullMatrix<double> &matrix, Vector<double> &)
  {
    const Tensor<1, 3> velocity = convection_cells(values.quadrature_point(q));
    for (const unsigned int i : values.dof_indices())
    {
      const Tensor<1, 3> test =
          (diffusivity * values.shape_grad(i, q) + values.shape_value(i, q) * velocity) *
          values.JxW(q);
      for (const unsigned int j : values.dof_indices())
        matrix(i, j) += test * values.shape_grad(j, q);
    }
  };

  GridGenerator::hyper_shell(d.mesh, Point<3>(), 0.5, 1, 6, true);
  d.mesh.refine_global(3);
  for (const bool is_last : {false, true})
  {
    d.set_up({{0, 1.0}, {1, 0.0}});
    d.assemble(QGauss<3>(d.fe.degree + 1), integrand);
    PreconditionSSOR<SparseMatrix<double>> preconditioner;
    preconditioner.initialize(d.matrix, 0.8);
    SolverControl control(2000, 1e-6 * d.load.l2_norm());
    SolverGMRES<Vector<double>>(control).solve(d.matrix, d.solution, d.load, preconditioner);
    d.constraints.distribute(d.solution);
    if (is_last)
      break;
    Vector<float> errors(d.mesh.n_active_cells());
    KellyErrorEstimator<3>::estimate(d.mapping, d.dofs, QGauss<2>(3), {}, d.solution, errors);
    GridRefinement::refine_and_coarsen_fixed_number(d.mesh, errors, 0.5, 0);
    d.mesh.execute_coarsening_and_refinement();
  }
}
} // namespace gallery
