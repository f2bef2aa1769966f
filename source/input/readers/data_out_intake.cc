#include "input/readers/data_out_intake.h"

#include "base/error.h"
#include "comm/agreement.h"
#include "input/readers/hanging_patch_edges.h"
#include "input/readers/mesh_team.h"
#include "input/readers/reference_cells.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/data_out_faces.h>

#include <set>

namespace dealii_raycast::detail
{
namespace
{
/// Reads what a DataOut shows only to the classes that derive from it.
template <typename Out>
struct Insider : Out
{
  static const auto *mesh_of(const Out &out)
  {
    const auto &pointer = out.*&Insider::triangulation;
    using Mesh = std::remove_reference_t<decltype(*pointer)>;
    const Mesh *const mesh = pointer;
    require(mesh != nullptr, "The DataOut has no mesh. Call attach_data_out() after "
                             "build_patches(), and before the DataOut is cleared.");
    return mesh;
  }

  static std::vector<DeclaredComponent> components_of(const Out &out)
  {
    std::vector<DeclaredComponent> components;
    for (const std::string &name : (out.*&Insider::get_dataset_names)())
      components.push_back({name});
    for (const auto &[first, last, name, meaning] : (out.*&Insider::get_nonscalar_data_ranges)())
      for (unsigned int c = first; c <= last; ++c)
        components.at(c).rank =
            meaning == dealii::DataComponentInterpretation::component_is_part_of_vector ? 1 : 2;
    return components;
  }
};

/// The order of the samples in a simplex is not documented, so a DataOut on one cell is asked.
template <int dim, typename ReferenceCell>
std::vector<Vec3> sample_points(const ReferenceCell &reference_cell, unsigned int n_subdivisions)
{
  dealii::Triangulation<dim> cell;
  dealii::GridGenerator::reference_cell(cell, reference_cell);
  const dealii::Vector<double> value(1);
  dealii::DataOut<dim> data_out;
  data_out.attach_triangulation(cell);
  data_out.add_data_vector(value, "value");
  data_out.build_patches(n_subdivisions);

  const auto &rows = data_out.get_patches().front().data;
  std::vector<Vec3> points(rows.n_cols());
  for (std::size_t i = 0; i < points.size(); ++i)
    for (unsigned int d = 0; d < dim; ++d)
      points[i][d] = std::round(double(rows(1 + d, i)) * n_subdivisions) / n_subdivisions;
  return points;
}

template <int dim, int spacedim>
PatchGrid grid_of(const dealii::DataOutBase::Patch<dim, spacedim> &patch)
{
  const CellKind kind = kind_of(patch.reference_cell);
  if constexpr (dim > 1)
    if (kind != CellKind::cube)
    {
      const bool is_linear = patch.data.n_cols() <= patch.reference_cell.n_vertices();
      const unsigned int degree = is_linear ? 1 : patch.n_subdivisions;
      require(degree <= max_simplex_degree && (is_linear || kind.unfolds()),
              "The patches of the cells of the kind \"" + patch.reference_cell.to_string() +
                  "\" have too many subdivisions. Give build_patches() fewer.");
      return {kind, dim, degree, sample_points<dim>(patch.reference_cell, degree)};
    }
  return {dim, patch.n_subdivisions};
}

template <int dim, int spacedim>
GivenPatch describe(const dealii::DataOutBase::Patch<dim, spacedim> &patch, Patches &patches)
{
  GivenPatch given{
      kind_of(patch.reference_cell), {}, {}, patch.points_are_available ? spacedim : 0U};
  for (unsigned int v = 0; v < patch.reference_cell.n_vertices(); ++v)
    given.vertices[v] = from_point(patch.vertices[v]);

  std::optional<PatchGrid> &grid = patches.grids[given.kind];
  if (!grid)
    grid = grid_of(patch);
  const std::size_t n_rows = patches.n_components + given.n_coordinates;
  if (patch.data.n_elements() != n_rows * grid->n_samples)
    throw Error("The patches of the DataOut do not match its fields. Call build_patches() after "
                "the last add_data_vector().");
  if (n_rows > 0)
    given.rows = {&patch.data(0, 0), patch.data.n_elements()};
  return given;
}

/// The faces and the edges of a cube that lie in the boundary, each as the mask of its corners.
template <typename Cell>
std::vector<unsigned int> boundary_parts(const Cell &cell)
{
  std::vector<unsigned int> parts;
  const auto add = [&](const auto &object)
  {
    if (object->boundary_id() == dealii::numbers::internal_face_boundary_id)
      return;
    unsigned int &corners = parts.emplace_back(0);
    for (const unsigned int c : cell->vertex_indices())
      for (const unsigned int v : object->vertex_indices())
        corners |= cell->vertex_index(c) == object->vertex_index(v) ? 1U << c : 0;
  };
  for (const unsigned int f : cell->face_indices())
    add(cell->face(f));
  if constexpr (Cell::AccessorType::dimension == 3)
    for (const unsigned int l : cell->line_indices())
      add(cell->line(l));
  return parts;
}

/// The faces of cells that are not all active are boundary where no listed cell lies beyond them.
/// What another rank owns is taken to be listed there.
template <int dim, typename Cell>
void find_boundaries(const std::vector<Cell> &cells, bool is_parallel, ElementSet &boundaries)
{
  const std::set<Cell> listed(cells.begin(), cells.end());
  std::set<Cell> ancestors;
  for (Cell cell : cells)
    while (cell->level() > 0 && ancestors.insert(cell = cell->parent()).second)
      ;
  const auto is_covered = [&](Cell cell)
  {
    if (ancestors.count(cell) > 0 || (is_parallel && !cell->is_locally_owned_on_level()))
      return true;
    while (listed.count(cell) == 0 && cell->level() > 0)
      cell = cell->parent();
    return listed.count(cell) > 0;
  };

  for (const Cell &cell : cells)
  {
    const CellKind kind = kind_of(cell->reference_cell());
    unsigned int mask = 0;
    boundaries.numbers.push_back(0);
    for_faces<dim>(kind,
                   [&](ReferenceFace face, unsigned int f)
                   {
                     if (!cell->at_boundary(f) && is_covered(cell->neighbor(f)))
                       return;
                     mask |= 1U << face.index;
                     boundaries.numbers.push_back(cell->face(f)->boundary_id());
                   });
    boundaries.numbers[boundaries.offsets.back()] = Element::pack(mask, kind);
    boundaries.close_element();
  }
}

/// A mesh with the fields of a DataOut, and room for its patches. Collective.
template <typename Out>
std::unique_ptr<PatchedMesh> begin_mesh(const Out &out, unsigned int dim, unsigned int spacedim,
                                        const Team &team)
{
  const auto &patches = out.get_patches();
  std::array<double, 1> n_patches = {double(patches.size())};
  team.max(n_patches);
  require(n_patches[0] > 0, "The DataOut has no patches. Call its build_patches() before "
                            "attach_data_out(), and select at least one cell.");

  const std::vector<DeclaredComponent> components = Insider<Out>::components_of(out);
  auto mesh = std::make_unique<PatchedMesh>(PatchedMesh{Patches(dim, components.size())});
  mesh->fields.add(components, "", false, spacedim);
  check_agreement(team, {{"the fields of the DataOut", Digest::of(mesh->fields.names())}});
  mesh->patches.reserve(patches.size(), patches.empty() ? 0 : patches.front().data.n_cols());
  return mesh;
}

template <int dim, int spacedim>
std::unique_ptr<PatchedMesh> copy_cells(const dealii::DataOut<dim, spacedim> &out,
                                        const dealii::Triangulation<dim, spacedim> &triangulation,
                                        const Team &team)
{
  std::unique_ptr<PatchedMesh> mesh = begin_mesh(out, dim, spacedim, team);
  const auto &patches = out.get_patches();

  // The patches are in the order of the selection.
  std::vector<typename dealii::Triangulation<dim, spacedim>::cell_iterator> cells;
  cells.reserve(patches.size());
  const auto [first, next] = out.get_cell_selection();
  for (auto cell = first(triangulation);
       cell != triangulation.end() && cells.size() <= patches.size();
       cell = next(triangulation, cell))
    cells.push_back(cell);
  require(cells.size() == patches.size(),
          "The patches of the DataOut are not those of its cells. Call build_patches() after the "
          "last change of the mesh or of the selection, and merge no patches.");

  std::array<double, 2> any = {
      double(std::any_of(cells.begin(), cells.end(),
                         [](const auto &cell) { return !cell->is_active(); })),
      double(std::any_of(patches.begin(), patches.end(),
                         [](const auto &patch) { return !patch.points_are_available; }))};
  team.max(any);
  const auto [any_parent, any_straight] = any;

  for (std::size_t i = 0; i < patches.size(); ++i)
  {
    GivenPatch given = describe(patches[i], mesh->patches);
    if constexpr (dim > 1)
      if (any_straight > 0 && given.n_coordinates > 0 && given.kind == CellKind::cube &&
          patches[i].n_subdivisions > 1)
        given.curved_parts = boundary_parts(cells[i]);
    mesh->patches.add(given);
  }

  if (any_parent > 0)
    find_boundaries<dim>(cells, team.size() > 1, mesh->boundaries);
  else
  {
    auto &indices =
        mesh->of_active_cells.emplace(triangulation.n_active_cells(), PatchedMesh::no_patch);
    for (std::size_t i = 0; i < cells.size(); ++i)
      indices[cells[i]->active_cell_index()] = i;
  }
  return mesh;
}

void fit_hanging_edges(const dealii::DataOutFaces<3, 3> &out,
                       const dealii::Triangulation<3> &triangulation, Patches &patches,
                       const Team &team)
{
  HangingPatchEdges edges(out, triangulation, patches);
  edges.accept(deliver(edges.offers(), team));
}
} // namespace

template <int dim, int spacedim>
std::unique_ptr<PatchedMesh>
take_patches(const dealii::DataOut<dim, spacedim> &data_out,
             const dealii::Triangulation<dim, spacedim> *&triangulation)
{
  triangulation = Insider<dealii::DataOut<dim, spacedim>>::mesh_of(data_out);
  Team team = team_of(triangulation);
  std::unique_ptr<PatchedMesh> mesh;
  team.collectively([&] { mesh = copy_cells(data_out, *triangulation, team); });
  if (!mesh->of_active_cells)
    mesh->team = std::move(team);
  return mesh;
}

template <int dim>
std::unique_ptr<PatchedMesh> take_patches(const dealii::DataOutFaces<dim, dim> &data_out)
{
  const auto *const triangulation = Insider<dealii::DataOutFaces<dim, dim>>::mesh_of(data_out);
  Team team = team_of(triangulation);
  std::unique_ptr<PatchedMesh> mesh;
  team.collectively(
      [&]
      {
        mesh = begin_mesh(data_out, dim - 1, dim, team);
        for (const auto &patch : data_out.get_patches())
        {
          mesh->patches.add(describe(patch, mesh->patches));
          mesh->boundaries.numbers.push_back(Element::pack(0, kind_of(patch.reference_cell)));
          mesh->boundaries.close_element();
        }
      });
  if constexpr (dim == 3)
    team.collectively([&] { fit_hanging_edges(data_out, *triangulation, mesh->patches, team); });
  mesh->team = std::move(team);
  return mesh;
}

#define INSTANTIATE(dim, spacedim)                                                                 \
  template std::unique_ptr<PatchedMesh> take_patches(                                              \
      const dealii::DataOut<dim, spacedim> &, const dealii::Triangulation<dim, spacedim> *&);
RAYCAST_FOR_ALL_DIMENSIONS(INSTANTIATE)
#undef INSTANTIATE
template std::unique_ptr<PatchedMesh> take_patches(const dealii::DataOutFaces<2, 2> &);
template std::unique_ptr<PatchedMesh> take_patches(const dealii::DataOutFaces<3, 3> &);
} // namespace dealii_raycast::detail
