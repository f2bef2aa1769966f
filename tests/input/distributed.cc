// The elements of meshes that are spread over several ranks.

#include "input/probe.h"
#include "input/readers/compatibility.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/fe/mapping_q_eulerian.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <map>
#include <stdexcept>

namespace dealii_raycast::testing
{
namespace
{
using namespace dealii;
using DistributedVector = LinearAlgebra::distributed::Vector<double>;

template <int dim, int spacedim = dim>
using Forest = parallel::distributed::Triangulation<dim, spacedim>;

struct SharedMesh : parallel::shared::Triangulation<3>
{
  explicit SharedMesh(MPI_Comm communicator)
      : parallel::shared::Triangulation<3>(communicator, none, false, partition_zorder)
  {
  }
};

/// Refine about one cell in @p rarity, the same on any number of ranks.
template <int dim, int spacedim>
void refine_some(Triangulation<dim, spacedim> &mesh, int n_cycles, unsigned int rarity = 5)
{
  for (int cycle = 0; cycle < n_cycles; ++cycle)
  {
    for (const auto &cell : mesh.active_cell_iterators())
    {
      const std::string id = cell->id().to_string();
      if (!cell->is_artificial() && std::accumulate(id.begin(), id.end(), cycle) % rarity == 0)
        cell->set_refine_flag();
    }
    mesh.execute_coarsening_and_refinement();
  }
}

template <int spacedim>
Point<spacedim> bent(const Point<spacedim> &p)
{
  Point<spacedim> q = p;
  for (unsigned int d = 0; d < spacedim; ++d)
    q[d] += 0.05 * std::sin(2 * p[0] + 3 * p[1] + p[spacedim - 1] + 2 * d);
  return q;
}

/// A mesh with its mapping, and the elements that it gives.
template <int dim, int spacedim = dim, typename Mesh = Forest<dim, spacedim>>
struct Scene
{
  explicit Scene(MPI_Comm communicator) : mesh(communicator), dof_handler(mesh) {}

  Mesh mesh;
  DoFHandler<dim, spacedim> dof_handler;
  DistributedVector displacement;
  std::unique_ptr<Mapping<dim, spacedim>> mapping;
  Probe<dim, spacedim> probe;

  std::map<CellId, Element> extract()
  {
    probe.attach_triangulation(mesh);
    probe.extract({}, mapping.get());
    std::map<CellId, Element> by_id;
    for (std::size_t i = 0; i < probe.elements.size(); ++i)
      by_id.emplace(probe.cell(i)->id(), probe.elements[i]);
    return by_id;
  }

