#include <dealii_raycast/raycast_input.h>

#include "base/messages.h"
#include "input/elements/element_maker.h"
#include "input/guarded.h"
#include "input/input.h"
#include "input/readers/data_out_intake.h"
#include "input/readers/mesh_team.h"
#include "input/readers/point_intake.h"
#include "input/readers/vector_intake.h"
#include "input/task_pool.h"

#include <deal.II/fe/fe.h>
#include <deal.II/hp/mapping_collection.h>

#include <optional>

namespace dealii_raycast
{
namespace
{
using detail::Error;
using detail::guarded;

} // namespace

template <int dim, int spacedim>
struct RaycastInput<dim, spacedim>::Implementation final : detail::Input<dim, spacedim>
{
  using Triangulation = dealii::Triangulation<dim, spacedim>;
  using DoFHandler = dealii::DoFHandler<dim, spacedim>;
  using Mapping = dealii::Mapping<dim, spacedim>;
  using DataVector = detail::DataVector<dim, spacedim>;
  using CellFunction = std::function<std::vector<double>(const active_cell_iterator &)>;

  std::optional<detail::WatchedMesh<dim, spacedim>> mesh;
  std::optional<detail::Observed<DoFHandler>> attached_handler;
  bool mesh_is_left_over = false; ///< After clear(), a vector may bring another mesh.

  std::vector<std::unique_ptr<DataVector>> vectors;
  detail::FieldTable fields;

  /// After attach_data_out(). The first of `vectors` is then null, and stands for its fields.
  std::unique_ptr<const detail::PatchedMesh> patched;
  std::uint64_t patched_version = 0;

  std::vector<detail::PointSet> point_sets;
  std::vector<std::pair<std::string, CellFunction>> cell_data;
  FirstCellFunctionType first_cell;
  NextCellFunctionType next_cell;
  unsigned int interpolation_degree = 0;

  const Triangulation *triangulation() const { return mesh ? mesh->get() : nullptr; }
  const DoFHandler *handler() const
  {
    return attached_handler && !attached_handler->has_gone() ? attached_handler->get() : nullptr;
  }

  void attach(const Triangulation &new_mesh)
  {
    if (&new_mesh != triangulation())
    {
      if (!vectors.empty())
        throw Error("Another triangulation cannot be attached while there are fields on the old "
                    "one. Call clear_data_vectors() first.");
      attached_handler.reset();
      mesh.emplace(new_mesh);
    }
    mesh_is_left_over = false;
  }

  /// The patches are those of faces, or of cells that are not active, and so are a mesh of their
  /// own.
  bool has_only_patches() const { return patched && !patched->of_active_cells; }

  void attach(std::unique_ptr<const detail::PatchedMesh> patches, const Triangulation *its_mesh)
  {
    vectors.clear();
    vectors.emplace_back();
    fields = patches->fields;
    patched = std::move(patches);
    if (has_only_patches() || its_mesh != triangulation())
    {
      attached_handler.reset();
      mesh.reset();
    }
    if (!has_only_patches())
      patched_version = (mesh ? *mesh : mesh.emplace(*its_mesh)).version();
    mesh_is_left_over = false;
  }

  /// For a collective call that brings no mesh.
  detail::Team team_of_mesh() const
  {
    if (!has_only_patches())
      detail::check_mesh(triangulation());
    return make_team();
  }

  void add(detail::VectorCall<dim, spacedim> call)
  {
    detail::require(!has_only_patches(), "The patches of faces or of a multigrid level take no "
                                         "further vectors. Add them to the DataOut.");
    const Triangulation *its_mesh = triangulation();
    if (call.dof_handler == nullptr)
      call.dof_handler = handler();
    else if (its_mesh == nullptr || mesh_is_left_over)
      its_mesh = &call.dof_handler->get_triangulation();

    detail::FieldTable extended = fields;
    std::unique_ptr<DataVector> vector =
        detail::take_in(call, its_mesh, extended, detail::team_of(its_mesh));
    attach(*its_mesh);
    vector->mesh_version = mesh->version();
    vectors.push_back(std::move(vector));
    fields = std::move(extended);
  }

