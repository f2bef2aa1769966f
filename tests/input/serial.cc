// The input stage in a program that never starts MPI, on as many threads as there are.

#include "input/probe.h"
#include "input/readers/cell_keys.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/fe/fe_bernstein.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgp_nonparametric.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_face.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_q_bubbles.h>
#include <deal.II/fe/fe_q_dg0.h>
#include <deal.II/fe/fe_q_hierarchical.h>
#include <deal.II/fe/fe_q_iso_q1.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_manifold.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <cfenv>
#include <chrono>
#include <set>
#include <stdexcept>
#include <thread>

namespace dealii_raycast::testing
{
namespace
{
using namespace dealii;

/// How far the components of a rough field are from deal.II's own.
template <int dim, int spacedim>
double element_error(const Triangulation<dim, spacedim> &mesh,
                     const FiniteElement<dim, spacedim> &fe, unsigned int interpolation_degree = 0)
{
  DoFHandler<dim, spacedim> dof_handler(mesh);
  dof_handler.distribute_dofs(fe);
  const Vector<double> vector = rough_vector(dof_handler.n_dofs());
  Probe<dim, spacedim> probe;
  probe.add_data_vector(dof_handler, vector, "u");
  probe.set_interpolation_degree(interpolation_degree);
  probe.extract(probe.get_field_names());
  EXPECT_EQ(probe.elements.size(), mesh.n_active_cells());
  return field_error(probe, MappingQ<dim, spacedim>(1), dof_handler, vector);
}

TEST(Elements, LagrangeFieldsAreExactOnTwistedFaces)
{
  Triangulation<3> mesh;
  GridGenerator::non_standard_orientation_mesh(mesh, false, true, true, true);
  for (unsigned int degree = 1; degree <= 8; ++degree)
  {
    if (degree <= 5)
    {
      EXPECT_LT(element_error(mesh, FE_Q<3>(degree)), 1e-12) << degree;
    }
    EXPECT_LT(element_error(mesh, FE_DGQ<3>(degree)), 1e-9) << degree;
  }
  Triangulation<2, 3> sphere;
  GridGenerator::hyper_sphere(sphere);
  for (unsigned int degree = 1; degree <= 10; ++degree)
    EXPECT_LT(element_error(sphere, FE_Q<2, 3>(degree)), 1e-10) << degree;
}

TEST(Elements, OtherPolynomialElementsAreExact)
{
  Triangulation<2> mesh;
  GridGenerator::hyper_ball(mesh);
  const FE_Q<2> equidistant(QIterated<1>(QTrapezoid<1>(), 4));
  const FESystem<2> nested(FESystem<2>(FE_Q<2>(3), 2), 2, FE_DGP<2>(1), 1);
  const auto expect_exact = [&](const FiniteElement<2> &fe)
  { EXPECT_LT(element_error(mesh, fe), 1e-12) << fe.get_name(); };
  expect_exact(equidistant);
  expect_exact(nested);
  expect_exact(FE_DGQ<2>(0));
  expect_exact(FE_DGQArbitraryNodes<2>(QGauss<1>(4)));
  expect_exact(FE_DGQLegendre<2>(3));
  expect_exact(FE_DGQHermite<2>(4));
  expect_exact(FE_DGP<2>(3));
  expect_exact(FE_DGPNonparametric<2>(2));
  expect_exact(FE_Bernstein<2>(3));
  expect_exact(FE_Q_Hierarchical<2>(3));
  expect_exact(FE_Q_Bubbles<2>(2));
  expect_exact(FE_Q_DG0<2>(2));
}

TEST(Elements, VectorElementsAreExactOnAffineCellsAndConvergeOnOthers)
{
  Triangulation<3> sheared;
  GridGenerator::subdivided_parallelepiped(
      sheared, 2, {Point<3>(1, 0.2, 0), Point<3>(0.3, 1, 0.1), Point<3>(0, 0.2, 2)});
  EXPECT_LT(element_error(sheared, FE_RaviartThomas<3>(1)), 1e-9);
  EXPECT_LT(element_error(sheared, FESystem<3>(FE_Nedelec<3>(0), 1, FE_Q<3>(1), 1)), 1e-11);

  Triangulation<2> disc;
  GridGenerator::hyper_ball(disc);
  const double coarse = element_error(disc, FE_Nedelec<2>(1), 3);
  EXPECT_LT(element_error(disc, FE_Nedelec<2>(1), 12), 1e-4 * coarse);
  EXPECT_LT(element_error(disc, FE_Q_iso_Q1<2>(2), 12), element_error(disc, FE_Q_iso_Q1<2>(2), 2));
}

TEST(Shapes, FollowMappingQOfAnyDegree)
{
  Triangulation<3> shell;
  GridGenerator::hyper_shell(shell, Point<3>(), 0.5, 1, 6);
  Triangulation<2, 3> torus;
  GridGenerator::torus(torus, 2, 0.7);
  for (unsigned int degree = 1; degree <= 7; ++degree)
  {
    const MappingQ<3> mapping(degree);
    Probe<3> probe;
    probe.attach_triangulation(shell);
    probe.extract({}, &mapping);
    EXPECT_LT(shape_error(probe, mapping), 1e-13) << degree;

    const MappingQ<2, 3> surface_mapping(degree);
    Probe<2, 3> surface;
    surface.attach_triangulation(torus);
    surface.extract({}, &surface_mapping);
    EXPECT_LT(shape_error(surface, surface_mapping), 1e-13) << degree;
  }
}

TEST(Shapes, AManifoldIsApproachedAsTheDegreeRises)
{
  Triangulation<2> ring;
  GridGenerator::hyper_shell(ring, Point<2>(), 0.5, 1, 8);
  const MappingManifold<2> mapping;
  Probe<2> probe;
  probe.attach_triangulation(ring);
  probe.extract({}, &mapping);
  EXPECT_LT(shape_error(probe, mapping), 1e-5);
  probe.set_interpolation_degree(10);
  probe.extract({}, &mapping);
  EXPECT_LT(shape_error(probe, mapping), 1e-12);
}

TEST(Shapes, HaveTheirTrueDegreeFarFromTheOrigin)
{
  for (const double distance : {0.0, 1e6})
  {
    Triangulation<3> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 3);
    GridTools::rotate(Tensor<1, 3>({0.6, 0, 0.8}), 0.4, mesh);
    GridTools::shift(Tensor<1, 3>({distance, 0.3 * distance, 0}), mesh);
    mesh.begin_active()->vertex(0)[0] += 1e-7;
    MappingQCache<3> opaque(4);
    opaque.initialize(MappingQ<3>(1), mesh);
    const MappingQ<3> plain(4);
    for (const Mapping<3> *mapping : std::vector<const Mapping<3> *>{&plain, &opaque, nullptr})
    {
      Probe<3> probe;
      probe.attach_triangulation(mesh);
      probe.extract({}, mapping);
      for (std::size_t i = 0; i < probe.elements.size(); ++i)
        EXPECT_EQ(probe.elements[i].geometry_degree(), i == 0 ? 1U : 0U) << distance << ' ' << i;
      EXPECT_LT(shape_error(probe, MappingQ<3>(1)), 1e-14 * (1 + distance));
    }
  }
}

template <int dim>
void cut_at_random(Triangulation<dim> &mesh, unsigned int seed)
{
  GridGenerator::subdivided_hyper_cube(mesh, 2);
  std::mt19937 random(seed);
  for (int cycle = 0; cycle < (dim == 2 ? 6 : 3); ++cycle)
  {
    for (const auto &cell : mesh.active_cell_iterators())
      if (random() % 3 == 0)
        cell->set_refine_flag(RefinementCase<dim>(1 + random() % ((1 << dim) - 1)));
    mesh.execute_coarsening_and_refinement();
  }
}

template <int dim>
void expect_tight_after_anisotropic_cuts(unsigned int seed)
{
  Triangulation<dim> mesh;
  cut_at_random(mesh, seed);
  for (const auto &cell : mesh.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      cell->vertex(v)[v % dim] += 1e-4 * std::sin(cell->vertex_index(v));

  Probe<dim> probe;
  probe.attach_triangulation(mesh);
  probe.extract();
  std::vector<std::size_t> place(mesh.n_active_cells());
  for (std::size_t i = 0; i < probe.elements.size(); ++i)
    place[probe.cell(i)->active_cell_index()] = i;
  const auto shape_of = [&](const auto &cell)
  {
    return [element = probe.elements[place[cell->active_cell_index()]]](const Point<dim> &at)
    { return position(element, at); };
  };
  EXPECT_LT(widest_gap(mesh, shape_of), 1e-13) << "seed " << seed;
}

TEST(HangingFaces, ChainsOfAnisotropicCutsAreTight)
{
  for (unsigned int seed = 0; seed < 4; ++seed)
  {
    expect_tight_after_anisotropic_cuts<2>(seed);
    expect_tight_after_anisotropic_cuts<3>(seed);
  }
}

TEST(Selection, IsClosedAcrossAnisotropicCuts)
{
  for (unsigned int seed = 0; seed < 8; ++seed)
  {
    Triangulation<3> mesh;
    cut_at_random(mesh, seed);
    Probe<3> probe;
    probe.attach_triangulation(mesh);
    probe.set_cell_selection([](const auto &cell)
                             { return cell->is_active() && cell->center()[1] < 0.5; });
    probe.extract();
    for (std::size_t i = 0; i < probe.elements.size(); ++i)
      for (unsigned int f = 0; f < 6; ++f)
        EXPECT_EQ((probe.elements[i].boundary_mask() >> f & 1) != 0,
                  probe.cell(i)->at_boundary(f) || probe.cell(i)->face(f)->center()[1] == 0.5);
  }
}

TEST(HangingFaces, AMeshThatTheMappingTearsApartIsLeftAlone)
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 2);
  mesh.begin_active()->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  MappingQCache<2> shrunk(1);
  shrunk.initialize(
      MappingQ<2>(1), mesh,
      [](const Triangulation<2>::cell_iterator &cell, const Point<2> &p)
      { return cell->center() + 0.8 * (p - cell->center()); },
      false);
  Probe<2> probe;
  probe.attach_triangulation(mesh);
  probe.extract({}, &shrunk);
  EXPECT_LT(shape_error(probe, shrunk), 1e-15);
}

