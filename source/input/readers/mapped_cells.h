#pragma once

#include "input/elements/readers.h"
#include "input/readers/reference_cells.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace dealii_raycast::detail
{
struct CellAddress
{
  int level, index;
};

/// The cells that this rank owns, with their mappings.
template <int dim, int spacedim>
struct MappedCells
{
  using Cell = dealii::CellAccessor<dim, spacedim>;
  using DoFCell = typename dealii::DoFHandler<dim, spacedim>::active_cell_iterator;

  const dealii::Triangulation<dim, spacedim> *triangulation = nullptr;
  LargeVector<CellAddress> addresses; ///< In the forest's order, or else depth first.
  LargeVector<std::uint8_t> selection;

  std::vector<const dealii::Mapping<dim, spacedim> *> mappings;
  std::vector<unsigned int> mapping_indices; ///< For each cell, if there are several mappings.
  unsigned int mapping_degree = 1;           ///< The highest of all.
  bool has_only_cubes = true;

  CellKind kind(std::uint32_t cell) const
  {
    return has_only_cubes ? CellKind() : kind_of((*this)[cell].reference_cell());
  }

  Cell operator[](std::uint32_t cell) const
  {
    return Cell(triangulation, addresses[cell].level, addresses[cell].index);
  }
  typename dealii::Triangulation<dim, spacedim>::cell_iterator iterator(std::uint32_t cell) const
  {
    return {triangulation, addresses[cell].level, addresses[cell].index};
  }
  DoFCell dof_cell(std::uint32_t cell, const dealii::DoFHandler<dim, spacedim> &dof_handler) const
  {
    return {triangulation, addresses[cell].level, addresses[cell].index, &dof_handler};
  }
  unsigned int mapping_index(std::uint32_t cell) const
  {
    return mapping_indices.empty() ? 0 : mapping_indices[cell];
  }
};

/// What the user said about the mesh, for one frame.
template <int dim, int spacedim>
struct MeshDescription
{
  using Triangulation = dealii::Triangulation<dim, spacedim>;
  using Iterator = typename Triangulation::cell_iterator;

  const Triangulation *triangulation = nullptr;
  std::vector<const dealii::Mapping<dim, spacedim> *> mappings; ///< None for the linear one.

  /// Its active FE indices choose among several mappings. May be null.
  const dealii::DoFHandler<dim, spacedim> *dof_handler = nullptr;

  std::function<Iterator(const Triangulation &)> first_cell; ///< Empty to draw all cells.
  std::function<Iterator(const Triangulation &, const Iterator &)> next_cell;
  unsigned int interpolation_degree = 0;

  /// If it is set, the cells for which it is false are not drawn either. It gets an active cell
  /// index.
  std::function<bool(unsigned int)> has_patch = {};
};

template <int dim, int spacedim>
std::shared_ptr<const MappedCells<dim, spacedim>>
find_mapped_cells(const MeshDescription<dim, spacedim> &description);

template <int dim, int spacedim>
std::unique_ptr<MeshReader>
make_mesh_reader(std::shared_ptr<const MappedCells<dim, spacedim>> cells);

/// Call @p visit for each active cell of one level. This costs a fraction of an iterator's walk.
template <int dim, int spacedim, typename Visitor>
void for_active_cells(const dealii::Triangulation<dim, spacedim> &triangulation, unsigned int level,
                      const Visitor &visit, int stride = 1)
{
  const int n = static_cast<int>(triangulation.n_raw_cells(level));
  for (int index = 0; index < n; index += stride)
  {
    const dealii::CellAccessor<dim, spacedim> cell(&triangulation, level, index);
    if (cell.used() && cell.is_active())
      visit(cell);
  }
}
} // namespace dealii_raycast::detail
