#include "input/readers/face_contact.h"
#include "input/readers/hanging_search.h"
#include "input/readers/lobatto_quadrature.h"
#include "input/readers/mapping_traits.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/manifold.h>

namespace dealii_raycast::detail
{
namespace
{
/// For mappings that are not polynomials, unless the user sets another.
constexpr unsigned int default_mapping_degree = 4;

template <int spacedim>
void write_point(const dealii::Point<spacedim> &point, double *numbers)
{
  numbers[0] = point[0];
  numbers[1] = point[1];
  if constexpr (spacedim == 3)
    numbers[2] = point[2];
  else
    numbers[2] = 0;
}

template <int dim, int spacedim>
class FEValuesMappingSampler final : public MappingSampler
{
public:
  explicit FEValuesMappingSampler(const MappedCells<dim, spacedim> &cells)
      : cells(cells), fe_values(cells.mappings.size())
  {
  }

  void sample(std::uint32_t cell, double *points) override
  {
    const unsigned int m = cells.mapping_index(cell);
    if (!fe_values[m])
      fe_values[m] = std::make_unique<dealii::FEValues<dim, spacedim>>(
          *cells.mappings[m], no_element, lobatto_quadrature<dim>(cells.mapping_degree),
          dealii::update_quadrature_points);
    fe_values[m]->reinit(cells.iterator(cell));
    for (const dealii::Point<spacedim> &point : fe_values[m]->get_quadrature_points())
      write_point(point, std::exchange(points, points + 3));
  }

private:
  const MappedCells<dim, spacedim> &cells;
  dealii::FE_Nothing<dim, spacedim> no_element;
  std::vector<std::unique_ptr<dealii::FEValues<dim, spacedim>>> fe_values;
};

template <int dim, int spacedim>
class TriangulationReader final : public MeshReader
{
public:
  explicit TriangulationReader(std::shared_ptr<const MappedCells<dim, spacedim>> shared)
      : owner(std::move(shared)), cells(*owner), triangulation(*cells.triangulation),
        points(triangulation.get_vertices()), directory(cells)
  {
    for (const auto *mapping : cells.mappings)
      straight.push_back(where_straight(*mapping));
  }

  unsigned int dimension() const override { return dim; }
  std::size_t n_cells() const override { return cells.addresses.size(); }
  const LargeVector<std::uint8_t> &selection() const override { return cells.selection; }
  unsigned int mapping_degree() const override { return cells.mapping_degree; }
  HangingParts hanging_parts() const override
  {
    return HangingSearch<dim, spacedim>(cells, directory).run();
  }

  HostForest forest() const override
  {
    if (const auto *distributed = with_forest(triangulation))
      return distributed->get_p4est();
    return {};
  }

  void vertices(std::uint32_t position, double *numbers) const override
  {
    const Cell cell = cells[position];
#pragma GCC unroll 8
    for (std::size_t v = 0; v < (1U << dim); ++v)
      write_point(points[cell.vertex_index(v)], numbers + 3 * v);
  }

  double *boundary(std::uint32_t position, unsigned int exposed, double *numbers) const override
  {
    const Cell cell = cells[position];
    unsigned int mask = 0;
    double *id = numbers + 1;
    for (unsigned int f = 0; f < 2 * dim; ++f)
      if (cell.neighbor_index(f) < 0 || (exposed >> f & 1) != 0)
      {
        mask |= 1U << f;
        *id++ = cell.face(f)->boundary_id();
      }
    *numbers = mask;
    return id;
  }

  void
  for_neighbors(std::uint32_t position,
                const std::function<void(unsigned int, const KnownCell &)> &visit) const override
  {
    for_adjacent(cells[position],
                 [&](unsigned int f, const Cell &other) { visit(f, directory(other)); });
  }

  void for_contacts(std::uint32_t position, const std::function<bool(const KnownCell &)> &is_wanted,
                    const std::function<void(const FaceContact &)> &visit) const override
  {
    const Cell cell = cells[position];
    for_adjacent(cell,
                 [&](unsigned int f, const Cell &other)
                 {
                   const KnownCell neighbor = directory(other);
                   if (const auto contact =
                           is_wanted(neighbor) ? find_contact(cell, f, other) : std::nullopt)
                     visit({contact->part, neighbor, contact->in_neighbor});
                 });
  }

  bool all_straight() const override
  {
    return std::all_of(straight.begin(), straight.end(),
                       [](Straight where) { return where == Straight::everywhere; });
  }

  bool is_straight(std::uint32_t cell) const override
  {
    const Straight where = straight[cells.mapping_index(cell)];
    return where == Straight::everywhere ||
           (where == Straight::on_flat_manifolds && has_flat_manifolds(cells[cell]));
  }

  std::unique_ptr<MappingSampler> make_sampler() const override
  {
    return std::make_unique<FEValuesMappingSampler<dim, spacedim>>(cells);
  }

