// No seam and no pinhole, whatever lies between cells.

#include "harness.h"

#include <gtest/gtest.h>

namespace dealii_raycast::testing
{
namespace
{
/// Views of the cube in which whole rows of rays lie in faces, and many in edges or through
/// vertices.
std::vector<Scene> aligned_scenes(const std::vector<reference::Knot> &knots)
{
  const Vec y{0, 1, 0}, z{0, 0, 1};
  std::vector<Scene> scenes = {volume_scene({{0, 0, 3}, {0, 0, 0}, y, 41. / 16, true}, knots),
                               volume_scene({{3, 3, 0}, {0, 0, 0}, z, 41. / 16, true}, knots),
                               volume_scene({{3, 3, 3}, {0, 0, 0}, z, 40}, knots),
                               volume_scene({{4, 0, 0}, {0, 0, 0}, z, 45}, knots),
                               volume_scene({{3, 0.5, 1}, {0, 0.5, 1}, z, 90}, knots),
                               volume_scene({{0.5, 0.5, 0.5}, {0, 0.5, 0.5}, z, 90}, knots)};
  for (Scene &scene : scenes)
    scene.width = scene.height = 41;
  return scenes;
}

Problem hanging_cube()
{
  Problem problem = cube();
  problem.n_trees = 2;
  problem.orientation_seed = 2;
  problem.n_refinements = 0;
  problem.n_adaptations = 3;
  problem.refine = [](const Vec &centre, double diameter) {
    return norm(centre - Vec{0.4, 0.4, 0.1}) < 0.5 * diameter;
  };
  return problem;
}

TEST(Seams, RaysInFacesAndEdges)
{
  expect_exact(cube(), ClosedForm::box({}, {cubic}), aligned_scenes(smooth_knots));
}

TEST(Seams, RaysInHangingFacesAndTreeBoundaries)
{
  expect_exact(hanging_cube(), ClosedForm::box({}, {cubic}), aligned_scenes(smooth_knots));
}

TEST(Seams, RaysInTheFacesOfCurvedCells)
{
  expect_exact(fine_shell(), ClosedForm::shell(0.5, 1, {cubic}), aligned_scenes(smooth_knots));
}

TEST(Seams, CurvedHangingFacesLeaveNoGapAndNoOverlap)
{
  // In a uniform medium each pixel shows the length of its ray in the cells.
  expect_exact(bent_cube(), ClosedForm::box({}, {cubic}),
               aligned_scenes({{0, {1, 0.9, 0.8}, 0.6}, {1, {1, 0.9, 0.8}, 0.6}}));
}

TEST(Seams, FieldsOnCurvedHangingFaces)
{
  Scene scene = volume_scene({{2.4, 1.6, 1.9}, {0, 0, 0}});
  scene.width = scene.height = 25;
  expect_like_reference(adaptive_shell(), {scene});
}

TEST(Seams, JumpsBetweenCellsStaySharp)
{
  Problem problem = hanging_cube();
  problem.continuous = false;
  problem.element_degree = 1;
  problem.fields = {[](const Vec &p, const Vec &centre) { return waves(5 * centre) + 0.1 * p.x; }};
  const std::vector<Scene> scenes = aligned_scenes(smooth_knots);
  expect_like_reference(problem, {scenes[0], scenes[3]});
}

/// From inside a closed opaque surface, no ray may get out.
void expect_closed(const Problem &problem, reference::Surface surface, const Vec &eye)
{
  surface.color = {1, 0.5, 0.25};
  std::vector<Scene> scenes;
  for (const Vec &direction : {Vec{1, 0, 0}, Vec{1, 1, 1}, Vec{-0.3, 1, 0.4}})
  {
    scenes.push_back(surface_scene({surface}, {eye, eye + direction, {0, 0, 1}, 110}));
    scenes.back().width = scenes.back().height = 257;
  }
  for (const reference::Picture &picture :
       Solution::make(problem, MPI_COMM_WORLD)->render(scenes, {}, ""))
  {
    unsigned int n_closed = 0;
    for (const reference::Sample &pixel : picture.pixels)
      n_closed += max_norm(pixel.color - surface.color) < 1e-6 && pixel.depth < 4;
    EXPECT_EQ(n_closed, is_root() ? 257U * 257 : 0);
  }
}

TEST(Pinholes, NoneInTheBoundary)
{
  expect_closed(adaptive_shell(), {reference::Surface::boundary}, {0, 0, 0});
  expect_closed(adaptive_shell(), {reference::Surface::boundary}, {0.6, 0.3, 0.2});
}

TEST(Pinholes, NoneInAnIsosurface)
{
  reference::Surface sphere{reference::Surface::isosurface};
  sphere.levels = {0.5625};
  for (Problem problem : {adaptive_shell(), bent_cube(), hanging_cube()})
  {
    problem.fields = {everywhere([](const Vec &p) { return dot(p, p); })};
    expect_closed(problem, sphere, {0, 0, 0});
    expect_closed(problem, sphere, {0.5, 0.3, 0.2});
  }
}

TEST(Pinholes, NoneInACurvedSheet)
{
  Problem problem = adaptive_shell();
  problem.dim = 2;
  problem.n_adaptations = 3;
  expect_closed(problem, {reference::Surface::mesh}, {0, 0, 0});
}

TEST(Pinholes, NoneInSlicesAndCutsOfCurvedCells)
{
  reference::Surface slice{reference::Surface::slice};
  slice.point = {0.5, 0.4, 0.3};
  slice.normal = {1, 0.3, 0.8};
  std::vector<Scene> scenes = {surface_scene({slice}), surface_scene({{reference::Surface::cut}})};
  scenes[1].clips = {{reference::Clip::box, {0.1, 0, 0.2}, {2, 2, 2}}};
  for (Scene &scene : scenes)
    scene.width = scene.height = 257;
  expect_exact(bent_cube(), ClosedForm::box({}, {cubic}), scenes);
}
} // namespace
} // namespace dealii_raycast::testing
