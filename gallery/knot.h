#pragma once

#include "discretization.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <cmath>

namespace gallery
{
inline Point<3> trefoil(double angle)
{
  const double radius = 0.85 + 0.36 * std::cos(3 * angle);
  return {radius * std::cos(2 * angle), radius * std::sin(2 * angle), 0.42 * std::sin(3 * angle)};
}

/// The vorticity of a tube around the trefoil, with a Gaussian core.
inline Tensor<1, 3> knotted_vorticity(const Point<3> &p)
{
  constexpr unsigned int n_pieces = 120;
  constexpr double core = 0.19;
  static const std::vector<Point<3>> ends = []
  {
    std::vector<Point<3>> all;
    for (unsigned int i = 0; i <= n_pieces; ++i)
      all.push_back(trefoil(2 * numbers::PI * i / n_pieces));
    return all;
  }();
  Tensor<1, 3> sum;
  for (unsigned int i = 0; i < n_pieces; ++i)
    if (const double square = p.distance_square(0.5 * (ends[i] + ends[i + 1])) / (core * core);
        square < 16)
      sum += std::exp(-square) * (ends[i + 1] - ends[i]);
  return sum / std::pow(std::sqrt(numbers::PI) * core, 3);
}

/// The velocity, as the curl of a vector potential.
class Curl : public DataPostprocessorVector<3>
{
public:
  Curl() : DataPostprocessorVector<3>("velocity", update_gradients) {}

  void evaluate_vector_field(const DataPostprocessorInputs::Vector<3> &input,
                             std::vector<Vector<double>> &output) const override
  {
    for (std::size_t q = 0; q < output.size(); ++q)
      for (unsigned int c = 0; c < 3; ++c)
        output[q](c) = input.solution_gradients[q][(c + 2) % 3][(c + 1) % 3] -
                       input.solution_gradients[q][(c + 1) % 3][(c + 2) % 3];
  }
};

/// Solves Poisson's equation for each component of the vector potential of that vorticity, and puts
/// them into @p potential, which lives on @p vector_dofs.
inline void solve_knot(Discretization<3> &d, DoFHandler<3> &vector_dofs, Vector<double> &potential)
{
  GridGenerator::subdivided_hyper_cube(d.mesh, 12, -2.4, 2.4);
  for (const double reach : {0.9, 0.4})
  {
    for (const auto &cell : d.mesh.active_cell_iterators())
      for (unsigned int i = 0; i < 100; ++i)
        if (cell->center().distance(trefoil(0.02 * numbers::PI * i)) < reach)
          cell->set_refine_flag();
    d.mesh.execute_coarsening_and_refinement();
  }
  d.set_up({{0, 0.0}});
  vector_dofs.distribute_dofs(FESystem<3>(d.fe.base_element(0), 3));
  potential.reinit(vector_dofs.n_dofs());

  for (unsigned int c = 0; c < 3; ++c)
  {
    d.assemble(QGauss<3>(3),
               [c](const FEValues<3> &values, unsigned int q, FullMatrix<double> &matrix,
                   Vector<double> &load)
               {
                 const double source = knotted_vorticity(values.quadrature_point(q))[c];
                 for (const unsigned int i : values.dof_indices())
                 {
                   load(i) += source * values.shape_value(i, q) * values.JxW(q);
                   for (const unsigned int j : values.dof_indices())
                     matrix(i, j) +=
                         values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
                 }
               });
    PreconditionJacobi<SparseMatrix<double>> preconditioner;
    preconditioner.initialize(d.matrix);
    SolverControl control(2000, 1e-7 * d.load.l2_norm());
    SolverCG<Vector<double>>(control).solve(d.matrix, d.solution, d.load, preconditioner);
    d.constraints.distribute(d.solution);

    std::vector<types::global_dof_index> from(d.fe.n_dofs_per_cell()), to(3 * from.size());
    for (const auto &cell : d.dofs.active_cell_iterators())
    {
      cell->get_dof_indices(from);
      DoFHandler<3>::cell_iterator(&d.mesh, cell->level(), cell->index(), &vector_dofs)
          ->get_dof_indices(to);
      for (unsigned int i = 0; i < from.size(); ++i)
        potential[to[vector_dofs.get_fe().component_to_system_index(c, i)]] = d.solution[from[i]];
    }
  }
}
} // namespace gallery
