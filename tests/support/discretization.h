#pragma once

#include "support/cell_samples.h"
#include "support/cube_trees.h"
#include "support/problem.h"
#include "support/views.h"

#include <dealii_raycast/raycast_out.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/fe_wedge_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <memory>

namespace dealii_raycast::testing
{
/// A Problem in deal.II's terms. All functions are collective.
template <int dim, int spacedim>
class Discretization
{
public:
  using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

  Discretization(const Problem &problem, MPI_Comm communicator)
      : problem(problem), communicator(communicator)
  {
    make_mesh();
    make_mapping();
    make_fields();
  }

  /// Hands all fields to a RaycastOut or a DataOut.
  template <typename Out>
  void attach_to(Out &out) const
  {
    out.attach_dof_handler(scalar_dofs);
    for (unsigned int f = 0; f < fields.size(); ++f)
      out.add_data_vector(scalar_dofs, fields[f], field_name(f));
    if (problem.displacement)
      out.add_data_vector(
          vector_dofs, displacement, std::vector<std::string>(spacedim, displacement_name),
          std::vector(spacedim, dealii::DataComponentInterpretation::component_is_part_of_vector));
  }

  /// Fills a DataOut with patches that hold the true shapes and fields.
  template <typename DataOut>
  void build_patches(DataOut &data_out) const
  {
    attach_to(data_out);
    data_out.build_patches(*mapping, std::max(problem.element_degree, problem.mapping_degree),
                           DataOut::curved_inner_cells);
  }

  /// The whole mesh on rank 0, as deal.II evaluates it.
  std::vector<reference::Cell> gather_cells() const;

  const Problem problem;
  const MPI_Comm communicator;
  std::unique_ptr<dealii::Triangulation<dim, spacedim>> mesh;

private:
  using Dofs = dealii::DoFHandler<dim, spacedim>;

  /// A bent mapping of simplices refers to these.
  Dofs position_dofs;
  dealii::Vector<double> positions;

public:
  std::unique_ptr<dealii::Mapping<dim, spacedim>> mapping;

private:
  using Values = dealii::FEValues<dim, spacedim>;

  void make_trees();
  void make_mesh();
  void make_mapping();
  void bend_simplices();
  std::unique_ptr<dealii::FiniteElement<dim, spacedim>> element(unsigned int degree,
                                                                bool continuous) const;
  void make_fields();

  void sample_part(const CellPart &part, CellSamples &samples) const;

  /// @p f takes a component, a point, and the centre of its cell.
  void interpolate(const Dofs &dofs,
                   const std::function<double(unsigned int, const Vec &, const Vec &)> &f,
                   Vector &vector) const;

  Dofs scalar_dofs, vector_dofs;
  std::vector<Vector> fields;
  Vector displacement;
};

template <int dim, int spacedim>
void Discretization<dim, spacedim>::make_trees()
{
  using namespace dealii;
  using Shape = Problem::Shape;
  if (problem.shape == Shape::cube)
  {
    const CubeTrees cube = cube_trees(problem);
    std::vector<Point<spacedim>> vertices(cube.vertices.size());
    std::transform(cube.vertices.begin(), cube.vertices.end(), vertices.begin(),
                   to_point<spacedim>);
    std::vector<CellData<dim>> cells(cube.trees.size());
    for (std::size_t i = 0; i < cells.size(); ++i)
      cells[i].vertices.assign(cube.trees[i].begin(), cube.trees[i].end());
    if (problem.jitter > 0)
    {
      Triangulation<dim, spacedim> whole;
      whole.create_triangulation(vertices, cells, SubCellData());
      GridTools::distort_random(problem.jitter, whole);
      vertices = whole.get_vertices();
    }
    mesh->create_triangulation(vertices, cells, SubCellData());
  }
  if constexpr (spacedim == 3)
    if (problem.shape == Shape::torus)
      GridGenerator::torus(*mesh, 1, 0.4);
  if constexpr (dim == 3)
  {
    if (problem.shape == Shape::cylinder)
      GridGenerator::cylinder(*mesh);
    if (problem.shape == Shape::channel)
      GridGenerator::channel_with_cylinder(*mesh);
  }
  if constexpr (dim < spacedim)
    if (problem.shape == Shape::shell)
      GridGenerator::hyper_sphere(*mesh);
  if constexpr (dim == spacedim)
  {
    if (problem.shape == Shape::shell)
      GridGenerator::hyper_shell(*mesh, Point<dim>(), problem.inner_radius, 1, problem.n_trees);
    if (problem.shape == Shape::ball)
      GridGenerator::hyper_ball(*mesh);
  }
}

template <int dim, int spacedim>
void Discretization<dim, spacedim>::make_mesh()
{
  using Serial = dealii::Triangulation<dim, spacedim>;
  using Shared = dealii::parallel::shared::Triangulation<dim, spacedim>;
  if (problem.storage == Problem::Storage::serial)
    mesh = std::make_unique<Serial>();
  else if (problem.storage == Problem::Storage::shared)
    mesh = std::make_unique<Shared>(communicator, Serial::none, false, Shared::partition_zorder);
  else
    mesh =
        std::make_unique<dealii::parallel::distributed::Triangulation<dim, spacedim>>(communicator);
  make_trees();

  for (const auto &cell : mesh->active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f))
        cell->face(f)->set_boundary_id(f);
  mesh->refine_global(problem.n_refinements);
  for (unsigned int cycle = 0; cycle < problem.n_adaptations; ++cycle)
  {
    for (const auto &cell : mesh->active_cell_iterators())
      if (!cell->is_artificial() && problem.refine(to_vec(cell->center()), cell->diameter()))
        cell->set_refine_flag();
    mesh->execute_coarsening_and_refinement();
  }
}

