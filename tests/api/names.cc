// Every public name beside those of deal.II, Trilinos and PETSc, as a step program has them.

#include <dealii_raycast/raycast_out.h>

#include <deal.II/base/function_lib.h>
#include <deal.II/base/parameter_handler.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/petsc_vector.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/particles/particle_handler.h>

#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <tuple>

using namespace dealii;
using namespace dealii_raycast;

// Names that programs define for themselves.
struct Settings;
struct Parameters;
struct Solution;
struct Material;
struct Medium;
struct Layer;
struct Integrator;
struct Image;

// A name that two namespaces have would be ambiguous here.
using PublicTypes =
    std::tuple<Arrows, FlowStyle, GlyphPlane, GlyphStyle, Spheres, Streamlines, RaycastOut<1>,
               Background, BoundarySurface, Camera, Clip, Color, ColorBar, ColorMap, ColorRange,
               ContourLines, CutFace, DisplacementField, HeightField, Isosurface, MeshLines,
               OpticalFunction, OpticalInputs, OpticalMedium, OpticalSamples, PipelineSettings,
               RaycastInput<2>, RaycastOut<2>, RaycastOut<2, 3>, RaycastOut<3>, RaycastOutBase,
               RenderStatistics, RenderView, RenderedImage, Slice, Surface, SurfaceLighting,
               SurfaceMaterial, SurfaceStyle, TimeSeries, TransferFunction, ViewFile, Volume>;
using OtherTypes = std::tuple<Settings, Parameters, Solution, Material, Medium, Layer, Integrator,
                              Image, Utilities::MPI::MPI_InitFinalize, Vector<double>>;

static_assert(std::is_nothrow_move_constructible_v<RaycastOut<3>>);
static_assert(std::is_aggregate_v<Color>);

TEST(Names, TheDocumentedCallsMakeTheirFiles)
{
  parallel::distributed::Triangulation<3> triangulation(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(triangulation, -1, 1);
  triangulation.refine_global(2);
  DoFHandler<3> dof_handler(triangulation);
  dof_handler.distribute_dofs(FE_Q<3>(1));
  LinearAlgebra::distributed::Vector<double> solution(dof_handler.locally_owned_dofs(),
                                                      MPI_COMM_WORLD);
  solution = 0.5;
  const MappingQ<3> mapping(1);

  RaycastOut<3> raycast_out;
  raycast_out.attach_dof_handler(dof_handler);
  raycast_out.add_data_vector(solution, "u");

  RenderView view;
  view.width = 19;
  view.height = 11;
  view.camera = Camera::perspective(Point<3>(5, 0, 0), Point<3>(), Tensor<1, 3>({0, 0, 1}), 40.0);
  view.background = Color{0, 0, 0};
  view.tolerance = 1e-4;
  std::vector<TransferFunction::Knot> knots = {{0.0, {0.1, 0.2, 0.9}, 0.0},
                                               {1.0, {0.9, 0.1, 0.1}, 3.0}};
  view.add(Volume("u", TransferFunction(knots)));
  view.add(Isosurface("u", std::vector<double>{0.6}));
  raycast_out.add_view(view);

  PipelineSettings pipeline;
  pipeline.repartition = PipelineSettings::Repartition::always;
  pipeline.n_coarsening_cycles = 2;
  pipeline.n_writers = 4;
  raycast_out.set_pipeline(pipeline);

  raycast_out.render(mapping);
  raycast_out.write_ppm("a.ppm", 0);
  raycast_out.write_pfm("a.pfm", 0);
  raycast_out.write_depth("depth.pfm");
  const RenderStatistics &statistics = raycast_out.get_statistics();
  EXPECT_EQ(statistics.n_cells, 64U);
  EXPECT_GT(std::filesystem::file_size("a.ppm"), 19U * 11 * 3);
  EXPECT_GT(std::filesystem::file_size("a.pfm"), 19U * 11 * 12);
  EXPECT_GT(std::filesystem::file_size("depth.pfm"), 19U * 11 * 4);

  // The middle ray runs for a length of 2 along edges, through the colour and extinction at 0.5.
  raycast_out.render(hp::MappingCollection<3>(mapping));
  if (const RenderedImage image = raycast_out.get_image(); !image.empty())
  {
    EXPECT_NEAR(image.color(9, 5).r, 0.5 * (1 - std::exp(-3.)), 1e-4);
    EXPECT_NEAR(image.color(9, 5).g, 0.15 * (1 - std::exp(-3.)), 1e-4);
  }
}
