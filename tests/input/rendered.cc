// Pictures of each kind of vector, element, mapping and mesh, against deal.II's point evaluation.

#include "input/picture_check.h"
#include "input/readers/compatibility.h"
#include "input/readers/fe_field_degree.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/fe/mapping_manifold.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/fe/mapping_q_eulerian.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/petsc_block_vector.h>
#include <deal.II/lac/trilinos_parallel_block_vector.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

namespace dealii_raycast::testing
{
namespace
{
using namespace dealii;
namespace distributed = LinearAlgebra::distributed;
using Cell = PictureCheck<2>::Cell;
constexpr double tolerance = PictureCheck<2>::tolerance;

template <int dim>
void make_adaptive_cube(Triangulation<dim> &mesh)
{
  GridGenerator::subdivided_hyper_cube(mesh, 4, -1, 1, true);
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->center()[0] + cell->center()[1] > 0.7)
      cell->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
}

/// The error of the picture of @p field, which is to show one component of @p vector, or its
/// magnitude if there is no such component.
template <int dim>
double picture_error(RaycastOut<dim> &out, const std::string &field,
                     const DoFHandler<dim> &dof_handler, const Vector<double> &vector,
                     unsigned int component = 0, const Mapping<dim> &mapping = MappingQ<dim>(1),
                     double bound = 4)
{
  const PictureCheck<dim> check(out, field, bound);
  out.render(mapping);
  return check.error(
      dof_handler.get_triangulation(),
      [&](const auto &) -> const Mapping<dim> & { return mapping; },
      [&](const auto &cell, const Point<dim> &at)
      {
        const Vector<double> values = PointValues<dim>(mapping, dof_handler, cell, at).of(vector);
        return component < values.size() ? values[component] : values.l2_norm();
      });
}

/// The same for the last component of a rough field.
template <int dim>
double rough_error(const Triangulation<dim> &mesh, const FiniteElement<dim> &fe,
                   const Mapping<dim> &mapping = MappingQ<dim>(1), double bound = 4)
{
  DoFHandler<dim> dof_handler(mesh);
  dof_handler.distribute_dofs(fe);
  const Vector<double> vector = rough_vector(dof_handler.n_dofs());
  distributed::Vector<double> own(dof_handler.locally_owned_dofs(), detail::communicator_of(mesh));
  for (const auto i : dof_handler.locally_owned_dofs())
    own[i] = vector[i];
  RaycastOut<dim> out;
  out.add_data_vector(dof_handler, own, "u");
  return picture_error(out, out.get_field_names().back(), dof_handler, vector,
                       fe.n_components() - 1, mapping, bound);
}

/// A Stokes-like pair on an adaptive forest.
class Flow : public ::testing::Test
{
protected:
  Flow()
  {
    make_adaptive_cube(mesh);
    dof_handler.distribute_dofs(FESystem<2>(FE_Q<2>(2), 2, FE_Q<2>(1), 1));
  }

  void number(bool in_blocks)
  {
    if (in_blocks)
      DoFRenumbering::component_wise(dof_handler, {0, 0, 1});
    const auto counts = DoFTools::count_dofs_per_fe_block(dof_handler, {0, 0, 1});
    owned = dof_handler.locally_owned_dofs();
    relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
    owned_blocks = owned.split_by_block(counts);
    relevant_blocks = relevant.split_by_block(counts);
    whole = rough_vector(dof_handler.n_dofs());
  }

  template <typename VectorType>
  VectorType filled(VectorType vector) const
  {
    for (const auto i : owned)
      vector[i] = whole[i];
    vector.compress(VectorOperation::insert);
    return vector;
  }

  template <typename VectorType>
  void expect_drawn(const VectorType &vector)
  {
    RaycastOut<2> out;
    out.attach_dof_handler(dof_handler);
    out.add_data_vector(vector, names, DataOut<2>::type_dof_data, interpretation);
    EXPECT_LT(picture_error(out, "v[1]", dof_handler, whole, 1), tolerance)
        << typeid(vector).name();
    EXPECT_LT(picture_error(out, "p", dof_handler, whole, 2), tolerance) << typeid(vector).name();
  }