  void check_vector(const DataVector &vector) const
  {
    const std::string since = " since \"" + vector.name + "\" was added. ";
    const std::string add_again =
        "Render before the change, or call clear_data_vectors() and add the vectors again.";
    if (vector.mesh_version != mesh->version())
      throw Error("The mesh has changed" + since + add_again);
    if (vector.dof_handler.has_gone() || vector.postprocessor.has_gone())
      throw Error(
          std::string(vector.dof_handler.has_gone() ? "The DoFHandler" : "The DataPostprocessor") +
          " has been destroyed" + since + "Keep it until the picture is rendered.");
    if (const DoFHandler *dof_handler = vector.dof_handler.get();
        dof_handler != nullptr && detail::fingerprint(*dof_handler) != vector.dof_fingerprint)
      throw Error("The degrees of freedom have changed" + since + add_again);
  }

  void check() const
  {
    if (has_only_patches())
      return;
    detail::check_mesh(triangulation());
    detail::require(!patched || (mesh && patched_version == mesh->version()),
                    "The mesh has changed since attach_data_out(). Render before the change, or "
                    "build the patches and attach them again.");
    for (const std::unique_ptr<DataVector> &vector : vectors)
      if (vector)
        check_vector(*vector);
  }

  detail::Team make_team() const override
  {
    if (has_only_patches())
      return patched->team.uses_mpi() ? detail::Team(patched->team.communicator()) : detail::Team();
    return detail::team_of(triangulation());
  }

  detail::Catalogue catalogue() const override
  {
    check();
    return {dim,
            spacedim,
            fields.names(),
            has_only_patches() ? std::vector<std::string>() : cell_data_names(),
            [this](const std::string &field) { return fields.components(field); },
            point_sets};
  }

  std::vector<std::string> cell_data_names() const
  {
    std::vector<std::string> names;
    for (const auto &[name, function] : cell_data)
      names.push_back(name);
    return names;
  }

  const CellFunction &cell_function(const std::string &wanted) const
  {
    for (const auto &[name, function] : cell_data)
      if (name == wanted)
        return function;
    throw Error("There is no cell data \"" + wanted +
                "\". add_cell_data() was called for: " + detail::listed(cell_data_names()) + '.');
  }

  /// As in DataOut, the first field's handler chooses among several mappings.
  const DoFHandler *leading_handler() const
  {
    for (const std::unique_ptr<DataVector> &vector : vectors)
      if (vector && vector->dof_handler.get() != nullptr)
        return vector->dof_handler.get();
    return handler();
  }

  std::uint32_t patch_of(unsigned int active_cell_index) const
  {
    const auto &patches = patched->of_active_cells;
    return patches ? (*patches)[active_cell_index] : detail::PatchedMesh::no_patch;
  }

  /// Without @p cells, each patch is one.
  detail::PatchIndices patch_indices(const detail::MappedCells<dim, spacedim> *cells) const
  {
    auto indices = std::make_shared<detail::LargeVector<std::uint32_t>>(
        cells != nullptr ? cells->addresses.size() : patched->patches.size());
    for (std::uint32_t cell = 0; cell < indices->size(); ++cell)
      (*indices)[cell] = cells != nullptr ? patch_of((*cells)[cell].active_cell_index()) : cell;
    return indices;
  }