class Square : public ::testing::Test
{
protected:
  Square()
  {
    GridGenerator::hyper_cube(mesh, 0, 1, true);
    mesh.refine_global(3);
    dof_handler.distribute_dofs(fe);
    vector = rough_vector(dof_handler.n_dofs());
    probe.attach_dof_handler(dof_handler);
  }

  Triangulation<2> mesh;
  FE_Q<2> fe{3};
  DoFHandler<2> dof_handler{mesh};
  Vector<double> vector;
  Probe<2> probe;
};

TEST_F(Square, BoundaryIdsAndBoxes)
{
  vector = 2;
  probe.add_data_vector(vector, "u");
  probe.extract({"u"});
  const auto &lifted = probe.source->boxes({{detail::WarpTerm{0, {0, 0, 1.5}}}});
  for (std::size_t i = 0; i < probe.elements.size(); ++i)
  {
    const auto cell = probe.cell(i);
    for (unsigned int f = 0; f < 4; ++f)
    {
      ASSERT_EQ((probe.elements[i].boundary_mask() >> f & 1) != 0, cell->at_boundary(f));
      EXPECT_TRUE(!cell->at_boundary(f) || probe.elements[i].boundary_id(f) == f);
    }
    EXPECT_EQ(norm(probe.source->boxes({})[i].upper - detail::from_point(cell->vertex(3))), 0);
    EXPECT_NEAR(norm(lifted[i].lower - detail::from_point(cell->vertex(0)) - Vec3{0, 0, 3}), 0,
                1e-9);
  }
}

