#include "frame_case.h"

#include "support/standard_scenes.h"

#include <stdexcept>

namespace dealii_raycast::benchmark
{
namespace
{
using testing::Vec;

const std::string usage = R"(Usage: mpirun -n 2 frame SCENE [OPTION...]
Times a frame, from constructing RaycastOut to the closed file frame.ppm, and prints its phases.
  SCENE              cube, shell, q4, peak, or plane (a million cells in 2D)
  --layer NAME       volume (default), isosurface or slice
  --size N           N x N pixels (1024)
  --crop N           only the N x N pixels in the middle of those
  --trees N          N trees along each side of the cube (1)
  --refinements N    global refinements
  --tolerance X      (2e-3)
  --threads N        for each rank (1)
  --target NAME      the tracer's instruction set
  --repeat N         the median of N frames (5)
  --data-out         also time DataOut, which writes frame.vtu
  --error N          measure the error at N pixels against the reference renderer
  --json             print all results as one JSON object)";

void choose_scene(const std::string &name, FrameCase &result)
{
  testing::Problem &problem = result.problem;
  reference::Scene &scene = result.scene;
  scene.width = scene.height = 1024;
  scene.camera = testing::standard_camera;
  scene.background = {};
  scene.volumes = {{0, testing::smooth_knots}};
  problem.fields = {testing::everywhere(testing::waves)};
  if (name == "cube")
    problem.n_refinements = 6;
  else if (name == "shell")
  {
    problem.shape = testing::Problem::Shape::shell;
    problem.n_trees = 6;
    problem.n_refinements = 3;
    problem.n_adaptations = 2;
    problem.refine = [](const Vec &centre, double) {
      return norm(centre - Vec{0.55, 0.4, 0.3}) < 0.55;
    };
    problem.element_degree = problem.mapping_degree = 2;
  }
  else if (name == "q4")
    problem.n_refinements = problem.element_degree = 4;
  else if (name == "peak")
  {
    problem.n_refinements = 2;
    problem.element_degree = 3;
    problem.fields = {testing::everywhere(testing::cubic)};
    scene.volumes = {{0, testing::peak_knots}};
  }
  else if (name == "plane")
  {
    problem.dim = problem.spacedim = 2;
    problem.n_refinements = 10;
    scene.camera = {{0, 0, 3}, {0, 0, 0}, {0, 1, 0}, 2.1, true};
    scene.volumes.clear();
    scene.surfaces = {{reference::Surface::mesh, testing::smooth_knots}};
  }
  else
    throw std::invalid_argument(usage);
}

void choose_layer(const std::string &name, reference::Scene &scene)
{
  if (name == "volume")
    return;
  reference::Surface surface;
  if (name == "isosurface")
  {
    surface.kind = reference::Surface::isosurface;
    surface.levels = {0.7};
    surface.lit = true;
  }
  else if (name == "slice")
  {
    surface.kind = reference::Surface::slice;
    surface.knots = testing::smooth_knots;
    surface.point = {0.1, 0, 0};
    surface.normal = {1, 0.4, 0.7};
  }
  else
    throw std::invalid_argument(usage);
  scene.volumes.clear();
  scene.surfaces = {surface};
}

void crop(unsigned int size, reference::Scene &scene)
{
  const double share = double(size) / scene.height, radians = reference::pi / 360;
  double &opening = scene.camera.opening;
  opening = scene.camera.orthographic ? share * opening
                                      : std::atan(share * std::tan(opening * radians)) / radians;
  scene.width = scene.height = size;
}

unsigned int count(const std::string &word)
{
  if (word.empty() || word.size() > 9 || word.find_first_not_of("0123456789") != std::string::npos)
    throw std::invalid_argument(usage);
  return std::stoul(word);
}
} // namespace

FrameCase parse_case(const std::vector<std::string> &arguments)
{
  auto next = arguments.begin();
  const auto word = [&]
  {
    if (next == arguments.end())
      throw std::invalid_argument(usage);
    return *next++;
  };
  FrameCase result;
  choose_scene(word(), result);
  unsigned int cropped_size = 0;
  while (next != arguments.end())
    if (const std::string option = word(); option == "--layer")
      choose_layer(word(), result.scene);
    else if (option == "--size")
      result.scene.width = result.scene.height = count(word());
    else if (option == "--crop")
      cropped_size = count(word());
    else if (option == "--trees")
      result.problem.n_trees = count(word());
    else if (option == "--refinements")
      result.problem.n_refinements = count(word());
    else if (option == "--tolerance")
      result.scene.tolerance = std::stod(word());
    else if (option == "--threads")
      result.n_threads = count(word());
    else if (option == "--target")
      result.target = word();
    else if (option == "--repeat")
      result.n_repeats = std::max(1U, count(word()));
    else if (option == "--error")
      result.n_error_pixels = count(word());
    else if (option == "--data-out")
      result.data_out = true;
    else if (option == "--json")
      result.json = true;
    else
      throw std::invalid_argument(usage);
  if (cropped_size > 0)
    crop(cropped_size, result.scene);
  return result;
}
} // namespace dealii_raycast::benchmark