  detail::InputReaders frame_input(const std::vector<const Mapping *> &mappings,
                                   const detail::FieldRequest &request) const
  {
    detail::InputReaders input;
    std::shared_ptr<const detail::MappedCells<dim, spacedim>> cells;
    if (!has_only_patches())
    {
      detail::MeshDescription<dim, spacedim> description{triangulation(),   mappings,
                                                         leading_handler(), first_cell,
                                                         next_cell,         interpolation_degree};
      if (patched)
        description.has_patch = [this](unsigned int cell)
        { return patch_of(cell) != detail::PatchedMesh::no_patch; };
      cells = detail::find_mapped_cells(description);
      input.mesh = detail::make_mesh_reader(cells);
    }
    input.interpolation_degree = interpolation_degree;
    input.vectors.resize(vectors.size());
    if (patched)
    {
      const detail::PatchIndices indices = patch_indices(cells.get());
      input.mesh = detail::make_patch_mesh_reader(*patched, indices, std::move(input.mesh));
      input.vectors[0] = detail::make_patch_field_reader(*patched, indices);
    }
    for (const std::string &name : request.fields)
    {
      const unsigned int v = input.slots.emplace_back(fields.find(name)).vector;
      if (!input.vectors[v])
        input.vectors[v] = detail::make_field_reader(*vectors[v], cells, interpolation_degree);
    }
    for (const std::string &name : request.cell_data)
      input.cell_data.emplace_back([cells, &function = cell_function(name)](std::uint32_t cell)
                                   { return function(cells->iterator(cell)); });
    return input;
  }

  std::unique_ptr<detail::InputCells> make_source(const Mapping *mapping,
                                                  const detail::FieldRequest &request,
                                                  const detail::Team &team,
                                                  const detail::Tasks &tasks) const override
  {
    detail::InputReaders input;
    team.together(
        [&]
        {
          check();
          input = frame_input(std::vector<const Mapping *>(mapping != nullptr, mapping), request);
        });
    return detail::make_input_cells(std::move(input), team, tasks);
  }

