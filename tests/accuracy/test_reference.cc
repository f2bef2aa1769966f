// The reference renderer itself. Nothing here calls the library.

#include "harness.h"

#include <gtest/gtest.h>

namespace dealii_raycast::testing
{
namespace
{
Scene one_ray_along_x(const std::vector<reference::Knot> &knots)
{
  Scene scene = volume_scene({{-3, 0, 0}, {0, 0, 0}, {0, 0, 1}, 1, true}, knots);
  scene.width = scene.height = 1;
  scene.background = {0, 1, 0};
  return scene;
}

TEST(Reference, IntegratesKnownMedia)
{
  // With u = x, red rises from 0 to 1 along the ray, under an extinction of 3 / 2.
  const ClosedForm ramp = ClosedForm::box({}, {[](const Vec &p) { return p.x; }});
  const Vec color =
      exact_pixel(ramp, one_ray_along_x({{-1, {0, 0, 0}, 1.5}, {1, {1, 0, 0}, 1.5}}), 0, 0).color;
  EXPECT_NEAR(color.x, (1 - 4 * std::exp(-3.)) / 3, 1e-8);
  EXPECT_NEAR(color.y, std::exp(-3.), 1e-8);

  // The area under the peak is 0.12.
  EXPECT_NEAR(exact_pixel(ramp, one_ray_along_x(peak_knots), 0, 0).color.z +
                  exact_pixel(ramp, one_ray_along_x(peak_knots), 0, 0).color.x,
              1 - std::exp(-0.12), 1e-8);
}

TEST(Reference, FollowsTheAngleLaw)
{
  reference::Surface veil;
  veil.opacity = 0.5;
  veil.color = {1, 0, 0};
  Scene scene = surface_scene({veil}, {{std::sqrt(3.), 0, 1}, {0, 0, 0}});
  scene.width = scene.height = 1;
  scene.background = {};
  const reference::Sample sample = exact_pixel(ClosedForm::sheet(0, 0, {cubic}), scene, 0, 0);
  EXPECT_NEAR(sample.color.x, 0.75, 1e-5);
  EXPECT_NEAR(sample.depth, 2, 1e-5);
}

TEST(Reference, MeshesAgreeWithClosedForms)
{
  reference::Surface level{reference::Surface::isosurface, smooth_knots},
      skin{reference::Surface::boundary, smooth_knots};
  level.levels = {0.55};
  level.opacity = skin.opacity = 0.3;
  level.lit = true;
  Scene layers = volume_scene();
  layers.surfaces = {level, skin};
  const Scene uniform = volume_scene(standard_camera, {{0, {1, 1, 1}, 0.6}});

  const auto expect_agreement =
      [](const Problem &problem, const ClosedForm &exact, Scene scene, double tolerance)
  {
    scene.width = scene.height = 21;
    scene.tolerance = tolerance;
    const reference::Mesh mesh(Solution::make(problem, MPI_COMM_SELF)->gather_cells());
    const reference::Comparison result =
        compare(exact_picture(mesh, scene), exact, scene, exact_picture(exact, scene));
    EXPECT_EQ(result.n_wrong, 0U) << result.report;
    EXPECT_GT(result.n_covered, 50U);
  };
  expect_agreement(distorted_cube(), ClosedForm::box({}, {cubic}), layers, 1e-6);
  expect_agreement(bent_cube(), ClosedForm::box({}, {cubic}), uniform, 1e-6);
  expect_agreement(fine_shell(), ClosedForm::shell(0.5, 1, {cubic}), volume_scene(), 1e-5);
}

TEST(Reference, FindsWrongPixels)
{
  // The rays of the outermost columns lie in the boundary, where the picture jumps.
  Scene scene = volume_scene({{0, 0, 3}, {0, 0, 0}, {0, 1, 0}, 0.5, true});
  scene.width = 5;
  scene.height = 1;
  const ClosedForm exact = ClosedForm::box({}, {cubic});
  const reference::Picture right = exact_picture(exact, scene);
  const auto n_wrong = [&](unsigned int pixel, const Vec &color)
  {
    reference::Picture picture = right;
    picture.pixels[pixel].color = color;
    return compare(picture, exact, scene, right).n_wrong;
  };
  EXPECT_EQ(n_wrong(2, right.pixels[2].color + Vec{0, 1.9e-3, 0}), 0U);
  EXPECT_EQ(n_wrong(2, right.pixels[2].color + Vec{0, 2.1e-3, 0}), 1U);
  EXPECT_EQ(n_wrong(2, {std::nan(""), 0, 0}), 1U);
  EXPECT_EQ(n_wrong(4, scene.background), 0U);
  EXPECT_EQ(n_wrong(4, 0.5 * (scene.background + right.pixels[4].color)), 1U);
}
} // namespace
} // namespace dealii_raycast::testing
