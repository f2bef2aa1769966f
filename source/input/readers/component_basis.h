#pragma once

#include "base/error.h"
#include "input/elements/readers.h"
#include "input/readers/reference_cells.h"

#include <deal.II/fe/fe.h>
#include <deal.II/fe/fe_poly.h>
#include <deal.II/fe/fe_system.h>

#include <optional>

namespace dealii_raycast::detail
{
/// How one component of an element follows from a cell's degrees of freedom.
struct ComponentBasis
{
  enum class Kind
  {
    hole,
    lagrange, ///< Values on a tensor grid, which `dofs` lists in lexicographic order.
    matrix,   ///< Other shape functions that are the same on all cells.
    mapped    ///< Shape functions that depend on the cell, and need FEValues.
  };

  Kind kind = Kind::mapped;
  Fidelity fidelity = Fidelity::exact;
  unsigned int degree = 0;
  std::vector<unsigned int> dofs;
  std::optional<BasisChange> to_lobatto; ///< For a grid of other nodes.
  std::vector<double> matrix;            ///< For each Gauss-Lobatto node, a weight for each dof.
};

/// The element, itself no system, that a component comes from.
template <int dim, int spacedim>
const dealii::FiniteElement<dim, spacedim> &base_of(const dealii::FiniteElement<dim, spacedim> &fe,
                                                    unsigned int component)
{
  if (dynamic_cast<const dealii::FESystem<dim, spacedim> *>(&fe) == nullptr)
    return fe;
  const auto [base, within] = fe.component_to_base_index(component);
  return base_of(fe.base_element(base), within);
}

/// Whether the element is scalar, and its shape functions live on the reference cell.
template <int dim, int spacedim>
bool is_unmapped(const dealii::FiniteElement<dim, spacedim> &base)
{
  const auto *polynomial = dynamic_cast<const dealii::FE_Poly<dim, spacedim> *>(&base);
  return polynomial != nullptr && base.n_components() == 1 &&
         polynomial->requires_update_flags(dealii::update_values) == dealii::update_values;
}

/// Succeeds if @p base is a Lagrange element on a tensor grid.
template <int dim, int spacedim>
bool try_lagrange(const dealii::FiniteElement<dim, spacedim> &base, ComponentBasis &basis)
{
  // Nodes differ by rounding alone, while the shape functions of a high degree lose more digits.
  constexpr double same_node = 1e-13, same_value = 1e-8;
  const unsigned int n = base.degree + 1;
  if (!base.has_support_points() || base.n_dofs_per_cell() != n_coefficients(dim, base.degree))
    return false;
  const std::vector<dealii::Point<dim>> &points = base.get_unit_support_points();

  std::vector<double> nodes;
  const auto position = [&nodes](double x) -> unsigned int
  {
    return std::find_if(nodes.begin(), nodes.end(),
                        [x](double node) { return std::abs(node - x) < same_node; }) -
           nodes.begin();
  };
  for (const dealii::Point<dim> &point : points)
    for (unsigned int d = 0; d < dim; ++d)
      if (position(point[d]) == nodes.size())
        nodes.push_back(point[d]);
  if (nodes.size() != n)
    return false;
  std::sort(nodes.begin(), nodes.end());

  std::vector<unsigned int> ordered(points.size());
  for (unsigned int i = 0; i < points.size(); ++i)
  {
    if (std::abs(base.shape_value(i, points[i]) - 1) > same_value)
      return false;
    unsigned int lexicographic = 0;
    for (unsigned int d = dim; d-- > 0;)
      lexicographic = lexicographic * n + position(points[i][d]);
    ordered[lexicographic] = basis.dofs[i];
  }

  basis.kind = ComponentBasis::Kind::lagrange;
  basis.dofs = std::move(ordered);
  const std::vector<double> &lobatto = lobatto_nodes(base.degree);
  if (!std::equal(nodes.begin(), nodes.end(), lobatto.begin(),
                  [](double a, double b) { return std::abs(a - b) < same_node; }))
    basis.to_lobatto = interpolation(nodes, lobatto);
  return true;
}

template <int dim, int spacedim>
ComponentBasis analyse_component(const dealii::FiniteElement<dim, spacedim> &fe,
                                 unsigned int component, unsigned int interpolation_degree)
{
  ComponentBasis basis;
  const dealii::FiniteElement<dim, spacedim> &base = base_of(fe, component);
  const std::string name = base.get_name();
  if (name.rfind("FE_Face", 0) == 0 || name.rfind("FE_Trace", 0) == 0)
    throw Error("The element " + name +
                " has values on faces alone, and cannot be drawn on the cells. Give it to a "
                "DataOutFaces, and that to attach_data_out().");
  if (base.n_dofs_per_cell() == 0)
    basis.kind = ComponentBasis::Kind::hole;
  if (base.n_dofs_per_cell() == 0 || !is_unmapped(base))
    return basis;

  basis.dofs.resize(base.n_dofs_per_cell());
  for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
    if (fe.is_primitive(i) && fe.system_to_component_index(i).first == component)
      basis.dofs[fe.system_to_component_index(i).second] = i;

  // The degree that such an element states is not that of its bubbles.
  const CellKind kind = kind_of(base.reference_cell());
  const bool has_bubbles = name.rfind("FE_SimplexP_Bubbles", 0) == 0 && base.degree > 1;
  basis.degree = has_bubbles ? std::max<unsigned int>(base.degree, dim + 1) : base.degree;
  const bool piecewise = base.degree > 1 && name.rfind("FE_Q_iso_Q1", 0) == 0;
  if (piecewise || base.degree > max_degree)
  {
    basis.fidelity = Fidelity::interpolated;
    basis.degree = piecewise && interpolation_degree > 0 ? interpolation_degree
                                                         : std::min(2 * base.degree, max_degree);
  }
  else if (kind == CellKind::cube && try_lagrange(base, basis))
    return basis;

  basis.kind = ComponentBasis::Kind::matrix;
  const dealii::Quadrature<dim> nodes = quadrature_at<dim>(lobatto_points(kind, dim, basis.degree));
  for (const dealii::Point<dim> &node : nodes.get_points())
    for (unsigned int i = 0; i < base.n_dofs_per_cell(); ++i)
      basis.matrix.push_back(base.shape_value(i, node));
  return basis;
}
} // namespace dealii_raycast::detail
