#include "input/readers/cell_evaluator.h"
#include "input/readers/component_basis.h"
#include "input/readers/data_vector.h"

#include <numeric>

namespace dealii_raycast::detail
{
namespace
{
[[noreturn]] void throw_missing_entry(const std::string &name)
{
  throw Error(
      "The degrees of freedom do not match the vector for \"" + name +
      "\". Call distribute_dofs() after the mesh changes, and add_data_vector() after that.");
}

template <int dim, int spacedim>
class CellValueSampler final : public FieldSampler
{
public:
  CellValueSampler(const LocalValues &values, const MappedCells<dim, spacedim> &cells)
      : values(values), cells(cells)
  {
  }

  Fidelity sample(std::uint32_t cell, unsigned int component, NodalPolynomial &result) override
  {
    *result.reset(0) = values.find(cells[cell].active_cell_index())[component];
    return Fidelity::exact;
  }

private:
  const LocalValues &values;
  const MappedCells<dim, spacedim> &cells;
};

template <int dim, int spacedim>
class DoFSampler final : public FieldSampler
{
public:
  DoFSampler(const DataVector<dim, spacedim> &vector, const MappedCells<dim, spacedim> &cells,
             unsigned int interpolation_degree)
      : vector(vector), cells(cells), dof_handler(*vector.dof_handler.get()),
        interpolation_degree(interpolation_degree),
        n_components(dof_handler.get_fe(0).n_components()),
        bases(dof_handler.get_fe_collection().size() * n_components),
        evaluators(dof_handler.get_fe_collection().size() * cells.mappings.size())
  {
  }

  Fidelity sample(std::uint32_t cell, unsigned int component, NodalPolynomial &result) override
  {
    if (cell != current)
      visit(cell);
    if (indices.empty())
      return Fidelity::hole;
    if (vector.postprocessor.get() != nullptr)
      return evaluate(component, result);

    const unsigned int part = component < n_components ? 0 : 1;
    const ComponentBasis &basis = basis_of(component - part * n_components);
    switch (basis.kind)
    {
    case ComponentBasis::Kind::hole:
      return Fidelity::hole;
    case ComponentBasis::Kind::mapped:
      return evaluate(component, result);
    case ComponentBasis::Kind::lagrange:
      gather(basis, part, result.reset(basis.degree));
      if (basis.to_lobatto)
        result.apply(*basis.to_lobatto);
      break;
    case ComponentBasis::Kind::matrix:
      multiply(basis, part, result);
      break;
    }
    return basis.fidelity;
  }

private:
  using Evaluator = CellEvaluator<dim, spacedim>;

  void visit(std::uint32_t cell)
  {
    const auto dof_cell = cells.dof_cell(cell, dof_handler);
    fe_index = dof_cell->active_fe_index();
    indices.resize(dof_handler.get_fe(fe_index).n_dofs_per_cell());
    dof_cell->get_dof_indices(indices);
    current = cell;
    evaluated = nullptr;
  }

  const ComponentBasis &basis_of(unsigned int component)
  {
    std::optional<ComponentBasis> &basis = bases[fe_index * n_components + component];
    if (!basis)
      basis = analyse_component(dof_handler.get_fe(fe_index), component, interpolation_degree);
    return *basis;
  }

  double entry(unsigned int dof, unsigned int part) const
  {
    const double *parts = vector.values.find(indices[dof]);
    if (parts == nullptr)
      throw_missing_entry(vector.name);
    return parts[part];
  }

  void gather(const ComponentBasis &basis, unsigned int part, double *values) const
  {
    for (const unsigned int dof : basis.dofs)
      *values++ = entry(dof, part);
  }

  void multiply(const ComponentBasis &basis, unsigned int part, NodalPolynomial &result)
  {
    gathered.resize(basis.dofs.size());
    gather(basis, part, gathered.data());
    result.reset(basis.degree);
    const double *row = basis.matrix.data();
    for (double &value : result.values())
    {
      value = std::inner_product(gathered.begin(), gathered.end(), row, 0.0);
      row += gathered.size();
    }
  }

  /// On affine cells, a vector element is exact from its own degree on.
  unsigned int evaluation_degree(const dealii::FiniteElement<dim, spacedim> &fe) const
  {
    if (interpolation_degree == 0)
      return std::max(fe.degree, cells.mapping_degree) + 1;
    return std::max(interpolation_degree, vector.postprocessor.get() != nullptr ? 1 : fe.degree);
  }

  Evaluator &evaluator()
  {
    const unsigned int m = cells.mapping_index(current);
    std::unique_ptr<Evaluator> &found = evaluators[fe_index * cells.mappings.size() + m];
    if (!found)
    {
      const dealii::FiniteElement<dim, spacedim> &fe = dof_handler.get_fe(fe_index);
      found = std::make_unique<Evaluator>(
          *cells.mappings[m], fe, std::min(evaluation_degree(fe), max_degree),
          vector.values.n_parts(), vector.postprocessor.get(), vector.n_outputs);
    }
    return *found;
  }

