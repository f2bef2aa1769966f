#include "input/readers/mapped_cells.h"

#include "input/readers/mapping_traits.h"
#include "input/readers/owned_cells.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/dofs/dof_accessor.h>

#include <algorithm>
#include <string>

namespace dealii_raycast::detail
{
namespace
{
/// For mappings that are not polynomials, unless the user sets another.
constexpr unsigned int default_mapping_degree = 4;

template <int dim, int spacedim, typename ReferenceCell>
const dealii::Mapping<dim, spacedim> &linear_mapping_on(const ReferenceCell &reference_cell)
{
#if DEAL_II_VERSION_GTE(9, 8, 0)
  return reference_cell.template get_default_linear_mapping<spacedim>();
#else
  return reference_cell.template get_default_linear_mapping<dim, spacedim>();
#endif
}

/// The list of a fully distributed mesh can lack kinds of cell that this rank has.
template <int dim, int spacedim>
auto reference_cells_of(const dealii::Triangulation<dim, spacedim> &triangulation)
{
  auto kinds = triangulation.get_reference_cells();
  using FullyDistributed = dealii::parallel::fullydistributed::Triangulation<dim, spacedim>;
  if (dynamic_cast<const FullyDistributed *>(&triangulation) != nullptr &&
      triangulation.n_levels() > 0)
    for (const auto &cell : triangulation.cell_iterators_on_level(0))
      if (std::find(kinds.begin(), kinds.end(), cell->reference_cell()) == kinds.end())
        kinds.push_back(cell->reference_cell());
  return kinds;
}

/// The active FE index chooses among several mappings. Without one, the kind of the cell does.
template <int dim, int spacedim>
unsigned int mapping_index_of(std::uint32_t cell, const MeshDescription<dim, spacedim> &description,
                              const MappedCells<dim, spacedim> &cells)
{
  const auto suits = [&](const auto *mapping)
  { return mapping->is_compatible_with(cells[cell].reference_cell()); };
  const auto &mappings = cells.mappings;
  std::size_t index = std::find_if(mappings.begin(), mappings.end(), suits) - mappings.begin();
  if (description.mappings.size() > 1 && description.dof_handler != nullptr)
  {
    index = cells.dof_cell(cell, *description.dof_handler)->active_fe_index();
    if (index >= mappings.size())
      throw Error("A cell has the active FE index " + std::to_string(index) +
                  ", but the hp::MappingCollection has " + std::to_string(mappings.size()) +
                  " mappings. Give it one for each element, or just one.");
  }
  if (index == mappings.size() || !suits(mappings[index]))
    throw Error(
        "The mapping does not suit the cells of the kind \"" +
        cells[cell].reference_cell().to_string() +
        "\". Triangles, tetrahedra, wedges and pyramids need a MappingFE, and a mixed mesh needs "
        "an hp::MappingCollection. Without any mapping, the cells are drawn straight.");
  return index;
}

template <int dim, int spacedim>
void choose_mappings(const MeshDescription<dim, spacedim> &description,
                     MappedCells<dim, spacedim> &cells)
{
  const auto kinds = reference_cells_of(*description.triangulation);
  cells.has_only_cubes = kinds.size() == 1 && kinds[0].is_hyper_cube();
  cells.mappings = description.mappings;
  if (cells.mappings.empty())
    for (const auto &reference_cell : kinds)
      cells.mappings.push_back(&linear_mapping_on<dim, spacedim>(reference_cell));
  for (const auto *mapping : cells.mappings)
  {
    unsigned int degree = polynomial_degree(*mapping);
    if (degree == 0)
      degree = description.interpolation_degree > 0 ? description.interpolation_degree
                                                    : default_mapping_degree;
    cells.mapping_degree = std::max(cells.mapping_degree, std::min(degree, max_degree));
  }

  if (cells.mappings.size() > 1 || kinds.size() > 1)
    for (std::uint32_t cell = 0; cell < cells.addresses.size(); ++cell)
      cells.mapping_indices.push_back(mapping_index_of(cell, description, cells));
  else if (!cells.addresses.empty())
    mapping_index_of(0, description, cells);
}

template <int dim, int spacedim>
void select_patches(const std::function<bool(unsigned int)> &has_patch,
                    MappedCells<dim, spacedim> &cells)
{
  for (std::uint32_t cell = 0; cell < cells.addresses.size(); ++cell)
    if (!has_patch(cells[cell].active_cell_index()))
    {
      cells.selection.resize(cells.addresses.size(), 1);
      cells.selection[cell] = 0;
    }
}
} // namespace

template <int dim, int spacedim>
std::shared_ptr<const MappedCells<dim, spacedim>>
find_mapped_cells(const MeshDescription<dim, spacedim> &description)
{
  auto cells = std::make_shared<MappedCells<dim, spacedim>>();
  cells->triangulation = description.triangulation;

  OwnedCellSearch<dim, spacedim>(description, *cells).run();
  choose_mappings(description, *cells);
  if (description.has_patch)
    select_patches(description.has_patch, *cells);
  return cells;
}

// NOLINTBEGIN(bugprone-macro-parentheses): these arguments are those of templates.
#define INSTANTIATE(dim, spacedim)                                                                 \
  template std::shared_ptr<const MappedCells<dim, spacedim>> find_mapped_cells(                    \
      const MeshDescription<dim, spacedim> &);
RAYCAST_FOR_ALL_DIMENSIONS(INSTANTIATE)
#undef INSTANTIATE
// NOLINTEND(bugprone-macro-parentheses)
} // namespace dealii_raycast::detail
