#include "input/readers/face_contact.h"
#include "input/readers/hanging_search.h"
#include "input/readers/mapping_traits.h"
#include "input/readers/reference_cells.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/manifold.h>

namespace dealii_raycast::detail
{
namespace
{
template <int spacedim>
void write_point(const dealii::Point<spacedim> &point, double *numbers)
{
  const Vec3 all = from_point(point);
  numbers[0] = all.x;
  numbers[1] = all.y;
  numbers[2] = all.z;
}

template <int dim, int spacedim>
class FEValuesMappingSampler final : public MappingSampler
{
public:
  explicit FEValuesMappingSampler(const MappedCells<dim, spacedim> &cells)
      : cells(cells), evaluators(cells.mappings.size())
  {
  }

  void sample(std::uint32_t cell, double *points) override
  {
    const unsigned int m = cells.mapping_index(cell);
    if (!evaluators[m])
      evaluators[m] =
          std::make_unique<Evaluator>(*cells.mappings[m], cells[cell], cells.mapping_degree);
    dealii::FEValues<dim, spacedim> &fe_values = evaluators[m]->fe_values;
    fe_values.reinit(cells.iterator(cell));
    at_nodes.resize(3 * fe_values.n_quadrature_points);
    for (const unsigned int q : fe_values.quadrature_point_indices())
      write_point(fe_values.quadrature_point(q), &at_nodes[3 * q]);
    evaluators[m]->nodes.interpolate(at_nodes.data(), 3, shape);
    shape.resample(cells.mapping_degree);
    std::copy_n(shape.values().data(), shape.size(), points);
  }

private:
  /// A mapping serves one kind of cell.
  struct Evaluator
  {
    Evaluator(const dealii::Mapping<dim, spacedim> &mapping,
              const dealii::CellAccessor<dim, spacedim> &cell, unsigned int degree)
        : nodes(CellNodes::of(kind_of(cell.reference_cell()), dim, degree)),
          no_element(cell.reference_cell()),
          fe_values(mapping, no_element, quadrature_of<dim>(kind_of(cell.reference_cell()), nodes),
                    dealii::update_quadrature_points)
    {
    }

    const CellNodes &nodes;
    dealii::FE_Nothing<dim, spacedim> no_element;
    dealii::FEValues<dim, spacedim> fe_values;
  };

  const MappedCells<dim, spacedim> &cells;
  std::vector<std::unique_ptr<Evaluator>> evaluators;
  std::vector<double> at_nodes;
  NodalPolynomial shape{dim, 3};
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
    if constexpr (dim > 1)
      if (dim == 2 || cells.has_only_cubes)
        return HangingSearch<dim, spacedim>(cells, directory).run();
    return {};
  }

  CellKind kind(std::uint32_t cell) const override { return cells.kind(cell); }

  HostForest forest() const override
  {
    if constexpr (dim > 1)
      if (const auto *distributed = with_forest(triangulation))
        return distributed->get_p4est();
    return {};
  }

  void vertices(std::uint32_t position, double *numbers) const override
  {
    const Cell cell = cells[position];
    const CellKind kind = cells.kind(position);
#pragma GCC unroll 8
    for (std::size_t v = 0; v < (1U << dim); ++v)
      write_point(points[cell.vertex_index(kind == CellKind::cube ? v : kind.vertex_at(v))],
                  numbers + 3 * v);
  }

  double *boundary(std::uint32_t position, unsigned int exposed, double *numbers) const override
  {
    const Cell cell = cells[position];
    unsigned int mask = 0;
    double *id = numbers + 1;
    const CellKind kind = cells.kind(position);
    for_faces<dim>(kind,
                   [&](ReferenceFace face, unsigned int f)
                   {
                     if (cell.neighbor_index(f) < 0 || (exposed >> face.index & 1) != 0)
                     {
                       mask |= 1U << face.index;
                       *id++ = cell.face(f)->boundary_id();
                     }
                   });
    *numbers = Element::pack(mask, kind);
    return id;
  }

  void
  for_neighbors(std::uint32_t position,
                const std::function<void(unsigned int, const KnownCell &)> &visit) const override
  {
    for_adjacent(position, [&](ReferenceFace face, unsigned int, const Cell &other)
                 { visit(face.index, directory(other)); });
  }

  void for_contacts(std::uint32_t position, const std::function<bool(const KnownCell &)> &is_wanted,
                    const std::function<void(const FaceContact &)> &visit) const override
  {
    if constexpr (dim > 1)
      for_adjacent(position,
                   [&](ReferenceFace face, unsigned int f, const Cell &other)
                   {
                     const KnownCell neighbor = directory(other);
                     if (auto contact = is_wanted(neighbor)
                                            ? find_contact(cells[position], face, f, other)
                                            : std::nullopt)
                     {
                       contact->neighbor = neighbor;
                       visit(*contact);
                     }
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

  /// Calls @p visit with both numbers of the face and the neighbour, for each active cell across an
  /// interior face. The cells of a line are drawn without regard to their neighbours.
  template <typename Visit>
  void for_adjacent(std::uint32_t position, const Visit &visit) const
  {
    const Cell cell = cells[position];
    if constexpr (dim > 1)
      for_faces<dim>(cells.kind(position),
                     [&](ReferenceFace face, unsigned int f)
                     {
                       if (cell.at_boundary(f))
                         return;
                       if (!cell.face(f)->has_children())
                         visit(face, f, *active_at(cell.neighbor(f), cell, f));
                       else if (!cells.has_only_cubes)
                         for_cells_on(cell.face(f), *cell.neighbor(f),
                                      [&](const Cell &other) { visit(face, f, other); });
                       else
                         for (unsigned int s = 0; s < cell.face(f)->n_active_descendants(); ++s)
                           visit(face, f,
                                 *active_at(cell.neighbor_child_on_subface(f, s), cell, f));
                     });
  }

  /// Calls @p visit with the active descendants of a cell that have a face in @p face.
  template <typename Face, typename Visit>
  static void for_cells_on(const Face &face, const Cell &cell, const Visit &visit)
  {
    const auto faces = cell.face_iterators();
    if (std::none_of(faces.begin(), faces.end(),
                     [&](const Face &own) { return lies_in(own, face); }))
      return;
    if (cell.is_active())
      return visit(cell);
    for (const auto &child : cell.child_iterators())
      for_cells_on(face, *child, visit);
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
    if constexpr (dim > 1)
      for (const unsigned int f : cell.face_indices())
      {
        const auto face = cell.face(f);
        if (!is_flat(face->manifold_id()))
          return false;
        // The first four faces hold all edges, of any kind of cell.
        if constexpr (dim == 3)
          for (unsigned int l = 0; f < 4 && l < face->n_lines(); ++l)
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
} // namespace

template <int dim, int spacedim>
std::unique_ptr<MeshReader>
make_mesh_reader(std::shared_ptr<const MappedCells<dim, spacedim>> cells)
{
  return std::make_unique<TriangulationReader<dim, spacedim>>(std::move(cells));
}

// NOLINTBEGIN(bugprone-macro-parentheses): these arguments are those of templates.
#define INSTANTIATE(dim, spacedim)                                                                 \
  template std::unique_ptr<MeshReader> make_mesh_reader(                                           \
      std::shared_ptr<const MappedCells<dim, spacedim>>);
RAYCAST_FOR_ALL_DIMENSIONS(INSTANTIATE)
#undef INSTANTIATE
// NOLINTEND(bugprone-macro-parentheses)
} // namespace dealii_raycast::detail
