#pragma once

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <map>
#include <memory>
#include <vector>

namespace gallery
{
using namespace dealii;

/// Continuous elements on a serial mesh, with one matrix: what all problems of the gallery share.
template <int dim, int spacedim = dim>
struct Discretization
{
  using Values = FEValues<dim, spacedim>;

  /// Adds the terms of quadrature point q to a cell's matrix and vector.
  using Integrand =
      std::function<void(const Values &, unsigned int q, FullMatrix<double> &, Vector<double> &)>;

  Discretization(unsigned int degree, unsigned int mapping_degree, unsigned int n_components = 1)
      : fe(FE_Q<dim, spacedim>(degree), n_components),
        own_mapping(MappingQ<dim, spacedim>(mapping_degree).clone())
  {
  }

  /// A scalar element of any kind, which also maps the cells.
  explicit Discretization(const FiniteElement<dim, spacedim> &element)
      : fe(element, 1), own_mapping(MappingFE<dim, spacedim>(element).clone())
  {
  }

  /// All components take the value that @p fixed gives for a boundary id.
  void set_up(const std::map<types::boundary_id, double> &fixed = {})
  {
    dofs.distribute_dofs(fe);
    constraints.clear();
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    for (const auto &[id, value] : fixed)
      for (const types::global_dof_index i : DoFTools::extract_boundary_dofs(dofs, {}, {id}))
        if (!constraints.is_constrained(i))
        {
          constraints.add_line(i);
          constraints.set_inhomogeneity(i, value);
        }
    constraints.close();

    DynamicSparsityPattern dynamic(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, dynamic, constraints, false);
    matrix.clear();
    pattern.copy_from(dynamic);
    matrix.reinit(pattern);
    load.reinit(dofs.n_dofs());
    solution.reinit(dofs.n_dofs());
  }

  void assemble(const Quadrature<dim> &quadrature, const Integrand &integrand)
  {
    Values values(mapping, fe, quadrature,
                  update_values | update_gradients | update_quadrature_points | update_JxW_values);
    FullMatrix<double> cell_matrix(fe.n_dofs_per_cell());
    Vector<double> cell_vector(fe.n_dofs_per_cell());
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    matrix = 0;
    load = 0;
    for (const auto &cell : dofs.active_cell_iterators())
    {
      values.reinit(cell);
      cell_matrix = 0;
      cell_vector = 0;
      for (const unsigned int q : values.quadrature_point_indices())
        integrand(values, q, cell_matrix, cell_vector);
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(cell_matrix, cell_vector, indices, matrix, load);
    }
  }

  /// Makes the matrix minus the Laplacian at the nodes, for explicit time steps. Quadrature at the
  /// nodes themselves gives a diagonal mass matrix, which is divided out. Needs a mesh without
  /// hanging nodes.
  void assemble_nodal_laplacian()
  {
    assemble(QGaussLobatto<dim>(fe.degree + 1),
             [](const Values &values, unsigned int q, FullMatrix<double> &stiffness,
                Vector<double> &mass)
             {
               for (const unsigned int i : values.dof_indices())
                 if (const Tensor<1, spacedim> &gradient = values.shape_grad(i, q);
                     gradient.norm() > 1e-10 || values.shape_value(i, q) > 0.5)
                 {
                   mass(i) += values.shape_value(i, q) * values.JxW(q);
                   for (const unsigned int j : values.dof_indices())
                     stiffness(i, j) += gradient * values.shape_grad(j, q) * values.JxW(q);
                 }
             });
    for (unsigned int row = 0; row < matrix.m(); ++row)
      for (auto entry = matrix.begin(row); entry != matrix.end(row); ++entry)
        entry->value() /= load(row);
  }

  std::vector<Point<spacedim>> nodes() const
  {
    std::vector<Point<spacedim>> points(dofs.n_dofs());
    DoFTools::map_dofs_to_support_points(mapping, dofs, points);
    return points;
  }

  Triangulation<dim, spacedim> mesh;
  FESystem<dim, spacedim> fe;
  const std::unique_ptr<Mapping<dim, spacedim>> own_mapping;
  const Mapping<dim, spacedim> &mapping = *own_mapping;
  DoFHandler<dim, spacedim> dofs{mesh};
  AffineConstraints<double> constraints;
  SparsityPattern pattern;
  SparseMatrix<double> matrix;
  Vector<double> load, solution;
};
} // namespace gallery