  std::uint32_t find(const CellKey &key) const override
  {
    return directory(*triangulation.create_cell_iterator(id_of(key))).cell;
  }

private:
  using Cell = dealii::CellAccessor<dim, spacedim>;

  /// Calls @p visit with the face and the neighbour, for each active cell across an interior face.
  template <typename Visit>
  static void for_adjacent(const Cell &cell, const Visit &visit)
  {
    for (unsigned int f = 0; f < 2 * dim; ++f)
    {
      if (cell.at_boundary(f))
        continue;
      const auto face = cell.face(f);
      if (!face->has_children())
        visit(f, *active_at(cell.neighbor(f), cell, f));
      else
        for (unsigned int s = 0; s < face->n_active_descendants(); ++s)
          visit(f, *active_at(cell.neighbor_child_on_subface(f, s), cell, f));
    }
  }

  /// After anisotropic refinement, a neighbour can be cut parallel to the face that it shares. This
  /// finds its active descendant that lies on the face @p f of @p cell.
  template <typename Iterator>
  static Iterator active_at(Iterator neighbor, const Cell &cell, unsigned int f)
  {
    while (neighbor->has_children())
      neighbor =
          neighbor->child(cell.neighbor_face_no(f) % 2 == 0 ? 0 : neighbor->n_children() - 1);
    return neighbor;
  }

  bool is_flat(dealii::types::manifold_id id) const
  {
    if (id == dealii::numbers::flat_manifold_id)
      return true;
    using Flat = dealii::FlatManifold<dim, spacedim>;
    const dealii::Manifold<dim, spacedim> &manifold = triangulation.get_manifold(id);
    return typeid(manifold) == typeid(Flat) &&
           static_cast<const Flat &>(manifold).get_periodicity().norm_square() == 0;
  }

  bool has_flat_manifolds(const Cell &cell) const
  {
    if (!is_flat(cell.manifold_id()))
      return false;
    for (unsigned int f = 0; f < 2 * dim; ++f)
    {
      const auto face = cell.face(f);
      if (!is_flat(face->manifold_id()))
        return false;
      // Four of the faces hold all edges.
      if constexpr (dim == 3)
        for (unsigned int l = 0; f < 4 && l < 4; ++l)
          if (!is_flat(face->line(l)->manifold_id()))
            return false;
    }
    return true;
  }

  std::shared_ptr<const MappedCells<dim, spacedim>> owner;
  const MappedCells<dim, spacedim> &cells;
  const dealii::Triangulation<dim, spacedim> &triangulation;
  const std::vector<dealii::Point<spacedim>> &points;
  std::vector<Straight> straight;
  mutable CellDirectory<dim, spacedim> directory;
};

template <int dim, int spacedim>
void choose_mappings(const MeshDescription<dim, spacedim> &description,
                     MappedCells<dim, spacedim> &cells)
{
  cells.mappings = description.mappings;
  if (cells.mappings.empty())
    cells.mappings = {&dealii::get_default_linear_mapping(*description.triangulation)};
  for (const auto *mapping : cells.mappings)
  {
    unsigned int degree = polynomial_degree(*mapping);
    if (degree == 0)
      degree = description.interpolation_degree > 0 ? description.interpolation_degree
                                                    : default_mapping_degree;
    cells.mapping_degree = std::max(cells.mapping_degree, std::min(degree, max_degree));
  }

  if (cells.mappings.size() == 1 || description.dof_handler == nullptr)
    return;
  for (std::uint32_t cell = 0; cell < cells.addresses.size(); ++cell)
  {
    const unsigned int index = cells.dof_cell(cell, *description.dof_handler)->active_fe_index();
    if (index >= cells.mappings.size())
      throw Error("A cell has the active FE index " + std::to_string(index) +
                  ", but the hp::MappingCollection has " + std::to_string(cells.mappings.size()) +
                  " mappings. Give it one for each element, or just one.");
    cells.mapping_indices.push_back(index);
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
  return cells;
}

template <int dim, int spacedim>
std::unique_ptr<MeshReader>
make_mesh_reader(std::shared_ptr<const MappedCells<dim, spacedim>> cells)
{
  return std::make_unique<TriangulationReader<dim, spacedim>>(std::move(cells));
}

template std::shared_ptr<const MappedCells<2, 2>> find_mapped_cells(const MeshDescription<2, 2> &);
template std::shared_ptr<const MappedCells<2, 3>> find_mapped_cells(const MeshDescription<2, 3> &);
template std::shared_ptr<const MappedCells<3, 3>> find_mapped_cells(const MeshDescription<3, 3> &);
template std::unique_ptr<MeshReader> make_mesh_reader(std::shared_ptr<const MappedCells<2, 2>>);
template std::unique_ptr<MeshReader> make_mesh_reader(std::shared_ptr<const MappedCells<2, 3>>);
template std::unique_ptr<MeshReader> make_mesh_reader(std::shared_ptr<const MappedCells<3, 3>>);
} // namespace dealii_raycast::detail