  void bend(unsigned int degree)
  {
    auto cache = std::make_unique<MappingQCache<dim, spacedim>>(degree);
    cache->initialize(
        MappingQ<dim, spacedim>(1), mesh, [](const auto &, const auto &p) { return bent(p); },
        false);
    mapping = std::move(cache);
  }
};

/// The mapping leaves gaps, the elements do not, and they are the same as on one rank.
template <int dim, int spacedim = dim, typename Mesh = Forest<dim, spacedim>, typename Build>
void expect_tight(const Build &build)
{
  Scene<dim, spacedim, Mesh> spread(MPI_COMM_WORLD), whole(MPI_COMM_SELF);
  build(spread);
  build(whole);
  const auto own = spread.extract(), all = whole.extract();
  ASSERT_EQ(whole.mesh.n_global_active_cells(), spread.mesh.n_global_active_cells());
  EXPECT_EQ(own.size(), spread.mesh.n_locally_owned_active_cells());
  for (const auto &[id, element] : own)
  {
    const Point<dim> at = scattered_points<dim>(1)[0];
    EXPECT_LT(norm(position(element, at) - position(all.at(id), at)), 1e-14) << id;
  }

  const auto fitted = [&](const auto &cell) {
    return [element = all.at(cell->id())](const Point<dim> &at) { return position(element, at); };
  };
  EXPECT_LT(widest_gap(spread.mesh, fitted), 1e-13);
  EXPECT_GT(shape_error(whole.probe, *whole.mapping), 1e-8) << "nothing needed a fit";
}

// deal.II cannot make a valid forest of all these meshes.
TEST(HangingFaces, AreTightInEveryOrientation)
{
  for (unsigned int bits = 0; bits < 8; ++bits)
    expect_tight<3, 3, SharedMesh>(
        [&](Scene<3, 3, SharedMesh> &scene)
        {
          GridGenerator::non_standard_orientation_mesh(scene.mesh, bits & 1, bits & 2, bits & 4,
                                                       bits % 3 == 0);
          scene.mesh.refine_global();
          refine_some(scene.mesh, 1, 3 + bits % 2);
          scene.bend(1 + bits % 3);
        });
}

TEST(HangingFaces, AreTightOnAShell)
{
  for (const unsigned int degree : {1, 2, 3})
    expect_tight<3>(
        [&](Scene<3> &scene)
        {
          GridGenerator::hyper_shell(scene.mesh, Point<3>(), 0.5, 1, 6);
          scene.mesh.refine_global();
          refine_some(scene.mesh, degree == 1 ? 2 : 1, 7);
          scene.mapping = std::make_unique<MappingQ<3>>(degree);
        });
}

TEST(HangingFaces, AreTightInTwoDimensions)
{
  expect_tight<2, 3>(
      [](Scene<2, 3> &scene)
      {
        GridGenerator::torus(scene.mesh, 2, 0.7);
        refine_some(scene.mesh, 3, 3);
        scene.mapping = std::make_unique<MappingQ<2, 3>>(4);
      });
}

// The displacement has no entries on ghost cells, as in matrix-free programs.
TEST(HangingFaces, AreTightUnderAMappingThatGhostCellsLack)
{
  expect_tight<2>(
      [](Scene<2> &scene)
      {
        GridGenerator::subdivided_hyper_cube(scene.mesh, 3);
        refine_some(scene.mesh, 3, 3);
        scene.dof_handler.distribute_dofs(FESystem<2>(FE_Q<2>(2), 2));
        scene.displacement.reinit(scene.dof_handler.locally_owned_dofs(),
                                  DoFTools::extract_locally_active_dofs(scene.dof_handler),
                                  detail::communicator_of(scene.mesh));
        const VectorFunctionFromScalarFunctionObject<2> shift(
            [](const Point<2> &p) { return (bent(p) - p)[0]; }, 0, 2);
        VectorTools::interpolate(scene.dof_handler, shift, scene.displacement);
        scene.displacement.update_ghost_values();
        scene.mapping = std::make_unique<MappingQEulerian<2, DistributedVector>>(
            2, scene.dof_handler, scene.displacement);
      });
}

TEST(Forest, CellsComeInTheOrderOfItsQuadrants)
{
  Forest<3> mesh(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_rectangle(mesh, {3, 2, 2}, Point<3>(), Point<3>(3, 2, 2));
  refine_some(mesh, 2);
  Probe<3> probe;
  probe.attach_triangulation(mesh);
  probe.extract();
  const p8est *forest = std::get<const p8est *>(probe.source->forest());
  std::size_t i = 0;
  for (int t = forest->first_local_tree; t <= forest->last_local_tree; ++t)
  {
    const int coarse_cell = mesh.get_p4est_tree_to_coarse_cell_permutation()[t];
    const Point<3> root = CellAccessor<3>(&mesh, 0, coarse_cell).vertex(0);
    sc_array_t *quadrants = &p8est_tree_array_index(forest->trees, t)->quadrants;
    for (std::size_t q = 0; q < quadrants->elem_count; ++q, ++i)
    {
      const p8est_quadrant_t &quadrant = *p8est_quadrant_array_index(quadrants, q);
      const Vec3 offset{1.0 * quadrant.x, 1.0 * quadrant.y, 1.0 * quadrant.z};
      const Vec3 corner = Vec3{root[0], root[1], root[2]} + (1.0 / P8EST_ROOT_LEN) * offset;
      EXPECT_EQ(norm(probe.elements[i].point(0) - corner), 0);
    }
  }
  EXPECT_EQ(i, probe.source->n_cells());
}

class Cube : public ::testing::Test
{
protected:
  Cube()
  {
    GridGenerator::hyper_cube(mesh, -1, 1);
    mesh.refine_global(2);
    dof_handler.distribute_dofs(FE_Q<3>(2));
    vector.reinit(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
    Vector<double> whole(dof_handler.n_dofs());
    VectorTools::interpolate(dof_handler,
                             ScalarFunctionFromFunctionObject<3>(
                                 [](const Point<3> &p) { return p[0] - p[1] * p[1] + 0.01; }),
                             whole);
    for (const auto i : dof_handler.locally_owned_dofs())
      vector[i] = whole[i];
    probe.attach_dof_handler(dof_handler);
  }

  std::array<double, 3> range() const
  {
    const detail::FieldRange own = probe.source->range(0);
    return {Utilities::MPI::min(own.values.lower, MPI_COMM_WORLD),
            Utilities::MPI::max(own.values.upper, MPI_COMM_WORLD),
            Utilities::MPI::min(own.least_positive, MPI_COMM_WORLD)};
  }

  const bool is_last = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) + 1 ==
                       Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  Forest<3> mesh{MPI_COMM_WORLD};
  DoFHandler<3> dof_handler{mesh};
  DistributedVector vector;
  Probe<3> probe;
};

TEST_F(Cube, TheRangeIsThatOfTheSelectedData)
{
  probe.add_data_vector(vector, "u");
  probe.extract({"u"});
  EXPECT_EQ(range(), (std::array{-2 + 0.01, 1.01, 0.01}));
  probe.set_cell_selection([](const Triangulation<3>::cell_iterator &cell)
                           { return cell->is_active() && cell->center()[0] < 0; });
  probe.extract({"u"});
  EXPECT_EQ(range(), (std::array{-2 + 0.01, 0.01, 0.01}));
}

// Each rank selects only cells of its own, as programs with a shared mesh do.
TEST_F(Cube, ASelectionIsClosedByItsExposedFaces)
{
  refine_some(mesh, 1);
  probe.set_cell_selection(
      [](const Triangulation<3>::cell_iterator &cell)
      { return cell->is_active() && cell->is_locally_owned() && cell->center()[0] < 0.5; });
  probe.extract();
  double area = 0;
  for (std::size_t i = 0; i < probe.elements.size(); ++i)
    for (unsigned int f = 0; f < 6; ++f)
      if ((probe.elements[i].boundary_mask() >> f & 1) != 0)
      {
        const auto face = probe.cell(i)->face(f);
        area += face->measure();
        EXPECT_EQ(probe.elements[i].boundary_id(f),
                  face->center()[0] == 0.5 ? numbers::internal_face_boundary_id : 0);
      }
  EXPECT_NEAR(Utilities::MPI::sum(area, MPI_COMM_WORLD), 2 * 4 + 4 * 3, 1e-12);
}

TEST_F(Cube, AFaultOnOneRankIsThrownOnAll)
{
  const Vector<double> cell_values(mesh.n_active_cells() + (is_last ? 1 : 0));
  EXPECT_TRUE(refuses([&] { probe.add_data_vector(cell_values, "c"); }, "\"c\" has size"));

  struct ThrowingMapping : MappingQ<3>
  {
    explicit ThrowingMapping(bool throws) : MappingQ<3>(2), throws(throws) {}
#if DEAL_II_VERSION_GTE(9, 8, 0)
    void compute_mapping_support_points(
        const Triangulation<3>::cell_iterator &cell,
        boost::container::small_vector<Point<3>, 200> &points) const override
    {
      check();
      MappingQ<3>::compute_mapping_support_points(cell, points);
    }
#else
    std::vector<Point<3>>
    compute_mapping_support_points(const Triangulation<3>::cell_iterator &cell) const override
    {
      check();
      return MappingQ<3>::compute_mapping_support_points(cell);
    }
#endif
    void check() const
    {
      if (throws)
        throw std::runtime_error("no shape");
    }
    bool throws;
  };
  const ThrowingMapping mapping(is_last);
  EXPECT_TRUE(refuses([&] { probe.extract({}, &mapping); }, "no shape"));

  probe.add_data_vector(vector, "u");
  probe.extract({"u"});
  EXPECT_EQ(probe.elements.size(), mesh.n_locally_owned_active_cells());
  mesh.repartition();
  EXPECT_TRUE(refuses([&] { probe.extract({"u"}); }, "mesh has changed"));
}

TEST_F(Cube, VectorsThatDisagreeWithThePartitionAreRefused)
{
  if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) == 1)
    GTEST_SKIP();
  IndexSet all_on_last(dof_handler.n_dofs());
  all_on_last.add_range(0, is_last ? dof_handler.n_dofs() : 0);
  const DistributedVector elsewhere(all_on_last, MPI_COMM_WORLD);
  EXPECT_TRUE(refuses([&] { probe.add_data_vector(elsewhere, "u"); }, "does not hold the entry"));

  const Vector<double> either(is_last ? mesh.n_active_cells() : dof_handler.n_dofs());
  EXPECT_TRUE(refuses([&] { probe.add_data_vector(either, "u"); }, "different kinds"));
}
} // namespace
} // namespace dealii_raycast::testing