  template <typename VectorType, typename Sets>
  void expect_drawn_with_and_without_ghosts(const Sets &own, const Sets &ghosts)
  {
    const VectorType plain = filled(VectorType(own, MPI_COMM_WORLD));
    expect_drawn(plain);
    VectorType ghosted(own, ghosts, MPI_COMM_WORLD);
    ghosted = plain;
    expect_drawn(ghosted);
    expect_degree_of_mapping(ghosted);
  }

  template <typename VectorType>
  void expect_degree_of_mapping(const VectorType &vector)
  {
    const MappingFEField<2, 2, VectorType> mapping(dof_handler, vector,
                                                   ComponentMask(std::vector{true, true, false}));
    EXPECT_EQ(detail::fe_field_degree(mapping), 2U) << typeid(vector).name();
  }

  parallel::distributed::Triangulation<2> mesh{MPI_COMM_WORLD};
  DoFHandler<2> dof_handler{mesh};
  IndexSet owned, relevant;
  std::vector<IndexSet> owned_blocks, relevant_blocks;
  Vector<double> whole;
  const MappingQ<2> linear{1};
  const std::function<const Mapping<2> &(const Cell &)> all_linear =
      [this](const Cell &) -> const Mapping<2> & { return linear; };
  const std::vector<std::string> names = {"v", "v", "p"};
  const RaycastOut<2>::Interpretation interpretation = {
      DataComponentInterpretation::component_is_part_of_vector,
      DataComponentInterpretation::component_is_part_of_vector,
      DataComponentInterpretation::component_is_scalar};
};

TEST_F(Flow, PlainVectors)
{
  number(false);
  expect_drawn(whole);
  expect_drawn(Vector<float>(whole));
#if !DEAL_II_VERSION_GTE(9, 6, 0)
  expect_drawn(LinearAlgebra::Vector<double>(whole.begin(), whole.end()));
#endif
  expect_drawn_with_and_without_ghosts<distributed::Vector<double>>(owned, relevant);
  expect_drawn_with_and_without_ghosts<distributed::Vector<float>>(owned, relevant);
#ifdef DEAL_II_WITH_PETSC
  expect_drawn_with_and_without_ghosts<PETScWrappers::MPI::Vector>(owned, relevant);
#endif
#ifdef DEAL_II_WITH_TRILINOS
  expect_drawn_with_and_without_ghosts<TrilinosWrappers::MPI::Vector>(owned, relevant);
  TrilinosWrappers::MPI::Vector overlapping(relevant, MPI_COMM_WORLD);
  overlapping = filled(TrilinosWrappers::MPI::Vector(owned, MPI_COMM_WORLD));
  expect_drawn(overlapping);
#endif
}

#ifdef RAYCAST_HAVE_EPETRA_VECTOR
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
TEST_F(Flow, EpetraVectors)
{
  number(false);
  LinearAlgebra::EpetraWrappers::Vector epetra(owned, MPI_COMM_WORLD);
  for (const auto i : owned)
    epetra.trilinos_vector()[0][owned.index_within_set(i)] = whole[i];
  expect_drawn(epetra);
  expect_degree_of_mapping(epetra);
}
#pragma GCC diagnostic pop
#endif

#if defined(DEAL_II_TRILINOS_WITH_TPETRA) && DEAL_II_VERSION_GTE(9, 6, 0)
TEST_F(Flow, TpetraVectors)
{
  number(false);
  using Tpetra = LinearAlgebra::TpetraWrappers::Vector<double>;
  expect_drawn_with_and_without_ghosts<Tpetra>(owned, relevant);
}
#endif

TEST_F(Flow, BlockVectors)
{
  number(true);
  expect_drawn(filled(BlockVector<double>(
      std::vector<types::global_dof_index>{owned_blocks[0].size(), owned_blocks[1].size()})));
  expect_drawn_with_and_without_ghosts<distributed::BlockVector<double>>(owned_blocks,
                                                                         relevant_blocks);
#ifdef DEAL_II_WITH_PETSC
  expect_drawn_with_and_without_ghosts<PETScWrappers::MPI::BlockVector>(owned_blocks,
                                                                        relevant_blocks);
#endif
#ifdef DEAL_II_WITH_TRILINOS
  expect_drawn_with_and_without_ghosts<TrilinosWrappers::MPI::BlockVector>(owned_blocks,
                                                                           relevant_blocks);
#endif
}

#ifdef DEAL_II_WITH_COMPLEX_VALUES
TEST_F(Flow, ComplexVectors)
{
  struct LastInput : DataPostprocessorScalar<2>
  {
    LastInput() : DataPostprocessorScalar<2>("last", update_values) {}
    void evaluate_vector_field(const DataPostprocessorInputs::Vector<2> &inputs,
                               std::vector<Vector<double>> &outputs) const override
    {
      for (std::size_t q = 0; q < outputs.size(); ++q)
        outputs[q][0] = inputs.solution_values[q][5];
    }
  } const last;
  number(false);
  const Vector<double> imaginary = rough_vector(whole.size(), 1);
  distributed::Vector<std::complex<double>> vector(owned, MPI_COMM_WORLD);
  for (const auto i : owned)
    vector[i] = {whole[i], imaginary[i]};
  RaycastOut<2> out;
  out.add_data_vector(dof_handler, vector, names, interpretation);
  out.add_data_vector(dof_handler, vector, last);
  EXPECT_LT(picture_error(out, "v_re[0]", dof_handler, whole, 0), tolerance);
  EXPECT_LT(picture_error(out, "v_im[1]", dof_handler, imaginary, 1), tolerance);
  EXPECT_LT(picture_error(out, "p_im", dof_handler, imaginary, 2), tolerance);
  EXPECT_LT(picture_error(out, "last", dof_handler, imaginary, 2), tolerance);
}
#endif

TEST_F(Flow, CellValuesASecondHandlerAndASelection)
{
  number(false);
  DoFHandler<2> second(mesh);
  second.distribute_dofs(FESystem<2>(FE_Q<2>(1), 2));
  Vector<double> swift = rough_vector(second.n_dofs());
  swift.add(2);
  RaycastOut<2> out;
  out.attach_dof_handler(dof_handler);
  out.add_data_vector(Vector<float>(rough_vector(mesh.n_active_cells())), "c");
  out.add_data_vector(whole, "all", RaycastOut<2>::type_automatic);
  out.add_data_vector(second, swift, "w", {interpretation[0], interpretation[1]});
  EXPECT_LT(picture_error(out, "all_1", dof_handler, whole, 1), tolerance);
  EXPECT_LT(picture_error<2>(out, "w", second, swift, 2, linear, 5), 1e-2);
  out.set_interpolation_degree(6);
  EXPECT_LT(picture_error<2>(out, "w", second, swift, 2, linear, 5), tolerance);

  const auto chosen = [](const Triangulation<2>::cell_iterator &cell)
  { return cell->is_active() && cell->center()[1] > 0; };
  out.set_cell_selection(chosen);
  const PictureCheck<2> check(out, "c", 2);
  out.render();
  const Vector<double> by_cell = rough_vector(mesh.n_active_cells());
  const auto expected = [&](const Cell &cell, const Point<2> &)
  { return chosen(cell) ? std::optional(by_cell[cell->active_cell_index()]) : std::nullopt; };
  EXPECT_LT(check.error(mesh, all_linear, expected), tolerance);
}

// For u = x^2 y, the postprocessor gives u + u_y + u_xy - x + the cell's level.
TEST_F(Flow, APostprocessorSeesAllItsInputs)
{
  struct Mixture : DataPostprocessorScalar<2>
  {
    Mixture()
        : DataPostprocessorScalar<2>("mixture", update_values | update_gradients | update_hessians |
                                                    update_quadrature_points)
    {
    }
    void evaluate_scalar_field(const DataPostprocessorInputs::Scalar<2> &in,
                               std::vector<Vector<double>> &outputs) const override
    {
      for (std::size_t q = 0; q < outputs.size(); ++q)
        outputs[q][0] = in.solution_values[q] + in.solution_gradients[q][1] +
                        in.solution_hessians[q][0][1] - in.evaluation_points[q][0] +
                        in.get_cell<2>()->level();
    }
  } const mixture;
  dof_handler.distribute_dofs(FE_Q<2>(2));
  whole.reinit(dof_handler.n_dofs());
  VectorTools::interpolate(
      dof_handler,
      ScalarFunctionFromFunctionObject<2>([](const Point<2> &p) { return p[0] * p[0] * p[1]; }),
      whole);
  RaycastOut<2> out;
  out.attach_dof_handler(dof_handler);
  out.add_data_vector(whole, mixture);
  const PictureCheck<2> check(out, "mixture", 6);
  out.render();
  const auto expected = [&](const Cell &cell, const Point<2> &at)
  {
    const Point<2> p = linear.transform_unit_to_real_cell(cell, at);
    return p[0] * p[0] * (p[1] + 1) + p[0] + cell->level();
  };
  EXPECT_LT(check.error(mesh, all_linear, expected), tolerance);

  // An automatic range keeps the nets that it evaluates. They must be the ones that are drawn.
  out.get_view().layers.insert(out.get_view().layers.begin(), Surface("mixture"));
  out.render();
  EXPECT_LT(check.error(mesh, all_linear, expected), tolerance);
}

TEST_F(Flow, Elements)
{
  EXPECT_LT(rough_error(mesh, FE_Q<2>(5)), tolerance);
  EXPECT_LT(rough_error(mesh, FE_DGQ<2>(3)), tolerance);
  EXPECT_LT(rough_error<2>(mesh, FE_DGP<2>(2), linear, 10), tolerance);
  EXPECT_LT(rough_error<2>(mesh, FE_RaviartThomas<2>(1), linear, 60), tolerance);
  EXPECT_LT(rough_error<2>(mesh, FE_Nedelec<2>(1), linear, 30), tolerance);
}

TEST_F(Flow, MappingsOfVerticesAndOfVectors)
{
  EXPECT_LT(rough_error<2>(mesh, FE_Q<2>(2), MappingCartesian<2>()), tolerance);

  // A polynomial of the element's degree leaves no gaps at hanging faces.
  const auto shift = [](const Point<2> &p) { return 0.15 * std::pow(p[1], 5); };
  DoFHandler<2> shape(mesh);
  shape.distribute_dofs(FESystem<2>(FE_Q<2>(5), 2));
  Vector<double> displacement(shape.n_dofs()), place(shape.n_dofs());
  VectorTools::interpolate(shape, VectorFunctionFromScalarFunctionObject<2>(shift, 0, 2),
                           displacement);
  VectorTools::get_position_vector(shape, place);
  place += displacement;
  const MappingQEulerian<2> eulerian(5, shape, displacement);
  MappingQCache<2> cache(5);
  cache.initialize(
      linear, mesh, [&](const auto &, const Point<2> &p) { return Point<2>(shift(p), 0); }, true);
  EXPECT_LT(rough_error<2>(mesh, FE_Q<2>(2), eulerian), tolerance);
  EXPECT_LT(rough_error<2>(mesh, FE_Q<2>(2), cache), tolerance);
  EXPECT_LT(rough_error<2>(mesh, FE_Q<2>(2), MappingFEField<2>(shape, place)), tolerance);

  GridTools::transform([](const Point<2> &p) { return Point<2>(p[0] + 0.1 * p[0] * p[1], p[1]); },
                       mesh);
  EXPECT_LT(rough_error(mesh, FE_Q<2>(2)), tolerance);
}

class Ring : public ::testing::Test
{
protected:
  Ring()
  {
    GridGenerator::hyper_shell(mesh, Point<2>(), 0.4, 1, 8);
    mesh.refine_global();
  }