  Fidelity evaluate(unsigned int component, NodalPolynomial &result)
  {
    if (evaluated == nullptr)
    {
      Evaluator &chosen = evaluator();
      double *coefficient = chosen.coefficients();
      for (unsigned int part = 0; part < vector.values.n_parts(); ++part)
        for (unsigned int dof = 0; dof < indices.size(); ++dof)
          *coefficient++ = entry(dof, part);
      chosen.evaluate(cells.dof_cell(current, dof_handler));
      evaluated = &chosen;
    }
    evaluated->read(component, result);
    return Fidelity::interpolated;
  }

  const DataVector<dim, spacedim> &vector;
  const MappedCells<dim, spacedim> &cells;
  const dealii::DoFHandler<dim, spacedim> &dof_handler;
  unsigned int interpolation_degree;
  std::size_t n_components;
  std::vector<std::optional<ComponentBasis>> bases;   ///< By element and component.
  std::vector<std::unique_ptr<Evaluator>> evaluators; ///< By element and mapping.

  std::uint32_t current = std::numeric_limits<std::uint32_t>::max();
  unsigned int fe_index = 0;
  std::vector<dealii::types::global_dof_index> indices;
  std::vector<double> gathered;
  Evaluator *evaluated = nullptr; ///< Holds the current cell, if any does.
};

template <int dim, int spacedim>
class DataVectorReader final : public FieldReader
{
public:
  DataVectorReader(const DataVector<dim, spacedim> &vector,
                   std::shared_ptr<const MappedCells<dim, spacedim>> cells,
                   unsigned int interpolation_degree)
      : vector(vector), dof_handler(vector.dof_handler.get()), cells(std::move(cells)),
        interpolation_degree(interpolation_degree)
  {
  }

  std::unique_ptr<FieldSampler> make_sampler() const override
  {
    if (dof_handler == nullptr)
      return std::make_unique<CellValueSampler<dim, spacedim>>(vector.values, *cells);
    return std::make_unique<DoFSampler<dim, spacedim>>(vector, *cells, interpolation_degree);
  }

  bool all_finite() const override { return vector.values.all_finite(); }

  const LocalValues *nodal_values() const override
  {
    if (dof_handler == nullptr || is_costly() || dof_handler->get_fe_collection().size() > 1 ||
        dof_handler->get_fe(0).n_components() > 1)
      return nullptr;
    const ComponentBasis basis = analyse_component(dof_handler->get_fe(0), 0, interpolation_degree);
    return basis.kind == ComponentBasis::Kind::lagrange && !basis.to_lobatto ? &vector.values
                                                                             : nullptr;
  }

  bool is_costly() const override
  {
    if (dof_handler == nullptr)
      return false;
    const auto &elements = dof_handler->get_fe_collection();
    for (unsigned int i = 0; i < elements.size(); ++i)
      for (unsigned int c = 0; c < elements.n_components(); ++c)
        if (const auto &base = base_of(elements[i], c);
            base.n_dofs_per_cell() > 0 && !is_unmapped(base))
          return true;
    return vector.postprocessor.get() != nullptr;
  }

  bool may_jump(unsigned int component) const override
  {
    // FE_Q_DG0 claims the conformity of FE_Q.
    const auto is_broken = [](const dealii::FiniteElement<dim, spacedim> &base)
    {
      return base.n_dofs_per_cell() > 0 && (!base.conforms(dealii::FiniteElementData<dim>::H1) ||
                                            base.get_name().rfind("FE_Q_DG0", 0) == 0);
    };
    return dof_handler == nullptr || vector.postprocessor.get() != nullptr ||
           any_base(component, is_broken);
  }

  bool may_have_holes(unsigned int component) const override
  {
    return dof_handler != nullptr &&
           any_base(component, [](const auto &base) { return base.n_dofs_per_cell() == 0; });
  }

private:
  /// Whether the predicate holds for an element that the component can come from.
  template <typename Predicate>
  bool any_base(unsigned int component, const Predicate &predicate) const
  {
    const auto &elements = dof_handler->get_fe_collection();
    for (unsigned int i = 0; i < elements.size(); ++i)
      if (predicate(vector.postprocessor.get() != nullptr
                        ? elements[i]
                        : base_of(elements[i], component % elements.n_components())))
        return true;
    return false;
  }

  const DataVector<dim, spacedim> &vector;
  const dealii::DoFHandler<dim, spacedim> *dof_handler;
  std::shared_ptr<const MappedCells<dim, spacedim>> cells;
  unsigned int interpolation_degree;
};
} // namespace

template <int dim, int spacedim>
std::unique_ptr<FieldReader>
make_field_reader(const DataVector<dim, spacedim> &vector,
                  std::shared_ptr<const MappedCells<dim, spacedim>> cells,
                  unsigned int interpolation_degree)
{
  return std::make_unique<DataVectorReader<dim, spacedim>>(vector, std::move(cells),
                                                           interpolation_degree);
}

// NOLINTBEGIN(bugprone-macro-parentheses): these arguments are those of templates.
#define INSTANTIATE(dim, spacedim)                                                                 \
  template std::unique_ptr<FieldReader> make_field_reader(                                         \
      const DataVector<dim, spacedim> &, std::shared_ptr<const MappedCells<dim, spacedim>>,        \
      unsigned int);
RAYCAST_FOR_ALL_DIMENSIONS(INSTANTIATE)
#undef INSTANTIATE
// NOLINTEND(bugprone-macro-parentheses)
} // namespace dealii_raycast::detail
