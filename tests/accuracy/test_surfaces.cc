// Two-dimensional meshes, in the plane and in space.

#include "harness.h"

#include <gtest/gtest.h>

namespace dealii_raycast::testing
{
namespace
{
constexpr reference::Camera from_above{{0, 0, 3}, {0, 0, 0}, {0, 1, 0}, 49. / 16, true};

double plane_cubic(const Vec &p)
{
  return 0.5 + 0.3 * p.x * p.x * p.y - 0.2 * p.y * p.y * p.y + 0.1 * p.x;
}

Problem square(unsigned int spacedim)
{
  Problem problem = distorted_cube();
  problem.dim = 2;
  problem.spacedim = spacedim;
  problem.move_vertex = [move = problem.move_vertex](const Vec &p) {
    return Vec{move(p).x, move(p).y, 0};
  };
  problem.fields = {everywhere(plane_cubic)};
  return problem;
}

/// Opaque and in true colours; transparent, with the angle law; and lit.
std::vector<Scene> three_looks(const reference::Camera &camera)
{
  const reference::Surface opaque{reference::Surface::mesh, smooth_knots};
  reference::Surface veil = opaque, lit = opaque;
  veil.opacity = 0.3;
  lit.lit = true;
  return {surface_scene({opaque}, camera), surface_scene({veil}, camera),
          surface_scene({lit}, camera)};
}

TEST(Sheets, FlatMeshFromAboveAndAslant)
{
  for (const unsigned int spacedim : {2, 3})
    for (const reference::Camera &camera :
         {from_above, standard_camera, reference::Camera{{1.2, 0.3, -0.2}, {0, 0, 0}}})
      expect_exact(square(spacedim), ClosedForm::sheet(0, 0, {plane_cubic}), three_looks(camera));
}

TEST(Sheets, RaysThroughEdgesHitOnce)
{
  Problem problem = square(2);
  problem.n_trees = 4;
  problem.move_vertex = {};
  expect_exact(problem, ClosedForm::sheet(0, 0, {plane_cubic}), three_looks(from_above));
}

TEST(Sheets, SaddleThatRaysHitTwice)
{
  Problem problem = square(3);
  problem.mapping_degree = 2;
  problem.bend = [](const Vec &p) { return Vec{p.x, p.y, 0.9 * p.x * p.x - 0.6 * p.y * p.y}; };
  for (const reference::Camera &camera : {from_above, reference::Camera{{4, 0.7, 1}, {0, 0, 0}}})
    expect_exact(problem, ClosedForm::sheet(0.9, -0.6, {plane_cubic}), three_looks(camera));
}

TEST(Sheets, Sphere)
{
  Problem problem = fine_shell();
  problem.dim = 2;
  problem.n_refinements = 2;
  for (const reference::Camera &camera : {from_above, standard_camera})
    expect_exact(problem, ClosedForm::sphere({cubic}), three_looks(camera));
}

TEST(Sheets, CurvedAdaptiveRing)
{
  Problem problem = adaptive_shell();
  problem.dim = problem.spacedim = 2;
  expect_like_reference(problem, three_looks(from_above));
}

TEST(Warps, HeightSurface)
{
  const auto height = [](const Vec &p) { return p.x * p.x - 0.5 * p.y * p.y; };
  Problem problem = square(2);
  problem.fields = {everywhere(height)};
  std::vector<Scene> scenes = three_looks(standard_camera);
  for (Scene &scene : scenes)
    scene.height_scale = 0.8;
  expect_exact(problem, ClosedForm::sheet(0.8, -0.4, {height}), scenes);
}
} // namespace
} // namespace dealii_raycast::testing
