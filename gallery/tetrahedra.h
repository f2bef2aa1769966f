#pragma once

#include "discretization.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>

#include <algorithm>
#include <cmath>

namespace gallery
{
/// Steady heat conduction in a thick shell of curved tetrahedra, with a cold core, an insulated
/// outside and four hot spots.
inline void solve_tetrahedra(Discretization<3> &d)
{
  // A hollow cube is cut into tetrahedra, and then made round.
  Triangulation<3> hollow;
  GridGenerator::hyper_shell(hollow, Point<3>(), 0.5 * std::sqrt(3), std::sqrt(3), 6);
  hollow.reset_all_manifolds();
  hollow.set_all_manifold_ids(numbers::flat_manifold_id);
  hollow.refine_global(1);
  GridGenerator::convert_hypercube_to_simplex_mesh(hollow, d.mesh);
  GridTools::transform(
      [](const Point<3> &p) {
        return p * std::max({std::abs(p[0]), std::abs(p[1]), std::abs(p[2])}) / p.norm();
      },
      d.mesh);
  d.mesh.set_all_manifold_ids(0);
  d.mesh.set_manifold(0, SphericalManifold<3>());
  for (const auto &face : d.mesh.active_face_iterators())
    if (face->at_boundary())
      face->set_boundary_id(face->center().norm() < 0.7 ? 0 : 1);
  d.set_up({{0, 0.0}});

  d.assemble(QGaussSimplex<3>(3),
             [](const FEValues<3> &values, unsigned int q, FullMatrix<double> &matrix,
                Vector<double> &load)
             {
               double source = 0;
               for (const Point<3> &spot : {Point<3>(0.7, 0, 0.35), Point<3>(0, 0.72, -0.3),
                                            Point<3>(-0.1, 0.55, 0.68), Point<3>(0.75, -0.3, -0.4)})
                 source += 100 * std::exp(-values.quadrature_point(q).distance_square(spot) / 0.04);
               for (const unsigned int i : values.dof_indices())
               {
                 load(i) += source * values.shape_value(i, q) * values.JxW(q);
                 for (const unsigned int j : values.dof_indices())
                   matrix(i, j) +=
                       values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
               }
             });
  SolverControl control(2000, 1e-8 * d.load.l2_norm());
  SolverCG<Vector<double>>(control).solve(d.matrix, d.solution, d.load, PreconditionIdentity());
  d.constraints.distribute(d.solution);
}
} // namespace gallery
