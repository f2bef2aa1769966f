#pragma once

#include "base/messages.h"
#include "input/elements/field_table.h"
#include "input/readers/data_vector.h"
#include "input/readers/watched_mesh.h"

#include <deal.II/fe/fe.h>

namespace dealii_raycast::detail
{
using Meanings = std::vector<dealii::DataComponentInterpretation::DataComponentInterpretation>;

/// The arguments of any add_data_vector().
template <int dim, int spacedim>
struct VectorCall
{
  const dealii::DoFHandler<dim, spacedim> *dof_handler;
  const VectorBlocks &blocks;
  std::vector<std::string> names;
  bool one_name_for_all;
  VectorKind kind;
  Meanings meanings;
  const dealii::DataPostprocessor<spacedim> *postprocessor;
};

inline std::vector<DeclaredComponent> declare(const std::vector<std::string> &names,
                                              const Meanings &meanings)
{
  namespace interpretation = dealii::DataComponentInterpretation;
  if (!meanings.empty() && meanings.size() != names.size())
    throw Error("The field \"" + names.front() + "\" has " + std::to_string(names.size()) +
                " components, but " + std::to_string(meanings.size()) +
                " DataComponentInterpretations. Give one for each component, or none.");
  std::vector<DeclaredComponent> components;
  for (std::size_t c = 0; c < names.size(); ++c)
  {
    const auto meaning = meanings.empty() ? interpretation::component_is_scalar : meanings[c];
    components.push_back({names[c], meaning == interpretation::component_is_scalar           ? 0U
                                    : meaning == interpretation::component_is_part_of_vector ? 1U
                                                                                             : 2U});
  }
  return components;
}

/// @p names, or one made from the single name for each component.
inline std::vector<std::string> component_names(const std::vector<std::string> &names,
                                                bool one_name_for_all, unsigned int n_components)
{
  if (names.size() == n_components)
    return names;
  if (!one_name_for_all)
    throw Error("add_data_vector() was given " + std::to_string(names.size()) + " names (" +
                listed(names) + ") for a field with " + std::to_string(n_components) +
                " components. Give one for each.");
  std::vector<std::string> numbered;
  for (unsigned int c = 0; c < n_components; ++c)
    numbered.push_back(names.front() + '_' + std::to_string(c));
  return numbered;
}

/// Whether a vector that passed the checks of its size on each rank holds one value a cell. Ranks
/// know different numbers of active cells, so one alone cannot tell. Collective.
inline bool agree_on_cell_data(bool fits_dofs, bool fits_cells, bool is_complex,
                               const std::string &name, const Team &team)
{
  std::array<double, 4> any = {double(!fits_dofs), double(!fits_cells), double(is_complex),
                               double(!is_complex)};
  team.max(any);
  const bool on_dofs = any[0] == 0, on_cells = any[1] == 0;
  if (on_dofs && on_cells)
    throw Error("The vector for \"" + name +
                "\" could hold one value for each cell or for each degree of freedom, since there "
                "are as many of both. Pass type_cell_data or type_dof_data.");
  if ((!on_dofs && !on_cells) || any[2] == any[3])
    throw Error("The ranks passed vectors of different kinds or sizes for \"" + name +
                "\". All must make the same call of add_data_vector().");
  return on_cells;
}

/// Whether the vector fits the degrees of freedom, and the cells. Throws if it fits neither.
template <int dim, int spacedim>
std::pair<bool, bool> check_size(const dealii::Triangulation<dim, spacedim> &mesh,
                                 const dealii::DoFHandler<dim, spacedim> *dof_handler,
                                 const VectorBlocks &blocks, VectorKind kind,
                                 const std::string &name)
{
  std::uint64_t size = 0;
  for (const VectorBlock &block : blocks)
    size += block.size;
  const bool has_dofs = dof_handler != nullptr && dof_handler->get_fe_collection().size() > 0;
  const bool fits_dofs = !kind.on_cells && has_dofs && size == dof_handler->n_dofs();
  const bool fits_cells = !kind.on_dofs && size == mesh.n_active_cells();
  if (fits_dofs || fits_cells)
    return {fits_dofs, fits_cells};

  const std::string dofs =
      has_dofs
          ? "the DoFHandler has " + std::to_string(dof_handler->n_dofs()) + " degrees of freedom"
      : dof_handler != nullptr ? "distribute_dofs() has not been called"
                               : "attach_dof_handler() has not been called";
  const std::string cells =
      "the triangulation has " + std::to_string(mesh.n_active_cells()) + " active cells";
  throw Error("The vector for \"" + name + "\" has size " + std::to_string(size) + ", but " +
              (kind.on_dofs    ? dofs
               : kind.on_cells ? cells
                               : dofs + " and " + cells) +
              ". Pass a vector that belongs to the present mesh.");
}

/// Whether the vector fits the degrees of freedom, and the cells. Completes @p call with what its
/// postprocessor says.
template <int dim, int spacedim>
std::pair<bool, bool> check_call(VectorCall<dim, spacedim> &call,
                                 const dealii::Triangulation<dim, spacedim> *mesh)
{
  check_mesh(mesh);
  if (call.postprocessor != nullptr)
  {
    call.names = call.postprocessor->get_names();
    call.meanings = call.postprocessor->get_data_component_interpretation();
  }
  if (call.names.empty())
    throw Error("add_data_vector() was given no names. Give one for each component.");
  if (call.dof_handler != nullptr && &call.dof_handler->get_triangulation() != mesh)
    throw Error("The DoFHandler for \"" + call.names.front() +
                "\" is on another triangulation than the attached one. Use one RaycastOut for "
                "each mesh.");
  return check_size(*mesh, call.dof_handler, call.blocks, call.kind, call.names.front());
}

/// Check a call, copy its vector, and add its names to @p fields. Collective; throws on all ranks
/// together.
template <int dim, int spacedim>
std::unique_ptr<DataVector<dim, spacedim>> take_in(VectorCall<dim, spacedim> call,
                                                   const dealii::Triangulation<dim, spacedim> *mesh,
                                                   FieldTable &fields, const Team &team)
{
  std::pair<bool, bool> fits;
  team.together([&] { fits = check_call(call, mesh); });
  const std::string &name = call.names.front();
  const bool is_complex = !call.blocks.empty() && call.blocks.front().is_complex;
  const bool on_cells = agree_on_cell_data(fits.first, fits.second, is_complex, name, team);

  std::unique_ptr<DataVector<dim, spacedim>> vector;
  team.together(
      [&]
      {
        vector = std::make_unique<DataVector<dim, spacedim>>(on_cells ? nullptr : call.dof_handler,
                                                             call.postprocessor);
        vector->name = name;
        vector->n_outputs = call.postprocessor != nullptr ? call.names.size()
                            : on_cells                    ? 1
                                       : call.dof_handler->get_fe(0).n_components();
        const auto names = component_names(call.names, call.one_name_for_all, vector->n_outputs);
        fields.add(declare(names, call.meanings), call.one_name_for_all ? name : "",
                   is_complex && call.postprocessor == nullptr, spacedim);
        if (on_cells)
          vector->values = copy_cell_values(*mesh, call.blocks, name);
        else
          vector->dof_fingerprint = fingerprint(*call.dof_handler);
      });
  if (!on_cells)
    vector->values = copy_dof_values(*call.dof_handler, call.blocks, name, team);
  return vector;
}
} // namespace dealii_raycast::detail