  parallel::distributed::Triangulation<2> mesh{MPI_COMM_WORLD};
};

TEST_F(Ring, MappingQ)
{
  EXPECT_LT(rough_error<2>(mesh, FE_Q<2>(3), MappingQ<2>(6)), tolerance);
}

TEST_F(Ring, MappingManifold)
{
  EXPECT_LT(rough_error<2>(mesh, FE_Q<2>(3), MappingManifold<2>()), tolerance);
}

TEST_F(Ring, AnHpCollectionWithAHole)
{
  // Mappings of different degrees meet only on the straight faces between sectors.
  const auto index_of = [](const Cell &cell) { return cell->id().get_coarse_cell_id() % 3; };
  const hp::MappingCollection<2> mappings(MappingQ<2>(1), MappingQ<2>(3), MappingQ<2>(2));
  DoFHandler<2> dof_handler(mesh);
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cell->set_active_fe_index(index_of(cell));
  dof_handler.distribute_dofs(hp::FECollection<2>(FE_Q<2>(1), FE_Q<2>(3), FE_Nothing<2>()));
  const Vector<double> vector = rough_vector(dof_handler.n_dofs());
  RaycastOut<2> out;
  out.add_data_vector(dof_handler, vector, "u");
  const PictureCheck<2> check(out, "u", 3);
  out.render(mappings);
  const auto mapping_of = [&](const Cell &cell) -> const Mapping<2> &
  { return mappings[index_of(cell)]; };
  const auto expected = [&](const Cell &cell, const Point<2> &at) -> std::optional<double>
  {
    if (index_of(cell) == 2)
      return std::nullopt;
    return PointValues<2>(mapping_of(cell), dof_handler, cell, at).of(vector)[0];
  };
  EXPECT_LT(check.error(mesh, mapping_of, expected), tolerance);
}

TEST(Meshes, SerialSharedAndFullyDistributed)
{
  Triangulation<3> serial(Triangulation<3>::limit_level_difference_at_vertices);
  make_adaptive_cube(serial);
  EXPECT_LT(rough_error(serial, FE_Q<3>(2)), tolerance);

  for (const bool artificial_cells : {false, true})
  {
    using Shared = parallel::shared::Triangulation<2>;
    Shared shared(MPI_COMM_WORLD, Shared::none, artificial_cells, Shared::partition_zorder);
    make_adaptive_cube(shared);
    EXPECT_LT(rough_error(shared, FE_Q<2>(2)), tolerance);
  }

  GridTools::partition_triangulation_zorder(Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD),
                                            serial);
  parallel::fullydistributed::Triangulation<3> spread(MPI_COMM_WORLD);
  spread.create_triangulation(
      TriangulationDescription::Utilities::create_description_from_triangulation(serial,
                                                                                 MPI_COMM_WORLD));
  EXPECT_LT(rough_error(spread, FE_Q<3>(2)), tolerance);
  EXPECT_LT(rough_error<3>(spread, FE_Nedelec<3>(0), MappingQ<3>(1), 10), tolerance);
}

TEST(Meshes, PeriodicOnSubCommunicators)
{
  const int side = int(Utilities::MPI::this_mpi_process(MPI_COMM_WORLD)) % 2;
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, side, 0, &half);
  {
    parallel::distributed::Triangulation<2> mesh(half);
    GridGenerator::subdivided_hyper_cube(mesh, 4, -1, 1, true);
    std::vector<GridTools::PeriodicFacePair<Triangulation<2>::cell_iterator>> pairs;
    GridTools::collect_periodic_faces(mesh, 0, 1, 0, pairs);
    mesh.add_periodicity(pairs);
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_locally_owned() && cell->center()[0] < -0.5)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    for (int degree = 1; degree <= 1 + side; ++degree)
      EXPECT_LT(rough_error(mesh, FE_Q<2>(degree)), tolerance);
  }
  MPI_Comm_free(&half);
}
} // namespace
} // namespace dealii_raycast::testing
