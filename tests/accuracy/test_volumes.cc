// Volumes against closed forms.

#include "harness.h"

#include <gtest/gtest.h>

namespace dealii_raycast::testing
{
namespace
{
std::vector<Scene> smooth_and_peak()
{
  return {volume_scene(), volume_scene(standard_camera, peak_knots)};
}

TEST(Volumes, Cube)
{
  expect_exact(cube(), ClosedForm::box({}, {cubic}), smooth_and_peak());
}

TEST(Volumes, DistortedCube)
{
  expect_exact(distorted_cube(), ClosedForm::box({}, {cubic}), smooth_and_peak());
}

TEST(Volumes, Shell)
{
  expect_exact(fine_shell(), ClosedForm::shell(0.5, 1, {cubic}), {volume_scene()});
}

TEST(Volumes, PeakInAShell)
{
  // The element holds a linear field exactly, as the narrow peak needs.
  const auto linear = [](const Vec &p) { return 0.58 + 0.1 * p.x - 0.05 * p.y + 0.07 * p.z; };
  Problem problem = fine_shell();
  problem.fields = {everywhere(linear)};
  expect_exact(problem, ClosedForm::shell(0.5, 1, {linear}),
               {volume_scene(standard_camera, peak_knots)});
}

TEST(Volumes, NonConvexDomain)
{
  Problem problem = cube();
  problem.n_trees = 4;
  problem.n_refinements = 0;
  problem.keep_tree = [](const Vec &centre) { return std::abs(centre.x) > 0.5 || centre.z < -0.5; };
  expect_exact(problem, ClosedForm::notched_box({}, {{-0.5, -2, -0.5}, {0.5, 2, 2}}, {cubic}),
               smooth_and_peak());
}

TEST(Volumes, PeakSceneInMorePixels)
{
  Scene scene = volume_scene(standard_camera, peak_knots);
  scene.width = scene.height = 200;
  expect_exact(cube(), ClosedForm::box({}, {cubic}), {scene});
}

TEST(Volumes, EachDegreeFromOneToEight)
{
  for (unsigned int degree = 1; degree <= 8; ++degree)
  {
    SCOPED_TRACE("degree " + std::to_string(degree));
    const auto chebyshev = [degree](double x) { return std::cos(degree * std::acos(0.95 * x)); };
    const auto field = [&](const Vec &p)
    { return 0.5 + 0.5 * chebyshev(p.x) * chebyshev(p.y) * chebyshev(p.z); };
    Problem problem;
    problem.n_refinements = 1;
    problem.element_degree = degree;
    problem.continuous = degree % 2 == 1;
    problem.fields = {everywhere(field)};
    Scene scene = volume_scene();
    scene.width = scene.height = 21;
    expect_exact(problem, ClosedForm::box({}, {field}), {scene});
  }
}

TEST(Volumes, DenseMediaAndJumpsInTheKnots)
{
  const std::vector<reference::Knot> dense = {{0.3, {0, 0, 1}, 20}, {0.7, {1, 1, 0}, 2000}};
  const std::vector<reference::Knot> steps = {
      {0.45, {0, 0, 1}, 2}, {0.45, {0, 1, 0}, 0}, {0.55, {0, 1, 0}, 0}, {0.55, {1, 0, 0}, 30}};
  expect_exact(distorted_cube(), ClosedForm::box({}, {cubic}),
               {volume_scene(standard_camera, dense), volume_scene(standard_camera, steps)});
}

TEST(Volumes, SmallChangesOfALargeValue)
{
  const auto pressure = [](const Vec &p) { return 1e5 + cubic(p); };
  Problem problem = distorted_cube();
  problem.fields = {everywhere(pressure)};
  Scene scene = volume_scene();
  for (reference::Knot &knot : scene.volumes[0].knots)
    knot.value += 1e5;
  expect_exact(problem, ClosedForm::box({}, {pressure}), {scene});
}

TEST(Volumes, TwoMediaMix)
{
  const auto square = [](const Vec &p) { return dot(p, p); };
  Problem problem = distorted_cube();
  problem.fields.push_back(everywhere(square));
  Scene scene = volume_scene();
  scene.volumes.push_back({1, {{0.3, {0, 1, 0}, 5}, {0.9, {0, 1, 1}, 0}}});
  expect_exact(problem, ClosedForm::box({}, {cubic, square}), {scene});
}

std::vector<Scene> scenes_of_many_cameras()
{
  const Vec up{0, 0, 1};
  return {volume_scene({{0.6, 0.3, 0.2}, {-1, 0.2, 0}, up, 120}),                // inside
          volume_scene({{0, 0, 0}, {1, 2, 0.5}, up, 90}),                        // at the centre
          volume_scene({{1, 0, 0}, {0, 0.3, 0.2}, up, 150}),                     // on the boundary
          volume_scene({{3.4, 2.3, 2.9}, {0, 0, 0}, {0.4, -1, 0.2}, 3.5, true}), // orthographic
          volume_scene({{0.2, 0.1, 0.3}, {-1, -1, -1}, up, 2.5, true}),          // and inside
          volume_scene({{3.4, 2.3, 2.9}, {0, 0, 0}, up, 40, false, 4.6, 5.5}),   // near and far
          volume_scene({{3.4, 2.3, 2.9}, {0, 0, 0}, up, 3, true, 4.9, 5.2}),     // orthographic
          volume_scene({{3400, 2300, 2900}, {0, 0, 0}, up, 0.04})};              // far away
}

TEST(Cameras, OnStraightCells)
{
  expect_exact(distorted_cube(), ClosedForm::box({}, {cubic}), scenes_of_many_cameras());
}

TEST(Cameras, OnCurvedCells)
{
  std::vector<Scene> scenes = scenes_of_many_cameras();
  for (Scene &scene : scenes)
    scene.width = scene.height = 25;
  expect_exact(fine_shell(), ClosedForm::shell(0.5, 1, {cubic}), scenes);
}
} // namespace
} // namespace dealii_raycast::testing
