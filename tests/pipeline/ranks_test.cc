// Through the public interface: pictures do not depend on the ranks or on the pipeline's settings.

#include <dealii_raycast/raycast_out.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <iterator>
#include <map>

namespace
{
using namespace dealii;
using namespace dealii_raycast;
using Repartition = PipelineSettings::Repartition;

bool is_root()
{
  return Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
}

TransferFunction ramp()
{
  return TransferFunction(
      {{0, {0.1, 0.2, 0.9}, 0}, {0.5, {0.9, 0.9, 0.8}, 0.6}, {1, {0.9, 0.1, 0.1}, 3}});
}

enum class Domain
{
  adaptive_shell,
  with_holes
};

/// A Q2 field, and a RaycastOut that has it.
class Problem
{
public:
  Problem(Domain domain, MPI_Comm communicator) : mesh(communicator), dofs(mesh)
  {
    make_mesh(domain);
    dofs.distribute_dofs(fe);
    const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dofs);
    LinearAlgebra::distributed::Vector<double> u(dofs.locally_owned_dofs(), relevant, communicator);
#if DEAL_II_VERSION_GTE(9, 5, 0)
    const auto points = DoFTools::map_dofs_to_support_points(mapping, dofs);
#else
    std::map<types::global_dof_index, Point<3>> points;
    DoFTools::map_dofs_to_support_points(mapping, dofs, points);
#endif
    for (const auto &[i, p] : points)
      if (u.in_local_range(i))
        u[i] = 0.5 + 0.5 * std::sin(2 * p[0]) * std::sin(3 * p[1] + 0.5) * std::sin(2 * p[2] + 1);
    out.attach_dof_handler(dofs);
    out.add_data_vector(u, "u");
  }

  void render(const std::vector<RenderView> &views, const PipelineSettings &settings = {})
  {
    out.clear_views();
    for (const RenderView &view : views)
      out.add_view(view);
    out.set_pipeline(settings);
    out.render(mapping);
  }

  parallel::distributed::Triangulation<3> mesh;
  const FE_Q<3> fe{2};
  const MappingQ<3> mapping{2};
  DoFHandler<3> dofs;
  RaycastOut<3> out;

private:
  void make_mesh(Domain domain)
  {
    if (domain == Domain::with_holes)
    {
      GridGenerator::cheese(mesh, {2, 1, 1});
      mesh.refine_global(1);
      return;
    }
    GridGenerator::hyper_shell(mesh, Point<3>(), 0.5, 1, 6);
    mesh.refine_global(1);
    for (const double radius : {0.8, 0.35})
    {
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned() && cell->center().distance({0.55, 0.4, 0.3}) < radius)
          cell->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
    }
  }
};

RenderView volume_view()
{
  RenderView view;
  view.width = 41;
  view.height = 33;
  view.camera = Camera::fit(Tensor<1, 3>({3.4, 2.3, 2.9}));
  view.add(Volume("u", ramp()));
  return view;
}

std::vector<RenderView> different_views()
{
  std::vector<RenderView> views(3, volume_view());
  views[1].width = 20;
  views[1].camera = Camera::fit_orthographic(Tensor<1, 3>({1, 0, 0})).zoom(3);
  views[1].background = Background::transparent();
  views[2].height = 17;
  views[2].rays_per_pixel_side = 2;
  views[2].background = Background::checkerboard();
  Isosurface level("u", {0.6});
  level.opacity = 0.5;
  views[2].add(level);
  return views;
}

void expect_same(const RenderedImage &image, const RenderedImage &expected)
{
  if (!is_root())
    return;
  ASSERT_EQ(image.rgba.size(), expected.rgba.size());
  std::size_t n_wrong = 0, n_lit = 0;
  for (std::size_t i = 0; i < image.rgba.size(); ++i)
  {
    n_wrong += std::abs(image.rgba[i] - expected.rgba[i]) <= 1e-4 ? 0 : 1;
    n_lit += i % 4 == 0 && expected.rgba[i] > 0.05 ? 1 : 0;
  }
  EXPECT_EQ(n_wrong, 0U);
  EXPECT_GT(n_lit, 50U);
}