template <int dim, int spacedim>
void Discretization<dim, spacedim>::make_mapping()
{
  if (problem.cells != Problem::Cells::cubes)
  {
    mapping =
        std::make_unique<dealii::MappingFE<dim, spacedim>>(*element(problem.mapping_degree, true));
    if (problem.bend)
      bend_simplices();
    return;
  }
  mapping = std::make_unique<dealii::MappingQ<dim, spacedim>>(problem.mapping_degree);
  if (!problem.bend)
    return;
  auto bent = std::make_unique<dealii::MappingQCache<dim, spacedim>>(problem.mapping_degree);
  const auto bend = [this](const auto &, const dealii::Point<spacedim> &point)
  { return to_point<spacedim>(problem.bend(to_vec(point))); };
  bent->initialize(*mapping, *mesh, bend, false);
  mapping = std::move(bent);
}

template <int dim, int spacedim>
void Discretization<dim, spacedim>::bend_simplices()
{
  using namespace dealii;
  const FESystem<dim, spacedim> system(*element(problem.mapping_degree, true), spacedim);
  position_dofs.reinit(*mesh);
  position_dofs.distribute_dofs(system);
  positions.reinit(position_dofs.n_dofs());
  Values values(*mapping, system, Quadrature<dim>(system.get_unit_support_points()),
                update_quadrature_points);
  std::vector<types::global_dof_index> indices(system.n_dofs_per_cell());
  for (const auto &cell : position_dofs.active_cell_iterators())
  {
    values.reinit(cell);
    cell->get_dof_indices(indices);
    for (unsigned int i = 0; i < indices.size(); ++i)
      positions[indices[i]] = problem.bend(
          to_vec(values.quadrature_point(i)))[system.system_to_component_index(i).first];
  }
  mapping = std::make_unique<MappingFEField<dim, spacedim, dealii::Vector<double>>>(position_dofs,
                                                                                    positions);
}

template <int dim, int spacedim>
std::unique_ptr<dealii::FiniteElement<dim, spacedim>>
Discretization<dim, spacedim>::element(unsigned int degree, bool continuous) const
{
  using namespace dealii;
  if (problem.cells == Problem::Cells::cubes)
    return continuous ? FE_Q<dim, spacedim>(degree).clone() : FE_DGQ<dim, spacedim>(degree).clone();
  if constexpr (dim == 3)
    if (problem.cells == Problem::Cells::wedges)
      return continuous ? FE_WedgeP<dim>(degree).clone() : FE_WedgeDGP<dim>(degree).clone();
  return continuous ? FE_SimplexP<dim, spacedim>(degree).clone()
                    : FE_SimplexDGP<dim, spacedim>(degree).clone();
}

template <int dim, int spacedim>
void Discretization<dim, spacedim>::make_fields()
{
  scalar_dofs.reinit(*mesh);
  scalar_dofs.distribute_dofs(*element(problem.element_degree, problem.continuous));
  fields.resize(problem.fields.size());
  for (unsigned int f = 0; f < fields.size(); ++f)
    interpolate(
        scalar_dofs,
        [&](unsigned int, const Vec &p, const Vec &centre) { return problem.fields[f](p, centre); },
        fields[f]);

  if (!problem.displacement)
    return;
  vector_dofs.reinit(*mesh);
  vector_dofs.distribute_dofs(
      dealii::FESystem<dim, spacedim>(*element(problem.element_degree, true), spacedim));
  interpolate(
      vector_dofs,
      [&](unsigned int c, const Vec &p, const Vec &) { return problem.displacement(p)[c]; },
      displacement);
}