TEST_F(Square, ALargeOffsetKeepsItsPrecision)
{
  vector.add(1e5);
  probe.add_data_vector(vector, "u");
  probe.extract({"u"});
  EXPECT_LT(field_error(probe, MappingQ<2>(1), dof_handler, vector), 5e-10);
}

TEST_F(Square, NonFiniteValuesAreCountedAndLeftOutOfTheRangeUnderTraps)
{
  vector = -1;
  vector[5] = 0.25;
  vector[6] = 7;
  vector[mesh.n_active_cells()] = 0;
  vector[dof_handler.begin_active()->vertex_dof_index(3, 0)] =
      std::numeric_limits<double>::signaling_NaN();
  vector[dof_handler.n_dofs() - 1] = std::numeric_limits<double>::infinity();
  feenableexcept(FE_INVALID | FE_DIVBYZERO);
  probe.add_data_vector(vector, "u");
  probe.extract({"u"});
  EXPECT_EQ(fedisableexcept(FE_ALL_EXCEPT), FE_INVALID | FE_DIVBYZERO);

  const detail::FieldRange range = probe.source->range(0);
  EXPECT_EQ(range.values.lower, -1);
  EXPECT_EQ(range.values.upper, 7);
  EXPECT_EQ(range.least_positive, 0.25);
  EXPECT_EQ(probe.source->n_non_finite_cells(), 5U);
}

