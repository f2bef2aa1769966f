#include "sample.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::testing
{
namespace
{
/// Half the chord of a vertical ray through a ball about the origin.
double half_chord(const Position &p, double radius)
{
  return std::sqrt(std::max(radius * radius - p.square(), 0.));
}

std::unique_ptr<Sample> with_radius(std::unique_ptr<Sample> sample)
{
  sample->add("r2", [](const Position &p) { return p.square(); });
  return sample;
}

TEST(FieldClips, TwoLeaveAShell)
{
  const auto sample = with_radius(make_cube({2, 2}));
  RenderView view = top_view();
  view.tolerance = 1e-4;
  view.add(Volume("r2", fog(1)));
  view.clips = {Clip::above("r2", 0.81), Clip::below("", 0.25)};
  EXPECT_LT(distance(sample->draw(view), [](auto &p)
                     { return grey(1 - std::exp(2 * (half_chord(p, 0.5) - half_chord(p, 0.9)))); }),
            1e-4);
}

TEST(FieldClips, CutsAreClosedAndMeetThoseOfPlanes)
{
  const auto sample = with_radius(make_cube({2, 2}));
  RenderView view = top_view();
  view.add(plain(BoundarySurface()));
  view.clips = {Clip::above("r2", 1.21), Clip::plane({0, 0, 0.8}, z_axis)};
  const RenderedImage image = sample->draw(view);
  EXPECT_LT(distance(image, [](auto &p) { return grey(p.norm() < 1.1 ? 1 : 0); }), 1e-6);
  for (unsigned int i = 2; i < 14; ++i)
    EXPECT_NEAR(image.depth(i, i), 5 - std::min(half_chord(under(i, i), 1.1), 0.8), 1e-4) << i;
}

TEST(FieldClips, AnIsosurfaceOnTheBorderStays)
{
  const auto sample = with_radius(make_cube({2, 2}));
  RenderView view = top_view();
  view.add(plain(Isosurface("r2", {0.25, 0.64, 0.9})));
  view.add(Clip::above("r2", 0.64));
  EXPECT_LT(distance(sample->draw(view), [](auto &p) { return grey(p.norm() < 0.8 ? 1 : 0); }),
            1e-6);
}

TEST(FieldClips, WorkIn2D)
{
  const auto sample = with_radius(make_square({1, 2}));
  RenderView view = top_view();
  view.add(plain(Surface()));
  view.add(Clip::below("r2", 0.49));
  EXPECT_LT(distance(sample->draw(view), [](auto &p) { return grey(p.norm() < 0.7 ? 0 : 1); }),
            1e-6);
}

TEST(FieldClips, AThresholdOfCellDataShowsTheCellsThatStay)
{
  const auto sample = make_cube();
  sample->adapt([](const Position &p) { return (p[2] > 0) == (p[1] > 0) ? 3 : 2; });
  sample->add_cell_values("id", [](const Position &p) { return p[2] > 0 ? 0 : p[0] > 0 ? 2 : 1; });
  sample->add("z", [](const Position &p) { return p[2]; });
  RenderView view = top_view();
  view.add(plain(BoundarySurface("id", ramp({}))));

  // The value of the threshold itself stays. The level of z lies in the same faces.
  for (const Clip &clip : {Clip::below("id", 1), Clip::below("id", 0.5), Clip::above("z", 0)})
  {
    view.clips = {clip};
    const RenderedImage image = sample->draw(view);
    EXPECT_LT(distance(image, [](auto &p) { return grey(p[0] > 0 ? 1 : 0.5); }), 2e-3);
    EXPECT_NEAR(image.depth(3, 12), 5, 1e-5);
  }
  view.layers = {Volume("id", fog(1))};
  view.clips = {Clip::above("id", 1)};
  EXPECT_LT(
      distance(sample->draw(view), [](auto &p) { return grey(1 - std::exp(p[0] > 0 ? -1 : -2)); }),
      2e-3);
}

TEST(FieldClips, LeaveHolesAndCloseTheCutThere)
{
  const auto sample = make_cube();
  sample->add_with_holes("x", [](const Position &p) { return p[2] > 0; });
  RenderView view = top_view();
  view.add(plain(BoundarySurface()));
  view.add(Clip::above("x", 0.3));
  const RenderedImage image = sample->draw(view);
  EXPECT_NEAR(image.depth(9, 3), 4, 1e-5);
  EXPECT_NEAR(image.depth(10, 3), 5, 1e-5);
}

TEST(FieldClips, MistakesAreRefused)
{
  const auto sample = make_ramp();
  RenderView view = top_view();
  view.add(Clip::below("phi", 0));
  EXPECT_TRUE(refuses([&] { sample->draw(view); }, {"\"phi\"", "attached fields"}));
  EXPECT_TRUE(refuses([] { Clip::above("u", NAN); }, {"not finite"}));
  EXPECT_TRUE(refuses([&] { (void)view.camera->after_clips(); }, {"fitted"}));
}

TEST(FieldClips, ACameraCanBeFittedToWhatIsLeft)
{
  const auto sample = make_cube({0, 2});
  sample->add("d2", [](const Position &p) { return p.distance_square({0.5, -0.25, 0}); });
  RenderView view;
  view.width = view.height = 50;
  view.camera = Camera::fit_orthographic(z_axis).after_clips();
  for (const Clip &clip :
       {Clip::above("d2", 1e-4), Clip::outside_box({0.49, -0.26, -0.01}, {0.51, -0.24, 0.01})})
  {
    // A margin of 4% lies on each side.
    view.clips = {clip};
    sample->draw(view);
    const Camera camera = sample->out().get_camera();
    EXPECT_NEAR(camera.get_opening(), 0.02 / 0.92, 0.002);
    EXPECT_LT(camera.get_focal_point().distance({0.5, -0.25, 0}), 1e-3);
  }
  view.clips = {Clip::above("d2", -1)};
  sample->draw(view);
  EXPECT_NEAR(sample->out().get_camera().get_opening(), 2 / 0.92, 1e-6);
}
} // namespace
} // namespace dealii_raycast::testing
