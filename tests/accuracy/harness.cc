#include "harness.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <thread>

namespace dealii_raycast::testing
{
namespace
{
/// MPI_Barrier would spin, and take the processor from the rank that still works.
void sleep_until_all_arrive()
{
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;)
    std::this_thread::sleep_for(std::chrono::microseconds(500));
}

std::vector<Scene> at_both_tolerances(const std::vector<Scene> &scenes)
{
  std::vector<Scene> both;
  for (Scene scene : scenes)
  {
    both.push_back(scene);
    scene.tolerance = 1e-4;
    both.push_back(scene);
  }
  return both;
}

void expect_pictures(const std::vector<reference::Picture> &pictures, const reference::Solid &exact,
                     const std::vector<Scene> &scenes)
{
  reference::Picture expected;
  for (std::size_t i = 0; i < scenes.size(); ++i)
  {
    if (i % 2 == 0)
      expected = exact_picture(exact, scenes[i]);
    const reference::Comparison result = compare(pictures[i], exact, scenes[i], expected);
    EXPECT_EQ(result.n_wrong, 0U) << "Scene " << i / 2 << ":\n" << result.report;
    EXPECT_GT(20 * result.n_covered, result.n_pixels) << "Scene " << i / 2 << " shows too little.";
    const auto &test = *::testing::UnitTest::GetInstance()->current_test_info();
    save_pictures(test.test_suite_name() + ("." + (test.name() + ("." + std::to_string(i)))),
                  pictures[i], exact, scenes[i]);
  }
}

bool near_focus(const Vec &centre, double diameter)
{
  return norm(centre - Vec{0.55, 0.4, 0.3}) < 0.6 * diameter;
}
} // namespace

