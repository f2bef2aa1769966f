#pragma once

#include "base/error.h"
#include "input/readers/cell_keys.h"
#include "input/readers/mapped_cells.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace dealii_raycast::detail
{
template <int dim, int spacedim>
const dealii::parallel::distributed::Triangulation<dim, spacedim> *
with_forest(const dealii::Triangulation<dim, spacedim> &triangulation)
{
  return dynamic_cast<const dealii::parallel::distributed::Triangulation<dim, spacedim> *>(
      &triangulation);
}

/// Lists the cells that this rank owns, and which of them the user selected.
template <int dim, int spacedim>
class OwnedCellSearch
{
public:
  OwnedCellSearch(const MeshDescription<dim, spacedim> &description,
                  MappedCells<dim, spacedim> &result)
      : triangulation(*description.triangulation),
        subdomain(triangulation.locally_owned_subdomain()), result(result)
  {
    if (description.first_cell)
      mark_selection(description);
  }

  void run()
  {
    if constexpr (dim > 1)
      if (const auto *distributed = with_forest(triangulation))
      {
        const auto &forest = *distributed->get_p4est();
        const auto &roots = distributed->get_p4est_tree_to_coarse_cell_permutation();
        result.addresses.reserve(forest.local_num_quadrants);
        for (auto tree = forest.first_local_tree; tree <= forest.last_local_tree; ++tree)
          descend({0, static_cast<int>(roots[tree])}, false);
        if (result.addresses.size() != static_cast<std::size_t>(forest.local_num_quadrants))
          throw Error("The triangulation's locally owned cells are not those of its forest. Do not "
                      "set the subdomain ids of a parallel::distributed::Triangulation.");
        return;
      }
    result.addresses.reserve(triangulation.n_active_cells());
    for (const auto &root : triangulation.cell_iterators_on_level(0))
      descend({0, root->index()}, false);
  }

private:
  static constexpr std::uint8_t listed = 1, above_listed = 2;

  void mark_selection(const MeshDescription<dim, spacedim> &description)
  {
    for (unsigned int level = 0; level < triangulation.n_levels(); ++level)
      marks.emplace_back(triangulation.n_raw_cells(level));
    for (auto cell = description.first_cell(triangulation);
         cell.state() == dealii::IteratorState::valid;
         cell = description.next_cell(triangulation, cell))
    {
      if (&cell->get_triangulation() != &triangulation)
        throw Error("The cell selection lists a cell of another triangulation. Use the one that "
                    "its functions are given.");
      std::uint8_t &mark = marks[cell->level()][cell->index()];
      if ((mark & listed) != 0)
        throw Error("The cell selection lists the cell " + cell->id().to_string() +
                    " twice, and may never end. Its next_cell function must reach end().");
      mark |= listed;
      for (auto ancestor = cell; ancestor->level() > 0;)
      {
        ancestor = ancestor->parent();
        std::uint8_t &above = marks[ancestor->level()][ancestor->index()];
        if ((std::exchange(above, above | above_listed) & above_listed) != 0)
          break;
      }
    }
  }

  /// A listed cell stands for its descendants, unless some of those are listed themselves.
  void descend(CellAddress address, bool selected)
  {
    const dealii::CellAccessor<dim, spacedim> cell(&triangulation, address.level, address.index);
    selected = selected || (!marks.empty() && marks[address.level][address.index] == listed);
    if (cell.has_children())
      for (unsigned int child = 0, n = cell.n_children(); child < n; ++child)
        descend({address.level + 1, cell.child_index(child)}, selected);
    else if (subdomain == dealii::numbers::invalid_subdomain_id || cell.subdomain_id() == subdomain)
    {
      result.addresses.push_back(address);
      if (!marks.empty())
        result.selection.push_back(selected ? 1 : 0);
    }
  }

  const dealii::Triangulation<dim, spacedim> &triangulation;
  dealii::types::subdomain_id subdomain;
  MappedCells<dim, spacedim> &result;
  std::vector<std::vector<std::uint8_t>> marks;
};

/// Names deal.II's active cells as the numerics do. Its table is made when it is first needed.
template <int dim, int spacedim>
class CellDirectory
{
public:
  explicit CellDirectory(const MappedCells<dim, spacedim> &cells) : cells(cells) {}

  /// The cell must not be artificial.
  KnownCell operator()(const dealii::CellAccessor<dim, spacedim> &cell)
  {
    if (!cell.is_locally_owned())
      return {false, 0, cell.subdomain_id(), key_of<dim>(cell.id())};
    if (positions.empty())
    {
      positions.resize(cells.triangulation->n_active_cells());
      for (std::uint32_t i = 0; i < cells.addresses.size(); ++i)
        positions[cells[i].active_cell_index()] = i;
    }
    return {true, positions[cell.active_cell_index()]};
  }

private:
  const MappedCells<dim, spacedim> &cells;
  LargeVector<std::uint32_t> positions;
};
} // namespace dealii_raycast::detail