template <int dim, int spacedim>
void Discretization<dim, spacedim>::interpolate(
    const Dofs &dofs, const std::function<double(unsigned int, const Vec &, const Vec &)> &f,
    Vector &vector) const
{
  using namespace dealii;
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dofs);
  vector.reinit(dofs.locally_owned_dofs(), relevant, communicator);

  const auto &fe = dofs.get_fe();
  Values values(*mapping, fe, Quadrature<dim>(fe.get_unit_support_points()),
                update_quadrature_points);
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : dofs.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      values.reinit(cell);
      cell->get_dof_indices(indices);
      const Vec centre = to_vec(cell->center());
      for (unsigned int i = 0; i < indices.size(); ++i)
        if (vector.in_local_range(indices[i]))
          vector(indices[i]) =
              f(fe.system_to_component_index(i).first, to_vec(values.quadrature_point(i)), centre);
    }

  if (problem.n_adaptations > 0)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    AffineConstraints<double> constraints(dofs.locally_owned_dofs(), relevant);
#else
    AffineConstraints<double> constraints(relevant);
#endif
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    constraints.close();
    constraints.distribute(vector);
  }
  vector.update_ghost_values();
}

template <int dim, int spacedim>
std::vector<reference::Cell> Discretization<dim, spacedim>::gather_cells() const
{
  CellSamples samples(problem);
  for (const CellPart &part : parts_of(problem))
    sample_part(part, samples);
  return samples.gather(communicator);
}

template <int dim, int spacedim>
void Discretization<dim, spacedim>::sample_part(const CellPart &part, CellSamples &samples) const
{
  using namespace dealii;
  const auto quadrature = [&](const std::vector<Vec> &places)
  {
    std::vector<Point<dim>> points(places.size());
    std::transform(places.begin(), places.end(), points.begin(),
                   [&](const Vec &place) { return to_point<dim>(part.point(place)); });
    return Quadrature<dim>(points);
  };
  const Quadrature<dim> field_places = quadrature(samples.field_places());
  Values geometry(*mapping, scalar_dofs.get_fe(), quadrature(samples.geometry_places()),
                  update_quadrature_points);
  Values scalars(*mapping, scalar_dofs.get_fe(), field_places, update_values);
  std::unique_ptr<Values> vectors;
  if (problem.displacement)
    vectors = std::make_unique<Values>(*mapping, vector_dofs.get_fe(), field_places, update_values);

  std::vector<double> values(field_places.size());
  for (const auto &cell : scalar_dofs.active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    samples.add(cell->level());
    // Only cubes are refined, and the others need no corners.
    for (unsigned int v = 0; v < 1U << dim; ++v)
    {
      samples.add(problem.cells == Problem::Cells::cubes ? to_vec(cell->vertex(v)) : Vec{});
      samples.add(cell->level() > 0 ? to_vec(cell->parent()->vertex(v)) : Vec{});
    }
    for (unsigned int face = 0; face < 2 * dim; ++face)
    {
      std::set<unsigned int> wanted;
      for (const unsigned int v : part.faces[face])
        wanted.insert(cell->vertex_index(v));
      double id = -1;
      for (const auto &whole : cell->face_iterators())
      {
        std::set<unsigned int> found;
        for (const unsigned int v : whole->vertex_indices())
          found.insert(whole->vertex_index(v));
        id = found == wanted && whole->at_boundary() ? whole->boundary_id() : id;
      }
      samples.add(id);
    }
    geometry.reinit(cell);
    for (const Point<spacedim> &point : geometry.get_quadrature_points())
      samples.add(to_vec(point));
    scalars.reinit(cell);
    for (const Vector &field : fields)
    {
      scalars.get_function_values(field, values);
      samples.add(values);
    }
    if (!vectors)
      continue;
    vectors->reinit(
        typename Dofs::cell_iterator(mesh.get(), cell->level(), cell->index(), &vector_dofs));
    for (unsigned int c = 0; c < spacedim; ++c)
    {
      (*vectors)[FEValuesExtractors::Scalar(c)].get_function_values(displacement, values);
      samples.add(values);
    }
  }
}
} // namespace dealii_raycast::testing
