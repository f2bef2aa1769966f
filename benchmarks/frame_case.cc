#include "frame_case.h"

#include "meshes.h"

#include "base/text_file.h"
#include "parameters/view_reader.h"
#include "support/standard_scenes.h"
#include "support/views.h"
#include "view/check/check_view.h"

#include <filesystem>
#include <sstream>
#include <stdexcept>

namespace dealii_raycast::benchmark
{
namespace
{
using testing::Vec;

const std::string usage = R"(Usage: mpirun -n 2 frame SCENE [OPTION...]
       mpirun -n 2 frame MESH:VIEW[,VIEW...] [OPTION...]
Times a frame, from constructing RaycastOut to the closed file, and prints its phases.
A scene is written to frame.ppm, and a view to VIEW.png.
  SCENE              cube, shell, q4, peak, or plane (a million cells in 2D)
  MESH               cube, shell, jittered, tethex, thin, tetrahedra; ring (in 2D);
                     ball, pipe, channel, wall, curved-wall, jittered-q2, jittered-dg
  VIEW               default, a name from benchmarks/views, or the path of a .prm file
  --trees N          N trees along each side of a cube
  --refinements N    global refinements
  --tolerance X      (2e-3)
  --rays N           N x N rays in each pixel
  --threads N        for each rank (1)
  --target NAME      the tracer's instruction set
  --repeat N         the median of N frames (5)
  --data-out         also time DataOut, which writes frame.vtu
  --patches          draw the patches of a DataOut, through attach_data_out()
  --error N          measure the error at N pixels against the reference renderer
  --json             print the results of each view as a JSON object on one line
For scenes only:
  --layer NAME       volume (default), isosurface or slice
  --size N           N x N pixels (1024)
  --crop N           only the N x N pixels in the middle of those)";

void choose_scene(const std::string &name, testing::Problem &problem, reference::Scene &scene)
{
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

Shot read_shot(const std::string &name)
{
  if (name == "default")
    return {name + ".png", std::nullopt};
  std::filesystem::path file = name;
  if (!file.has_extension())
    file = RAYCAST_VIEWS "/" + name + ".prm";
  const auto read = [](const std::string &path) { return detail::read_text_file(path); };
  detail::ReadingContext context{read};
  return {file.stem().string() + ".png",
          detail::read_views(detail::parse_parameter_text(read(file), read), context).at(0)};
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
  std::optional<reference::Scene> scene;
  if (const std::string name = word(); name.find(':') == std::string::npos)
    choose_scene(name, result.problem, scene.emplace());
  else
  {
    std::istringstream names(name);
    std::string part;
    std::getline(names, part, ':');
    result.problem = everyday_mesh(part);
    while (std::getline(names, part, ','))
      result.shots.push_back(read_shot(part));
  }

  unsigned int cropped_size = 0;
  std::optional<double> tolerance;
  std::optional<unsigned int> n_rays;
  while (next != arguments.end())
    if (const std::string option = word(); scene && option == "--layer")
      choose_layer(word(), *scene);
    else if (scene && option == "--size")
      scene->width = scene->height = count(word());
    else if (scene && option == "--crop")
      cropped_size = count(word());
    else if (option == "--trees")
      result.problem.n_trees = count(word());
    else if (option == "--refinements")
      result.problem.n_refinements = count(word());
    else if (option == "--tolerance")
      tolerance = std::stod(word());
    else if (option == "--rays")
      n_rays = count(word());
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
    else if (option == "--patches")
      result.problem.through_data_out = true;
    else if (option == "--json")
      result.json = true;
    else
      throw std::invalid_argument(usage);
  if (cropped_size > 0)
    crop(cropped_size, *scene);
  if (scene)
    result.shots = {{"frame.ppm", testing::to_view(*scene)}};
  for (Shot &shot : result.shots)
    if (tolerance || n_rays)
    {
      RenderView view = shot.view.value_or(detail::default_view());
      view.tolerance = tolerance.value_or(view.tolerance);
      view.rays_per_pixel_side = n_rays.value_or(view.rays_per_pixel_side);
      shot.view = view;
    }
  return result;
}
} // namespace dealii_raycast::benchmark