  std::unique_ptr<detail::InputCells>
  make_source(const dealii::hp::MappingCollection<dim, spacedim> &collection,
              const detail::FieldRequest &request, const detail::Team &team,
              const detail::Tasks &tasks) const override
  {
    detail::InputReaders input;
    team.together(
        [&]
        {
          check();
          if (collection.size() == 0)
            throw Error("The hp::MappingCollection is empty. Give it a mapping.");
          std::vector<const Mapping *> mappings;
          for (unsigned int m = 0; m < collection.size(); ++m)
            mappings.push_back(&collection[m]);
          input = frame_input(mappings, request);
        });
    return detail::make_input_cells(std::move(input), team, tasks);
  }
};

template <int dim, int spacedim>
RaycastInput<dim, spacedim>::RaycastInput() : implementation(std::make_unique<Implementation>())
{
}

template <int dim, int spacedim>
RaycastInput<dim, spacedim>::RaycastInput(RaycastInput &&other) noexcept = default;

template <int dim, int spacedim>
RaycastInput<dim, spacedim> &
RaycastInput<dim, spacedim>::operator=(RaycastInput &&other) noexcept = default;

template <int dim, int spacedim>
RaycastInput<dim, spacedim>::~RaycastInput() = default;

template <int dim, int spacedim>
const detail::Input<dim, spacedim> &RaycastInput<dim, spacedim>::input() const
{
  return *implementation;
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::attach_dof_handler(
    const dealii::DoFHandler<dim, spacedim> &dof_handler)
{
  attach_triangulation(dof_handler.get_triangulation());
  implementation->attached_handler.emplace(&dof_handler);
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::attach_triangulation(
    const dealii::Triangulation<dim, spacedim> &triangulation)
{
  guarded([&] { implementation->attach(triangulation); });
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::attach_data_out(const dealii::DataOut<dim, spacedim> &data_out)
{
  guarded(
      [&]
      {
        const dealii::Triangulation<dim, spacedim> *triangulation = nullptr;
        auto patches = detail::take_patches(data_out, triangulation);
        implementation->attach(std::move(patches), triangulation);
      });
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::attach_faces(
    const dealii::DataOutFaces<spacedim, spacedim> &data_out)
{
  if constexpr (dim + 1 == spacedim)
    guarded([&] { implementation->attach(detail::take_patches(data_out), nullptr); });
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::add_particles(
    const dealii::Particles::ParticleHandler<dim, spacedim> &particles, const std::string &name,
    const std::vector<std::string> &property_names)
{
  std::vector<detail::PointSet> &sets = implementation->point_sets;
  guarded(
      [&]
      {
        sets.push_back(detail::take_particles(particles, name, property_names, sets,
                                              implementation->team_of_mesh()));
      });
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::add_points(
    const std::string &name, std::size_t n_points,
    const std::function<dealii::Point<3>(std::size_t)> &point,
    const std::map<std::string, std::vector<double>> &properties)
{
  std::vector<detail::PointSet> &sets = implementation->point_sets;
  guarded(
      [&]
      {
        sets.push_back(detail::take_points(name, n_points, point, properties, sets,
                                           implementation->team_of_mesh()));
      });
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::add(const dealii::DoFHandler<dim, spacedim> *dof_handler,
                                      const detail::VectorBlocks &blocks,
                                      const std::vector<std::string> &names, bool one_name_for_all,
                                      detail::VectorKind kind, const Interpretation &interpretation,
                                      const dealii::DataPostprocessor<spacedim> *postprocessor)
{
  guarded(
      [&]
      {
        implementation->add(
            {dof_handler, blocks, names, one_name_for_all, kind, interpretation, postprocessor});
      });
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::add_cell_data(
    const std::string &name,
    std::function<std::vector<double>(const active_cell_iterator &)> function)
{
  const std::vector<std::string> taken = implementation->cell_data_names();
  AssertThrow(std::find(taken.begin(), taken.end(), name) == taken.end(),
              dealii::ExcMessage("There is already cell data called \"" + name +
                                 "\". Choose another name, or call clear_data_vectors() first."));
  AssertThrow(function != nullptr, dealii::ExcMessage("The function for the cell data \"" + name +
                                                      "\" is empty. Pass one that can be called."));
  implementation->cell_data.emplace_back(name, std::move(function));
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::set_cell_selection(const FirstCellFunctionType &first_cell,
                                                     const NextCellFunctionType &next_cell)
{
  AssertThrow(first_cell && next_cell,
              dealii::ExcMessage("set_cell_selection() was given an empty function. Pass two that "
                                 "can be called."));
  implementation->first_cell = first_cell;
  implementation->next_cell = next_cell;
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::set_cell_selection(
    const dealii::FilteredIterator<cell_iterator> &filtered_iterator)
{
  using Triangulation = dealii::Triangulation<dim, spacedim>;
  const auto filter = std::make_shared<dealii::FilteredIterator<cell_iterator>>(filtered_iterator);
  set_cell_selection([filter](const Triangulation &triangulation) -> cell_iterator
                     { return filter->set_to_next_positive(triangulation.begin()); },
                     [filter](const Triangulation &, cell_iterator cell) -> cell_iterator
                     { return filter->set_to_next_positive(++cell); });
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::set_interpolation_degree(unsigned int degree)
{
  AssertThrow(degree <= detail::max_degree,
              dealii::ExcMessage("The interpolation degree " + std::to_string(degree) +
                                 " is too high. Use at most " + std::to_string(detail::max_degree) +
                                 ", or 0 for the default."));
  implementation->interpolation_degree = degree;
}

template <int dim, int spacedim>
std::vector<std::string> RaycastInput<dim, spacedim>::get_field_names() const
{
  return implementation->fields.names();
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::clear_data_vectors()
{
  implementation->vectors.clear();
  implementation->fields = {};
  implementation->cell_data.clear();
  implementation->patched.reset();
  implementation->point_sets.clear();
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::clear_input_data_references()
{
  clear_data_vectors();
  implementation->attached_handler.reset();
  implementation->mesh_is_left_over = true;
}

template <int dim, int spacedim>
void RaycastInput<dim, spacedim>::clear()
{
  clear_input_data_references();
}

#define INSTANTIATE(dim, spacedim) template class RaycastInput<dim, spacedim>;
RAYCAST_FOR_ALL_DIMENSIONS(INSTANTIATE)
#undef INSTANTIATE
} // namespace dealii_raycast