std::vector<unsigned char> read(const std::string &name)
{
  std::ifstream file(name, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

/// On the root, the picture of one rank. It is also written to alone.ppm.
RenderedImage render_alone(Domain domain)
{
  if (!is_root())
    return {};
  Problem alone(domain, MPI_COMM_SELF);
  alone.render({volume_view()});
  alone.out.write_ppm("alone.ppm");
  return alone.out.get_image();
}

class Ranks : public testing::TestWithParam<Domain>
{
};

TEST_P(Ranks, AllSettingsGiveThePictureOfOneRank)
{
  const RenderedImage expected = render_alone(GetParam());
  Problem problem(GetParam(), MPI_COMM_WORLD);
  std::size_t most_cycles = 0;
  for (const auto repartition : {Repartition::automatic, Repartition::always, Repartition::never})
    for (unsigned int n_cycles = 0; n_cycles <= 4; ++n_cycles)
      for (const unsigned int n_writers : {1U, 2U, 4U, 1000U})
      {
        SCOPED_TRACE(testing::Message() << "repartition " << int(repartition) << ", " << n_cycles
                                        << " cycles, " << n_writers << " writers");
        problem.render({volume_view()}, {repartition, n_cycles, n_writers});
        expect_same(problem.out.get_image(), expected);
        most_cycles =
            std::max(most_cycles, problem.out.get_statistics().segments_per_cycle.size() - 1);
      }
  EXPECT_GE(most_cycles, 1U);

  problem.out.write_ppm("together.ppm");
  if (is_root())
  {
    const std::vector<unsigned char> alone = read("alone.ppm"), together = read("together.ppm");
    EXPECT_GT(alone.size(), 41U * 33 * 3);
    EXPECT_TRUE(std::equal(alone.begin(), alone.end(), together.begin(), together.end(),
                           [](int a, int b) { return std::abs(a - b) <= 1; }));
  }
}

TEST_P(Ranks, ViewsRenderedTogetherEqualThoseRenderedAlone)
{
  const std::vector<RenderView> views = different_views();
  Problem problem(GetParam(), MPI_COMM_WORLD);
  std::vector<RenderedImage> alone;
  for (const RenderView &view : views)
  {
    problem.render({view}, {Repartition::never, 0, 1});
    alone.push_back(problem.out.get_image());
  }
  for (const PipelineSettings &settings : {PipelineSettings(), {Repartition::always, 2, 1000}})
  {
    problem.render(views, settings);
    for (unsigned int view = 0; view < views.size(); ++view)
      expect_same(problem.out.get_image(view), alone[view]);
  }
}

INSTANTIATE_TEST_SUITE_P(Meshes, Ranks, testing::Values(Domain::adaptive_shell, Domain::with_holes),
                         [](const auto &domain)
                         { return domain.param == Domain::with_holes ? "Holes" : "Shell"; });

TEST(Zoom, TheCellsOfOneRankAreSharedEvenly)
{
  if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) != 16)
    GTEST_SKIP() << "The camera is aimed at the first of 16 ranks.";
  parallel::distributed::Triangulation<3> mesh(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(mesh, -1, 1);
  mesh.refine_global(6);
  Vector<double> x(mesh.n_active_cells());
  for (const auto &cell : mesh.active_cell_iterators())
    x[cell->active_cell_index()] = -cell->center()[0];

  // That rank owns [-1, 0] x [-1, 0] x [-1, -0.5].
  RenderView view;
  view.width = view.height = 256;
  view.camera =
      Camera::perspective({-0.5, -0.55, 1.5}, {-0.52, -0.5, -1}, Tensor<1, 3>({0.1, 1, 0}), 18);
  view.camera->near_distance = 2.05;
  view.add(Volume("x", ramp()));
  RaycastOut<3> out;
  out.attach_triangulation(mesh);
  out.add_data_vector(x, "x");
  out.add_view(view);

  for (const auto repartition : {Repartition::always, Repartition::automatic})
  {
    out.set_pipeline({repartition, {}, {}});
    out.render();
    const RenderStatistics &statistics = out.get_statistics();
    EXPECT_GE(statistics.n_visible_cells, 5000U);
    EXPECT_EQ(statistics.phase("cull").cells.most, statistics.n_visible_cells);
    EXPECT_LE(statistics.phase("trace").segments.imbalance(), 1.2);
    if (is_root())
      std::cout << statistics;
  }
}
} // namespace