TEST_F(Square, ASelectedParentStandsForItsCells)
{
  probe.set_cell_selection([](const Triangulation<2>::cell_iterator &cell)
                           { return cell->level() == 1 && cell->center()[0] < 0.5; });
  probe.extract();
  EXPECT_EQ(probe.elements.size(), 32U);

  // The parents that pass this test do not bring along their children that fail it.
  probe.set_cell_selection([](const Triangulation<2>::cell_iterator &cell)
                           { return cell->center()[0] < 0.6; });
  probe.extract();
  EXPECT_EQ(probe.elements.size(), 40U);

  probe.set_cell_selection([](const auto &mesh) { return mesh.begin(); },
                           [](const auto &, const auto &cell) { return cell; });
  EXPECT_TRUE(refuses([&] { probe.extract(); }, "twice"));
}

TEST_F(Square, ChangesBetweenAddingAndRenderingAreRefused)
{
  probe.add_data_vector(vector, "u");
  GridTools::scale(2, mesh);
  probe.extract({"u"});
  EXPECT_EQ(probe.source->boxes({}).back().upper.x, 2);

  std::vector<types::global_dof_index> reversed(dof_handler.n_dofs());
  std::iota(reversed.rbegin(), reversed.rend(), 0);
  dof_handler.renumber_dofs(reversed);
  EXPECT_TRUE(refuses([&] { probe.extract({"u"}); }, "degrees of freedom have changed"));
  mesh.refine_global();
  EXPECT_TRUE(refuses([&] { probe.extract({"u"}); }, "mesh has changed since \"u\""));

  probe.clear_data_vectors();
  {
    DoFHandler<2> short_lived(mesh);
    short_lived.distribute_dofs(fe);
    probe.add_data_vector(short_lived, Vector<float>(short_lived.n_dofs()), "u");
    probe.extract({"u"});
    EXPECT_EQ(probe.elements.size(), 256U);
  }
  EXPECT_TRUE(refuses([&] { probe.extract({"u"}); }, "DoFHandler has been destroyed"));
}

TEST_F(Square, APostprocessorThatHasGoneIsRefused)
{
  struct Copy : DataPostprocessorScalar<2>
  {
    Copy() : DataPostprocessorScalar<2>("copy", update_values) {}
    void evaluate_scalar_field(const DataPostprocessorInputs::Scalar<2> &inputs,
                               std::vector<Vector<double>> &outputs) const override
    {
      for (std::size_t q = 0; q < outputs.size(); ++q)
        outputs[q][0] = inputs.solution_values[q];
    }
  };
  auto copy = std::make_unique<Copy>();
  probe.add_data_vector(vector, *copy);
  probe.extract({"copy"});
  EXPECT_EQ(copy->n_subscriptions(), 1U);
  probe.clear_data_vectors();
  EXPECT_EQ(copy->n_subscriptions(), 0U);

  probe.add_data_vector(vector, *copy);
  copy.reset();
  EXPECT_TRUE(refuses([&] { probe.extract({"copy"}); }, "DataPostprocessor has been destroyed"));
}

