#include "input/readers/data_vector.h"

#include "base/error.h"
#include "input/readers/reference_cells.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

namespace dealii_raycast::detail
{
namespace
{
using Index = dealii::types::global_dof_index;

void append_ranges(const dealii::IndexSet &set, std::uint64_t offset,
                   std::vector<IndexRange> &ranges)
{
  for (auto interval = set.begin_intervals(); interval != set.end_intervals(); ++interval)
  {
    const std::uint64_t begin = offset + *interval->begin(), end = begin + interval->n_elements();
    if (!ranges.empty() && ranges.back().end == begin)
      ranges.back().end = end;
    else
      ranges.push_back({begin, end});
  }
}

std::vector<IndexRange> stored_ranges(const VectorBlocks &blocks)
{
  std::vector<IndexRange> ranges;
  std::uint64_t offset = 0;
  for (const VectorBlock &block : blocks)
  {
    if (block.size > 0)
      append_ranges(block.stored(), offset, ranges);
    offset += block.size;
  }
  return ranges;
}

void require_stored(const std::vector<IndexRange> &needed, const VectorBlocks &blocks,
                    const std::string &name)
{
  const std::vector<IndexRange> stored = stored_ranges(blocks);
  auto holder = stored.begin();
  for (const IndexRange &range : needed)
  {
    while (holder != stored.end() && holder->end <= range.begin)
      ++holder;
    const bool starts = holder != stored.end() && holder->begin <= range.begin;
    if (!starts || holder->end < range.end)
      throw Error("The vector for \"" + name + "\" does not hold the entry " +
                  std::to_string(starts ? holder->end : range.begin) +
                  " on the rank that owns this degree of freedom. Partition it by the DoFHandler's "
                  "locally_owned_dofs(); for a serial mesh, copy it into a serial vector.");
  }
}

LocalValues read_ranges(const std::vector<IndexRange> &ranges, const VectorBlocks &blocks)
{
  constexpr std::size_t batch = 2048;
  LocalValues values(ranges, !blocks.empty() && blocks.front().is_complex ? 2 : 1);
  double *next = values.owned_values().data();
  std::vector<Index> indices;
  std::uint64_t offset = 0;
  for (const VectorBlock &block : blocks)
  {
    const auto flush = [&]
    {
      if (!indices.empty())
        block.read(indices, next);
      next += indices.size() * values.n_parts();
      indices.clear();
    };
    for (const IndexRange &range : ranges)
    {
      const std::uint64_t end = std::min<std::uint64_t>(range.end, offset + block.size);
      for (std::uint64_t i = std::max(range.begin, offset); i < end; ++i)
      {
        indices.push_back(i - offset);
        if (indices.size() == batch)
          flush();
      }
    }
    flush();
    offset += block.size;
  }
  return values;
}

/// Reads the degrees of freedom of cells.
template <int dim, int spacedim>
class DoFLister
{
public:
  explicit DoFLister(const dealii::DoFHandler<dim, spacedim> &dof_handler)
      : dof_handler(dof_handler)
  {
  }

