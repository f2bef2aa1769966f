#pragma once

#include "base/error.h"
#include "input/readers/reference_cells.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/data_postprocessor.h>

namespace dealii_raycast::detail
{
/// Evaluates one element under one mapping through FEValues, at the CellNodes of a degree, and
/// applies the postprocessor if there is one. As in DataOut, a complex field counts as its real
/// components followed by its imaginary ones.
template <int dim, int spacedim>
class CellEvaluator
{
public:
  using Postprocessor = dealii::DataPostprocessor<spacedim>;
  using Cell = typename dealii::DoFHandler<dim, spacedim>::active_cell_iterator;

  CellEvaluator(const dealii::Mapping<dim, spacedim> &mapping,
                const dealii::FiniteElement<dim, spacedim> &fe, unsigned int degree,
                unsigned int n_parts, const Postprocessor *postprocessor, unsigned int n_outputs)
      : postprocessor(postprocessor), flags(flags_of(postprocessor)),
        cell_nodes(CellNodes::of(kind_of(fe.reference_cell()), dim, degree)),
        fe_values(mapping, fe, quadrature_of<dim>(kind_of(fe.reference_cell()), cell_nodes), flags),
        dof_values(n_parts * fe.n_dofs_per_cell())
  {
    const unsigned int n = fe_values.n_quadrature_points, n_inputs = n_parts * fe.n_components();
    system.solution_values.assign(n, dealii::Vector<double>(n_inputs));
    system.solution_gradients.assign(n, std::vector<dealii::Tensor<1, spacedim>>(n_inputs));
    system.solution_hessians.assign(n, std::vector<dealii::Tensor<2, spacedim>>(n_inputs));
    if (postprocessor != nullptr)
      outputs.assign(n, dealii::Vector<double>(n_outputs));
  }

  /// The cell's degrees of freedom, part after part. The caller fills them before evaluate().
  double *coefficients() { return dof_values.data(); }

  void evaluate(const Cell &cell)
  {
    fe_values.reinit(cell);
    if ((flags & dealii::update_values) != 0)
      sum_up(system.solution_values,
             [this](auto... at) { return fe_values.shape_value_component(at...); });
    if ((flags & dealii::update_gradients) != 0)
      sum_up(system.solution_gradients,
             [this](auto... at) { return fe_values.shape_grad_component(at...); });
    if ((flags & dealii::update_hessians) != 0)
      sum_up(system.solution_hessians,
             [this](auto... at) { return fe_values.shape_hessian_component(at...); });
    if (postprocessor != nullptr)
      postprocess(cell);
  }

  void read(unsigned int component, NodalPolynomial &result)
  {
    const auto &nodes = postprocessor != nullptr ? outputs : system.solution_values;
    const auto too_short = [component](const auto &node) { return node.size() <= component; };
    if (nodes.size() != fe_values.n_quadrature_points ||
        std::any_of(nodes.begin(), nodes.end(), too_short))
      throw Error("A DataPostprocessor changed the size of its output. It must write one number "
                  "for each of its names at each point.");
    at_nodes.clear();
    for (const dealii::Vector<double> &node : nodes)
      at_nodes.push_back(node[component]);
    cell_nodes.interpolate(at_nodes.data(), 1, result);
  }

private:
  static dealii::UpdateFlags flags_of(const Postprocessor *postprocessor)
  {
    if (postprocessor == nullptr)
      return dealii::update_values;
    const dealii::UpdateFlags flags = postprocessor->get_needed_update_flags();
    if (dim == spacedim && (flags & dealii::update_normal_vectors) != 0)
      throw Error("The DataPostprocessor for \"" + postprocessor->get_names().front() +
                  "\" asks for normal vectors, which cells do not have. Leave "
                  "update_normal_vectors out of its flags.");
    return flags;
  }

  /// FEValues can do this for a cell's own coefficients too, but in deal.II 9.4 those functions
  /// abort on scalar Hessians, and read out of bounds when given two parts.
  template <typename Nodes, typename Shape>
  void sum_up(Nodes &nodes, const Shape &shape) const
  {
    for (auto &node : nodes)
      std::fill(node.begin(), node.end(), decltype(shape(0U, 0U, 0U))());
    const dealii::FiniteElement<dim, spacedim> &fe = fe_values.get_fe();
    for (unsigned int k = 0; k < dof_values.size(); ++k)
    {
      const unsigned int i = k % fe.n_dofs_per_cell();
      const unsigned int first = k / fe.n_dofs_per_cell() * fe.n_components();
      for (unsigned int c = 0; c < fe.n_components(); ++c)
        if (fe.get_nonzero_components(i)[c])
          for (unsigned int q = 0; q < nodes.size(); ++q)
            nodes[q][first + c] += dof_values[k] * shape(i, q, c);
    }
  }

  void postprocess(const Cell &cell)
  {
    // No cell may see what was written for another, or the picture would follow the partition.
    for (dealii::Vector<double> &output : outputs)
      std::fill(output.begin(), output.end(), 0.0);
    if (system.solution_values.front().size() > 1)
    {
      describe(cell, system);
      postprocessor->evaluate_vector_field(system, outputs);
      return;
    }
    const auto copy_only_component = [](const auto &nodes, auto &values)
    {
      values.clear();
      for (const auto &node : nodes)
        values.push_back(node[0]);
    };
    copy_only_component(system.solution_values, scalar.solution_values);
    copy_only_component(system.solution_gradients, scalar.solution_gradients);
    copy_only_component(system.solution_hessians, scalar.solution_hessians);
    describe(cell, scalar);
    postprocessor->evaluate_scalar_field(scalar, outputs);
  }

  template <typename Inputs>
  void describe(const Cell &cell, Inputs &inputs) const
  {
    if ((flags & dealii::update_quadrature_points) != 0)
      inputs.evaluation_points = fe_values.get_quadrature_points();
    if ((flags & dealii::update_normal_vectors) != 0)
      inputs.normals = fe_values.get_normal_vectors();
    inputs.template set_cell<dim>(cell);
  }

  const Postprocessor *postprocessor;
  dealii::UpdateFlags flags;
  const CellNodes &cell_nodes;
  dealii::FEValues<dim, spacedim> fe_values;
  std::vector<double> dof_values, at_nodes;
  dealii::DataPostprocessorInputs::Scalar<spacedim> scalar;
  dealii::DataPostprocessorInputs::Vector<spacedim> system;
  std::vector<dealii::Vector<double>> outputs;
};
} // namespace dealii_raycast::detail
