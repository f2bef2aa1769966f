// Meshes at the limits of size, place and shape.

#include "harness.h"

#include <gtest/gtest.h>

namespace dealii_raycast::testing
{
namespace
{
/// A volume, the peak, and translucent surfaces of each kind.
std::vector<Scene> varied_scenes()
{
  reference::Surface skin{reference::Surface::boundary, smooth_knots};
  skin.opacity = 0.2;
  reference::Surface level = skin, plane = skin;
  level.kind = reference::Surface::isosurface;
  level.levels = {0.55};
  level.lit = true;
  plane.kind = reference::Surface::slice;
  plane.normal = {1, 0.5, 0.2};
  std::vector<Scene> scenes = {volume_scene(), volume_scene(standard_camera, peak_knots),
                               surface_scene({skin, level, plane})};
  for (Scene &scene : scenes)
    scene.width = scene.height = 41;
  return scenes;
}

void expect_exact_when_moved(double scale, const Vec &offset)
{
  const auto field = [=](const Vec &p) { return cubic((1 / scale) * (p - offset)); };
  std::vector<Scene> scenes = varied_scenes();
  for (Scene &scene : scenes)
    scene = moved(scene, scale, offset);
  for (Problem problem : {cube(), distorted_cube()})
  {
    problem.move_vertex = [=, first = problem.move_vertex](const Vec &p)
    { return scale * (first ? first(p) : p) + offset; };
    problem.refine = [=, first = problem.refine](const Vec &centre, double diameter)
    { return first((1 / scale) * (centre - offset), diameter / scale); };
    problem.fields = {everywhere(field)};
    const Vec half{scale, scale, scale};
    expect_exact(problem, ClosedForm::box({offset - half, offset + half}, {field}), scenes);
  }
}

TEST(Extremes, NanometreDomain)
{
  expect_exact_when_moved(1e-9, {});
}

TEST(Extremes, EarthSizedDomain)
{
  expect_exact_when_moved(6.4e6, {});
}

TEST(Extremes, MillionSizesFromTheOrigin)
{
  expect_exact_when_moved(1, {2e6, -2e6, 1e6});
}

TEST(Extremes, CurvedEarthSizedShell)
{
  const double radius = 6.4e6;
  const auto field = [=](const Vec &p) { return cubic((1 / radius) * p); };
  Problem problem = fine_shell();
  problem.bend = [=](const Vec &p) { return radius * p; };
  problem.fields = {everywhere(field)};
  expect_exact(problem, ClosedForm::shell(radius / 2, radius, {field}),
               {moved(volume_scene(), radius, {})});
}

TEST(Extremes, ZoomOntoLevelEighteen)
{
  // The unit of the scene is the width of eight of the finest cells.
  const double scale = 16. / (1 << 18);
  const Vec spot{0.3, 0.2, 1 - scale};
  const auto field = [=](const Vec &p) { return 0.5 + dot(p - spot, {0.2, -0.15, 0.25}) / scale; };
  Problem problem;
  problem.n_adaptations = 18;
  problem.refine = [=](const Vec &centre, double diameter)
  { return norm(centre - spot) < 0.7 * diameter; };
  problem.fields = {everywhere(field)};
  std::vector<Scene> scenes = varied_scenes();
  for (Scene &scene : scenes)
  {
    scene.camera.far = 8;
    scene = moved(scene, scale, spot);
  }
  // The same from a distance, where the rays are nearly parallel.
  scenes.push_back(scenes[0]);
  scenes.back().camera = {spot + Vec{1, 0.7, 2}, spot, {0, 0, 1}, 100 * scale};
  expect_exact(problem, ClosedForm::box({}, {field}), scenes);
}

TEST(Extremes, InvertedCells)
{
  for (Problem problem : {cube(), distorted_cube()})
  {
    problem.bend = [](const Vec &p) { return Vec{-p.x, p.y, p.z}; };
    expect_exact(problem, ClosedForm::box({}, {cubic}), varied_scenes());
  }
}

TEST(Extremes, LayersOfThinAndFlatCells)
{
  for (const double thickness : {0.5e-6, 0.})
  {
    SCOPED_TRACE("thickness " + std::to_string(thickness));
    Problem problem = cube();
    problem.bend = [=](const Vec &p) { return Vec{p.x, p.y, p.z == 0.5 ? thickness : p.z}; };
    std::vector<Scene> scenes = varied_scenes();
    scenes.push_back(volume_scene({{4, 0, thickness / 2}, {0, 0, thickness / 2}}));
    expect_exact(problem, ClosedForm::box({}, {cubic}), scenes);
  }
}

TEST(Extremes, DomainOfThinCells)
{
  const double aspect = 1e-6;
  const auto field = [=](const Vec &p) { return cubic({p.x, p.y, p.z / aspect}); };
  std::vector<Scene> scenes = {volume_scene(), volume_scene(standard_camera, peak_knots)};
  for (Scene &scene : scenes)
    for (reference::Knot &knot : scene.volumes[0].knots)
      knot.extinction /= aspect;
  for (Problem problem : {cube(), distorted_cube()})
  {
    problem.bend = [=](const Vec &p) { return Vec{p.x, p.y, aspect * p.z}; };
    problem.fields = {everywhere(field)};
    expect_exact(problem, ClosedForm::box({{-1, -1, -aspect}, {1, 1, aspect}}, {field}), scenes);
  }
}

TEST(Extremes, FoldedCellsGiveFiniteColours)
{
  // Where cells overlap there is no right picture, but the media are still only these.
  Problem problem = cube();
  problem.bend = [](const Vec &p) { return norm(p) == 0 ? Vec{0.7, 0.6, 0.55} : p; };
  const std::vector<Scene> scenes = varied_scenes();
  for (const reference::Picture &picture :
       Solution::make(problem, MPI_COMM_WORLD)->render(scenes, {}, ""))
  {
    EXPECT_EQ(picture.pixels.empty(), !is_root());
    for (const reference::Sample &pixel : picture.pixels)
      EXPECT_LE(norm(pixel.color - Vec{0.5, 0.5, 0.5}), std::sqrt(0.75) + 1e-3);
  }
}

TEST(Extremes, NothingInViewGivesTheBackground)
{
  const Scene scene = volume_scene({{3, 2, 1}, {6, 4, 2}});
  const auto pictures = Solution::make(distorted_cube(), MPI_COMM_WORLD)->render({scene}, {}, "");
  unsigned int n_empty = 0;
  for (const reference::Sample &pixel : pictures[0].pixels)
    n_empty +=
        max_norm(pixel.color - scene.background) < 1e-7 && pixel.depth == reference::infinity;
  EXPECT_EQ(n_empty, is_root() ? scene.width * scene.height : 0);
}
} // namespace
} // namespace dealii_raycast::testing