  const std::vector<Index> &operator()(const dealii::CellAccessor<dim, spacedim> &cell)
  {
    const typename dealii::DoFHandler<dim, spacedim>::active_cell_iterator dof_cell(
        &dof_handler.get_triangulation(), cell.level(), cell.index(), &dof_handler);
    indices.resize(dof_cell->get_fe().n_dofs_per_cell());
    dof_cell->get_dof_indices(indices);
    return indices;
  }

private:
  const dealii::DoFHandler<dim, spacedim> &dof_handler;
  std::vector<Index> indices;
};

/// A degree of freedom on our cells that we do not own belongs to the owner of some ghost cell on
/// which it lies too. So a walk over the ghost cells finds whom to ask, with no global directory.
template <int dim, int spacedim>
Mail ghost_questions(const dealii::DoFHandler<dim, spacedim> &dof_handler, const LocalValues &owned)
{
  const dealii::Triangulation<dim, spacedim> &triangulation = dof_handler.get_triangulation();
  const dealii::types::subdomain_id own = triangulation.locally_owned_subdomain();
  DoFLister<dim, spacedim> dofs_of(dof_handler);
  Mail questions;

  // Neighbouring cells repeat most indices, and sorting the repeats away would cost more than this.
  constexpr std::size_t n_recent = 1024;
  std::vector<std::pair<Index, dealii::types::subdomain_id>> recent(n_recent, {0, own});
  const auto visit = [&](const dealii::CellAccessor<dim, spacedim> &cell)
  {
    const dealii::types::subdomain_id rank = cell.subdomain_id();
    if (rank == own || rank == dealii::numbers::artificial_subdomain_id)
      return;
    LargeVector<double> &indices = questions[rank];
    for (const Index index : dofs_of(cell))
      if (std::exchange(recent[index % n_recent], {index, rank}) != std::pair(index, rank) &&
          owned.find(index) == nullptr)
        indices.push_back(static_cast<double>(index));
  };
  for (unsigned int level = 0; level < triangulation.n_levels(); ++level)
    for_active_cells(triangulation, level, visit);
  for (auto &[rank, indices] : questions)
  {
    std::sort(indices.begin(), indices.end());
    indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  }
  return questions;
}
} // namespace

template <int dim, int spacedim>
LocalValues copy_dof_values(const dealii::DoFHandler<dim, spacedim> &dof_handler,
                            const VectorBlocks &blocks, const std::string &name, const Team &team)
{
  LocalValues values;
  Mail questions;
  team.together(
      [&]
      {
        std::vector<IndexRange> owned;
        if (team.size() == 1)
          owned = {{0, dof_handler.n_dofs()}};
        else
          append_ranges(dof_handler.locally_owned_dofs(), 0, owned);
        if (dof_handler.n_dofs() > 0)
          require_stored(owned, blocks, name);
        values = read_ranges(owned, blocks);
        if (team.size() > 1 && dof_handler.get_fe_collection().max_dofs_per_face() > 0)
          questions = ghost_questions(dof_handler, values);
      });
  if (team.size() > 1)
    values.fetch_ghosts(questions, team);
  return values;
}

template <int dim, int spacedim>
LocalValues copy_cell_values(const dealii::Triangulation<dim, spacedim> &triangulation,
                             const VectorBlocks &blocks, const std::string &name)
{
  LocalValues values = read_ranges(stored_ranges(blocks), blocks);
  const auto require = [&](const dealii::CellAccessor<dim, spacedim> &cell)
  {
    if (cell.is_locally_owned() && values.find(cell.active_cell_index()) == nullptr)
      throw Error("The vector for \"" + name + "\" does not hold the entry " +
                  std::to_string(cell.active_cell_index()) +
                  " on the rank that owns this cell. Copy it into a serial vector.");
  };
  if (values.owned_values().size() < std::size_t(values.n_parts()) * triangulation.n_active_cells())
    for (unsigned int level = 0; level < triangulation.n_levels(); ++level)
      for_active_cells(triangulation, level, require);
  return values;
}

template <int dim, int spacedim>
std::uint64_t fingerprint(const dealii::DoFHandler<dim, spacedim> &dof_handler)
{
  std::uint64_t hash = dof_handler.n_dofs();
  const auto mix = [&hash](std::uint64_t word) { hash = (hash ^ word) * 0x100000001b3U + 1; };
  if (hash == 0)
    return hash;
  for (unsigned int i = 0; i < dof_handler.get_fe_collection().size(); ++i)
    mix(std::hash<std::string>()(dof_handler.get_fe(i).get_name()));

  const dealii::Triangulation<dim, spacedim> &triangulation = dof_handler.get_triangulation();
  DoFLister<dim, spacedim> dofs_of(dof_handler);
  const auto visit = [&](const dealii::CellAccessor<dim, spacedim> &cell)
  {
    if (cell.is_locally_owned())
      for (const Index index : dofs_of(cell))
        mix(index);
  };
  // An odd stride does not keep to one child of each parent.
  constexpr unsigned int samples_per_level = 256;
  for (unsigned int level = 0; level < triangulation.n_levels(); ++level)
    for_active_cells(triangulation, level, visit,
                     (triangulation.n_raw_cells(level) / samples_per_level) | 1);
  return hash;
}

#define INSTANTIATE(dim, spacedim)                                                                 \
  template LocalValues copy_dof_values(const dealii::DoFHandler<dim, spacedim> &,                  \
                                       const VectorBlocks &, const std::string &, const Team &);   \
  template LocalValues copy_cell_values(const dealii::Triangulation<dim, spacedim> &,              \
                                        const VectorBlocks &, const std::string &);                \
  template std::uint64_t fingerprint(const dealii::DoFHandler<dim, spacedim> &);
RAYCAST_FOR_ALL_DIMENSIONS(INSTANTIATE)
#undef INSTANTIATE
} // namespace dealii_raycast::detail
