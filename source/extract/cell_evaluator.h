#pragma once

#include "base/error.h"
#include "extract/lobatto_quadrature.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <numeric>

namespace dealii_raycast::detail
{
/// Evaluates one element under one mapping through FEValues, at the Gauss-Lobatto nodes of a
/// degree, and applies the postprocessor if there is one. As in DataOut, a complex field counts as
/// its real components followed by its imaginary ones.
template <int dim, int spacedim>
class CellEvaluator
{
public:
  using Postprocessor = dealii::DataPostprocessor<spacedim>;
  using Cell = typename dealii::DoFHandler<dim, spacedim>::active_cell_iterator;

  CellEvaluator(const dealii::Mapping<dim, spacedim> &mapping,
                const dealii::FiniteElement<dim, spacedim> &fe, unsigned int degree,
                unsigned int n_parts, const Postprocessor *postprocessor, unsigned int n_outputs)
      : postprocessor(postprocessor), flags(flags_of(postprocessor)), node_degree(degree),
        fe_values(mapping, fe, lobatto_quadrature<dim>(degree), flags),
        dof_values(n_parts * fe.n_dofs_per_cell()), all_dofs(dof_values.size())
  {
    std::iota(all_dofs.begin(), all_dofs.end(), 0);
    const unsigned int n = fe_values.n_quadrature_points, n_inputs = n_parts * fe.n_components();
    is_scalar = postprocessor != nullptr && n_inputs == 1;
    if (is_scalar)
    {
      scalar.solution_values.resize(n);
      scalar.solution_gradients.resize(n);
      scalar.solution_hessians.resize(n);
    }
    else
      allocate(system, n_inputs);
    if (n_parts > 1)
      allocate(one_part, fe.n_components());
    if (postprocessor != nullptr)
      outputs.assign(n, dealii::Vector<double>(n_outputs));
  }

  /// The cell's degrees of freedom, part after part. The caller fills them before evaluate().
  double *coefficients() { return dof_values.begin(); }

  void evaluate(const Cell &cell)
  {
    fe_values.reinit(cell);
    // No cell may see what was written for another, or the picture would follow the partition.
    for (dealii::Vector<double> &output : outputs)
      std::fill(output.begin(), output.end(), 0.0);
    if (is_scalar)
    {
      evaluate_part(0, scalar.solution_values, scalar.solution_gradients, scalar.solution_hessians);
      describe(cell, scalar);
      postprocessor->evaluate_scalar_field(scalar, outputs);
      return;
    }
    if (one_part.solution_values.empty())
      evaluate_part(0, system);
    else
      evaluate_both_parts();
    describe(cell, system);
    if (postprocessor != nullptr)
      postprocessor->evaluate_vector_field(system, outputs);
  }

  void read(unsigned int component, NodalPolynomial &result) const
  {
    const auto &nodes = postprocessor != nullptr ? outputs : system.solution_values;
    const auto too_short = [component](const auto &node) { return node.size() <= component; };
    if (nodes.size() != fe_values.n_quadrature_points ||
        std::any_of(nodes.begin(), nodes.end(), too_short))
      throw Error("A DataPostprocessor changed the size of its output. It must write one number "
                  "for each of its names at each point.");
    double *value = result.reset(node_degree);
    for (const dealii::Vector<double> &node : nodes)
      *value++ = node[component];
  }

private:
  using SystemInputs = dealii::DataPostprocessorInputs::Vector<spacedim>;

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

  void allocate(SystemInputs &inputs, unsigned int n_components) const
  {
    const unsigned int n = fe_values.n_quadrature_points;
    inputs.solution_values.assign(n, dealii::Vector<double>(n_components));
    inputs.solution_gradients.assign(n, std::vector<dealii::Tensor<1, spacedim>>(n_components));
    inputs.solution_hessians.assign(n, std::vector<dealii::Tensor<2, spacedim>>(n_components));
  }

  template <typename Values, typename Gradients, typename Hessians>
  void evaluate_part(std::size_t part, Values &values, Gradients &&gradients, Hessians &&hessians)
  {
    const dealii::ArrayView<const dealii::types::global_dof_index> dofs(
        &all_dofs[part * fe_values.dofs_per_cell], fe_values.dofs_per_cell);
    if ((flags & dealii::update_values) != 0)
      fe_values.get_function_values(dof_values, dofs, values);
    if ((flags & dealii::update_gradients) != 0)
      fe_values.get_function_gradients(dof_values, dofs, gradients);
    if ((flags & dealii::update_hessians) != 0)
      fe_values.get_function_hessians(dof_values, dofs, hessians);
  }

  void evaluate_part(std::size_t part, SystemInputs &inputs)
  {
    evaluate_part(part, inputs.solution_values, dealii::make_array_view(inputs.solution_gradients),
                  dealii::make_array_view(inputs.solution_hessians));
  }

  /// FEValues offers to take both parts in one call, but in deal.II 9.4 then reads out of bounds.
  void evaluate_both_parts()
  {
    const unsigned int n = fe_values.get_fe().n_components();
    for (unsigned int part = 0; part < 2; ++part)
    {
      evaluate_part(part, one_part);
      for (unsigned int q = 0; q < fe_values.n_quadrature_points; ++q)
        for (unsigned int c = 0; c < n; ++c)
        {
          system.solution_values[q][part * n + c] = one_part.solution_values[q][c];
          system.solution_gradients[q][part * n + c] = one_part.solution_gradients[q][c];
          system.solution_hessians[q][part * n + c] = one_part.solution_hessians[q][c];
        }
    }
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
  unsigned int node_degree;
  bool is_scalar = false;
  dealii::FEValues<dim, spacedim> fe_values;
  dealii::Vector<double> dof_values;
  std::vector<dealii::types::global_dof_index> all_dofs;
  dealii::DataPostprocessorInputs::Scalar<spacedim> scalar;
  SystemInputs system;
  SystemInputs one_part; ///< Empty unless the field is complex.
  std::vector<dealii::Vector<double>> outputs;
};
} // namespace dealii_raycast::detail
