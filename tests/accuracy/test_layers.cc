// Isosurfaces, slices, boundaries, clips and warps, alone and together.

#include "harness.h"

#include <gtest/gtest.h>

namespace dealii_raycast::testing
{
namespace
{
double radius_squared(const Vec &p)
{
  return dot(p - Vec{0.1, -0.05, 0.07}, p - Vec{0.1, -0.05, 0.07});
}

Problem with_two_fields(Problem problem)
{
  problem.fields = {everywhere(cubic), everywhere(radius_squared)};
  return problem;
}

ClosedForm two_field_cube()
{
  return ClosedForm::box({}, {cubic, radius_squared});
}

reference::Surface colored(reference::Surface::Kind kind, double opacity)
{
  reference::Surface surface{kind, {{0.3, {0, 0, 1}, 0}, {0.5, {1, 1, 1}, 0}, {0.7, {1, 0, 0}, 0}}};
  surface.opacity = opacity;
  return surface;
}

reference::Surface spheres(std::vector<double> levels, double opacity)
{
  reference::Surface surface = colored(reference::Surface::isosurface, opacity);
  surface.level_field = 1;
  surface.levels = std::move(levels);
  surface.lit = true;
  return surface;
}

reference::Surface slice(const Vec &point, const Vec &normal, double opacity)
{
  reference::Surface surface = colored(reference::Surface::slice, opacity);
  surface.point = point;
  surface.normal = normal;
  return surface;
}

TEST(Isosurfaces, DepthOfASphereOnEightQuadraticCells)
{
  Problem problem;
  problem.n_refinements = 1;
  problem.element_degree = 2;
  problem.fields = {everywhere(radius_squared)};
  reference::Surface sphere{reference::Surface::isosurface};
  sphere.levels = {0.6};
  sphere.lit = true;
  Scene scene = surface_scene({sphere});
  scene.width = scene.height = 129;
  expect_exact(problem, ClosedForm::box({}, {radius_squared}), {scene});
}

TEST(Isosurfaces, AllRootsOfSeveralLevels)
{
  reference::Surface wavy = colored(reference::Surface::isosurface, 0.4);
  wavy.levels = {0.48, 0.51, 0.6};
  wavy.color_field = 1;
  for (const Problem &problem : {cube(), distorted_cube()})
    expect_exact(with_two_fields(problem), two_field_cube(),
                 {surface_scene({spheres({0.2, 0.6, 1.5}, 0.3)}), surface_scene({wavy})});
}

TEST(Isosurfaces, InCellFacesAreDrawnOnce)
{
  const auto x = [](const Vec &p) { return p.x; };
  Problem problem = cube();
  problem.fields.push_back(everywhere(x));
  expect_exact(problem, ClosedForm::box({}, {cubic, x}), {surface_scene({spheres({0, 0.5}, 0.4)})});
}

TEST(Slices, AnyPlane)
{
  const std::vector<Scene> scenes = {surface_scene({slice({0.1, 0.2, 0}, {1, 0.4, 0.7}, 1)}),
                                     surface_scene({slice({0.1, 0.2, 0}, {-1, 0.4, -0.3}, 0.5)})};
  expect_exact(distorted_cube(), ClosedForm::box({}, {cubic}), scenes);
  expect_exact(fine_shell(), ClosedForm::shell(0.5, 1, {cubic}), scenes);
}

TEST(Slices, InCellFacesAreDrawnOnce)
{
  Problem problem = cube();
  problem.n_refinements = 1;
  problem.n_adaptations = 2;
  problem.refine = [](const Vec &centre, double) { return centre.x > 0 && centre.y > 0; };
  const reference::Camera along_x{{3, 0, 0}, {0, 0, 0}, {0, 0, 1}, 49. / 16, true};
  std::vector<Scene> scenes;
  for (const double x : {-1., 0., 0.5, 1.})
    for (const reference::Camera &camera : {standard_camera, along_x})
      scenes.push_back(surface_scene({slice({x, 0, 0}, {1, 0, 0}, 0.5)}, camera));
  expect_exact(problem, ClosedForm::box({}, {cubic}), scenes);
  expect_exact(fine_shell(), ClosedForm::shell(0.5, 1, {cubic}), {scenes[2], scenes[3]});
}

TEST(Boundaries, AllOrSomeIds)
{
  reference::Surface lit = colored(reference::Surface::boundary, 1),
                     some = colored(reference::Surface::boundary, 0.5);
  lit.lit = true;
  some.boundary_ids = {0, 3, 4};
  expect_exact(cube(), ClosedForm::box({}, {cubic}), {surface_scene({lit}), surface_scene({some})});
  expect_exact(fine_shell(), ClosedForm::shell(0.5, 1, {cubic}),
               {surface_scene({lit}), surface_scene({colored(reference::Surface::boundary, 0.3)})});
}

std::vector<Scene> clipped_scenes()
{
  using Kind = reference::Clip;
  const std::vector<std::vector<reference::Clip>> choices = {
      {{Kind::plane, {0.1, 0, 0.2}, {1, 0.2, 0.6}}},
      {{Kind::box, {0, 0, 0}, {2, 2, 2}}},
      {{Kind::outside_box, {-0.9, -0.5, -2}, {0.5, 0.7, 0.35}}},
      {{Kind::wedge, {0, 0, 0}, {0, 0, 1}, {1, -0.2, 0}, 100}},
      {{Kind::wedge, {0.1, 0, 0}, {0, 0.2, 1}, {0, -1, 0}, 230},
       {Kind::plane, {0, 0, 0.6}, {0, 0, 1}}}};
  std::vector<Scene> scenes;
  for (const auto &clips : choices)
  {
    Scene scene = volume_scene({{2.6, 1.8, 2.2}, {0, 0, 0}});
    scene.width = scene.height = 37;
    scene.clips = clips;
    scene.surfaces = {colored(reference::Surface::boundary, scenes.size() % 2 == 0 ? 0.3 : 1)};
    scene.surfaces[0].lit = true;
    if (scenes.size() >= 2)
      scene.surfaces.push_back(colored(reference::Surface::cut, 0.6));
    scenes.push_back(scene);
  }
  return scenes;
}

TEST(Clips, OfStraightCells)
{
  expect_exact(cube(), ClosedForm::box({}, {cubic}), clipped_scenes());
  expect_exact(distorted_cube(), ClosedForm::box({}, {cubic}), clipped_scenes());
}

TEST(Clips, OfAShell)
{
  expect_exact(fine_shell(), ClosedForm::shell(0.5, 1, {cubic}), clipped_scenes());
}

Scene scene_of_all_layers()
{
  Scene scene = volume_scene();
  scene.surfaces = {spheres({0.15}, 1), spheres({0.7}, 0.25), slice({0, 0, 0}, {0, 0, 1}, 0.3),
                    slice({0.2, 0, 0}, {1, -0.6, 0.1}, 0.3),
                    colored(reference::Surface::boundary, 0.1)};
  scene.clips = {{reference::Clip::box, {0.3, 0.2, 0.1}, {2, 2, 2}}};
  return scene;
}

TEST(DepthOrder, OfAllLayersTogether)
{
  for (const Problem &problem : {cube(), distorted_cube()})
    expect_exact(with_two_fields(problem), two_field_cube(), {scene_of_all_layers()});
}

TEST(DepthOrder, TheLaterOfCoincidentSurfacesIsInFront)
{
  reference::Surface green = slice({0.5, 0, 0}, {1, 0, 0}, 0.6),
                     on_boundary = slice({0, 1, 0}, {0, 1, 0}, 0.6);
  green.knots = on_boundary.knots = {};
  green.color = on_boundary.color = {0, 1, 0};
  const reference::Surface other = slice({0.5, 0.3, 0}, {-1, 0, 0}, 0.6),
                           skin = colored(reference::Surface::boundary, 0.6);
  expect_exact(cube(), ClosedForm::box({}, {cubic}),
               {surface_scene({green, other}), surface_scene({other, green}),
                surface_scene({skin, on_boundary}), surface_scene({on_boundary, skin})});
}

TEST(Warps, DisplacementMovesAllLayers)
{
  Problem problem = with_two_fields(distorted_cube());
  problem.displacement = [](const Vec &p) { return Vec{0.1 * p.x, 0.1 - 0.2 * p.y, 0.05}; };
  Scene scene = scene_of_all_layers();
  scene.displacement_factor = 2;
  const auto origin = [](const Vec &p) { return Vec{p.x / 1.2, (p.y - 0.2) / 0.6, p.z - 0.1}; };
  expect_exact(problem,
               ClosedForm::box({{-1.2, -0.4, -0.9}, {1.2, 0.8, 1.1}},
                               {[&](const Vec &p) { return cubic(origin(p)); },
                                [&](const Vec &p) { return radius_squared(origin(p)); }}),
               {scene});
}

TEST(Warps, DisplacementCurvesStraightCells)
{
  Problem problem = with_two_fields(cube());
  problem.n_refinements = 1;
  problem.displacement = [](const Vec &p) {
    return Vec{p.y * p.z, p.z * p.z - 0.5, p.x * p.x * p.x};
  };
  Scene scene = scene_of_all_layers();
  scene.width = scene.height = 33;
  scene.displacement_factor = 0.3;
  expect_like_reference(problem, {scene});
}
} // namespace
} // namespace dealii_raycast::testing