TEST(CellKeys, KeepEveryBitOnTheirWayAsDoubles)
{
  for (const std::size_t level : {0, 1, 15, 16, 19})
  {
    std::vector<std::uint8_t> children(level, 7);
    std::fill_n(children.begin(), level / 3, 5);
    const CellId id(4000000001U, children);
    const detail::CellKey sent = detail::key_of<3>(id);
    const std::vector<double> mail(sent.begin(), sent.end());
    detail::CellKey received{};
    std::copy(mail.begin(), mail.end(), received.begin());
    EXPECT_EQ(detail::id_of(received), id);
  }
}

TEST_F(Square, BadCallsAreRefusedAndChangeNothing)
{
  const std::vector<std::string> two = {"a", "b"};
  EXPECT_TRUE(refuses([&] { probe.add_data_vector(Vector<double>(7), "u"); },
                      "size 7, but the DoFHandler has 625 degrees of freedom and the "
                      "triangulation has 64 active cells"));
  EXPECT_TRUE(refuses([&] { probe.add_data_vector(vector, "u", probe.type_cell_data); }, "64"));
  EXPECT_TRUE(refuses([&] { probe.add_data_vector(vector, two); }, "2 names (a, b)"));
  EXPECT_TRUE(refuses([&] { probe.set_interpolation_degree(17); }, "at most 16"));
  EXPECT_TRUE(refuses([&] { Probe<2>().add_data_vector(vector, "u"); }, "attach_dof_handler()"));
  DoFHandler<2> other(mesh);
  EXPECT_TRUE(refuses([&] { probe.add_data_vector(other, vector, "u"); }, "distribute_dofs()"));
  other.distribute_dofs(FE_DGQ<2>(0));
  probe.attach_dof_handler(other);
  EXPECT_TRUE(refuses([&] { probe.add_data_vector(Vector<double>(64), "u"); }, "type_cell_data"));
  EXPECT_TRUE(probe.get_field_names().empty());

  other.distribute_dofs(FE_FaceQ<2>(1));
  probe.add_data_vector(Vector<double>(other.n_dofs()), "trace");
  EXPECT_TRUE(refuses([&] { probe.extract({"trace"}); }, "faces alone"));
  EXPECT_TRUE(refuses([&] { probe.extract({"u"}); }, "The attached fields are: trace."));
}

TEST(Meshes, MayBeDestroyedFirst)
{
  Probe<3> probe;
  {
    Triangulation<3> mesh;
    probe.attach_triangulation(mesh);
    EXPECT_TRUE(refuses([&] { probe.extract(); }, "no cells"));
  }
  EXPECT_TRUE(refuses([&] { probe.extract(); }, "There is no mesh"));
}

TEST(TaskPool, KeepsTheThreadLimitAndTurnsTrapsOff)
{
  const unsigned int before = MultithreadInfo::n_threads();
  for (const unsigned int limit : {1U, 2U})
  {
    MultithreadInfo::set_thread_limit(limit);
    std::vector<std::thread::id> threads(40);
    std::vector<int> traps(40, -1);
    feenableexcept(FE_INVALID);
    detail::TaskPool().for_each(threads.size(),
                                [&](std::size_t i)
                                {
                                  threads[i] = std::this_thread::get_id();
                                  traps[i] = fegetexcept();
                                  std::this_thread::sleep_for(std::chrono::microseconds(200));
                                });
    EXPECT_EQ(fedisableexcept(FE_ALL_EXCEPT), FE_INVALID);
    EXPECT_LE(std::set(threads.begin(), threads.end()).size(), limit);
    EXPECT_EQ(traps, std::vector<int>(40, 0));
    const auto throwing = [](std::size_t i) { return std::vector<int>(20).at(i); };
    EXPECT_THROW(detail::TaskPool().for_each(40, throwing), std::out_of_range);
  }
  MultithreadInfo::set_thread_limit(before);
}
} // namespace
} // namespace dealii_raycast::testing