bool is_root()
{
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

unsigned int world_size()
{
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

void on_first_ranks(unsigned int n_ranks, const std::function<void(MPI_Comm)> &work)
{
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm communicator = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank < int(n_ranks) ? 0 : MPI_UNDEFINED, rank, &communicator);
  if (communicator != MPI_COMM_NULL)
  {
    EXPECT_NO_THROW(work(communicator));
    MPI_Comm_free(&communicator);
  }
  sleep_until_all_arrive();
}

void expect_exact(const Problem &problem, const reference::Solid &exact,
                  const std::vector<Scene> &scenes)
{
  const std::vector<Scene> both = at_both_tolerances(scenes);
  on_first_ranks(world_size(),
                 [&](MPI_Comm communicator)
                 {
                   const auto pictures =
                       Solution::make(problem, communicator)->render(both, {}, "");
                   if (is_root())
                     expect_pictures(pictures, exact, both);
                 });
}

void expect_like_reference(const Problem &problem, const std::vector<Scene> &scenes)
{
  const std::vector<Scene> both = at_both_tolerances(scenes);
  on_first_ranks(world_size(),
                 [&](MPI_Comm communicator)
                 {
                   const auto solution = Solution::make(problem, communicator);
                   const auto pictures = solution->render(both, {}, "");
                   if (auto cells = solution->gather_cells(); is_root())
                     expect_pictures(pictures, reference_mesh(std::move(cells), problem, both[0]),
                                     both);
                 });
}

reference::Mesh reference_mesh(std::vector<reference::Cell> cells, const Problem &problem,
                               const Scene &scene)
{
  reference::Mesh mesh(std::move(cells));
  if (scene.height_scale)
    mesh.warp(0, {0, 0, *scene.height_scale});
  for (unsigned int d = 0; scene.displacement_factor && d < problem.spacedim; ++d)
  {
    Vec direction;
    direction[d] = *scene.displacement_factor;
    mesh.warp(problem.fields.size() + d, direction);
  }
  return mesh;
}

void save_pictures(const std::string &name, const reference::Picture &picture,
                   const reference::Solid &exact, const Scene &scene)
{
  if (std::getenv("RAYCAST_PICTURES") == nullptr)
    return;
  std::ofstream file(name + ".ppm", std::ios::binary);
  file << "P6\n" << 3 * scene.width << ' ' << scene.height << "\n255\n";
  for (unsigned int row = 0; row < scene.height; ++row)
  {
    std::array<std::string, 3> panels;
    for (unsigned int column = 0; column < scene.width; ++column)
    {
      const Vec seen = picture.pixels[row * scene.width + column].color;
      const Vec expected = exact_pixel(exact, scene, column, row).color;
      const std::array colors = {seen, expected,
                                 Vec{0.5, 0.5, 0.5} + 0.5 / scene.tolerance * (seen - expected)};
      for (unsigned int i = 0; i < 9; ++i)
        panels[i / 3] +=
            static_cast<char>(std::lround(255 * std::clamp(colors[i / 3][i % 3], 0., 1.)));
    }
    file << panels[0] << panels[1] << panels[2];
  }
}

Scene moved(Scene scene, double scale, const Vec &offset)
{
  const auto move = [&](Vec &point) { point = scale * point + offset; };
  move(scene.camera.position);
  move(scene.camera.focal_point);
  scene.camera.near *= scale;
  scene.camera.far *= scale;
  if (scene.camera.orthographic)
    scene.camera.opening *= scale;
  for (reference::Volume &volume : scene.volumes)
    for (reference::Knot &knot : volume.knots)
      knot.extinction /= scale;
  for (reference::Surface &surface : scene.surfaces)
    move(surface.point);
  for (reference::Clip &clip : scene.clips)
  {
    move(clip.a);
    if (clip.kind == reference::Clip::box || clip.kind == reference::Clip::outside_box)
      move(clip.b);
  }
  for (auto *factor : {&scene.height_scale, &scene.displacement_factor})
    if (*factor)
      **factor *= scale;
  return scene;
}

Scene volume_scene(const reference::Camera &camera, const std::vector<reference::Knot> &knots)
{
  Scene scene;
  scene.camera = camera;
  scene.volumes = {{0, knots}};
  return scene;
}

Scene surface_scene(std::vector<reference::Surface> surfaces, const reference::Camera &camera)
{
  Scene scene;
  scene.camera = camera;
  scene.surfaces = std::move(surfaces);
  return scene;
}

Problem cube()
{
  Problem problem;
  problem.n_refinements = 2;
  problem.element_degree = 3;
  problem.fields = {everywhere(cubic)};
  return problem;
}

Problem distorted_cube()
{
  Problem problem = cube();
  problem.n_trees = 3;
  problem.orientation_seed = 1;
  problem.move_vertex = [](Vec p)
  {
    const Vec shift{std::sin(17 * p.y + 29 * p.z + 5 * p.x),
                    std::sin(13 * p.x + 23 * p.z + 7 * p.y + 1),
                    std::sin(19 * p.x + 11 * p.y + 3 * p.z + 2)};
    for (unsigned int d = 0; d < 3; ++d)
      p[d] += std::abs(p[d]) < 1 ? 0.14 * shift[d] : 0;
    return p;
  };
  problem.n_refinements = 0;
  problem.n_adaptations = 2;
  problem.refine = near_focus;
  return problem;
}

Problem bent_cube()
{
  Problem problem = cube();
  problem.n_refinements = 1;
  problem.n_adaptations = 2;
  problem.refine = near_focus;
  problem.mapping_degree = 2;
  problem.bend = [](const Vec &p)
  {
    return p + 0.15 * Vec{(1 - p.x * p.x) * std::sin(3 * p.y + 2 * p.z + 1),
                          (1 - p.y * p.y) * std::sin(3 * p.z + 2 * p.x + 2),
                          (1 - p.z * p.z) * std::sin(3 * p.x + 2 * p.y + 3)};
  };
  return problem;
}

Problem fine_shell()
{
  Problem problem = cube();
  problem.shape = Problem::Shape::shell;
  problem.n_trees = 6;
  problem.n_refinements = 1;
  problem.mapping_degree = problem.element_degree = 6;
  problem.continuous = false;
  return problem;
}

Problem adaptive_shell()
{
  Problem problem;
  problem.shape = Problem::Shape::shell;
  problem.n_trees = 6;
  problem.n_refinements = 1;
  problem.n_adaptations = 2;
  problem.refine = near_focus;
  problem.mapping_degree = problem.element_degree = 2;
  problem.fields = {everywhere(waves)};
  return problem;
}
} // namespace dealii_raycast::testing
