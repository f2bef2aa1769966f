// Categories, percentiles and signed logarithms, and the opacities that the mesh and the field set.

#include "sample.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::testing
{
namespace
{
RenderView slice_view(const TransferFunction &function)
{
  RenderView view = top_view();
  view.add(Slice("u", {0, 0, 0.1}, z_axis, function));
  return view;
}

unsigned int stripe_of(const Position &p)
{
  return static_cast<unsigned int>(2 * (p[0] + 1));
}

TEST(Categories, EachValueGetsItsColourWhoeverOwnsIt)
{
  const std::array<double, 4> ids = {1, 2, 101, 100001};
  const auto sample = make_cube();
  sample->add_cell_values("u",
                          [&](const Position &p) {
                            return p[2] > 0.5 ? ids[3] : p[2] < 0 ? ids[0] : ids[stripe_of(p)];
                          });
  EXPECT_LT(distance(sample->draw(slice_view(ramp(ColorRange::categorical()))),
                     [](auto &p) { return grey(stripe_of(p) / 3.); }),
            1e-6);

  // A map of bands gives them in turn.
  const std::array<Color, 3> colors = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  const ColorMap bands({{0, colors[0]},
                        {0.1, colors[0]},
                        {0.1, colors[1]},
                        {0.2, colors[1]},
                        {0.2, colors[2]},
                        {1, colors[2]}});
  EXPECT_LT(distance(sample->draw(slice_view({bands, ColorRange::categorical()})),
                     [&](auto &p) { return colors[stripe_of(p) % 3]; }),
            1e-6);

  RenderView view = top_view();
  view.add(Volume("u", {bands, ColorRange::categorical(), 1000.}));
  view.add(Clip::plane({0, 0, 0.5}, z_axis));
  EXPECT_LT(distance(sample->draw(view), [&](auto &p) { return colors[stripe_of(p) % 3]; }),
            view.tolerance);
}

TEST(Categories, KeepTheirColoursInASeriesWhenOneVanishes)
{
  const auto sample = make_cube();
  for (const unsigned int step : {0, 1})
  {
    sample->renew();
    sample->add_cell_values("u", [&](const Position &p) { return std::max(stripe_of(p), step); });
    sample->out().add_view(slice_view(ramp(ColorRange::categorical())));
    sample->render_frame(TimeSeries("categories", TimeSeries::Format::ppm), step, step);
  }
  EXPECT_NEAR(sample->image().color(0, 0).r, 1. / 3, 1e-6);
}

TEST(Categories, TooManyAreRefused)
{
  const auto sample = make_cube({4});
  sample->add("u", [](const Position &p) { return p[0] + 100 * p[1] + 1e4 * p[2]; });
  EXPECT_TRUE(refuses([&] { sample->draw(slice_view(ramp(ColorRange::categorical()))); },
                      {"\"u\"", "4096"}));
}

TEST(Percentiles, GoByVolumeAndNotByCells)
{
  const auto picture = [](MPI_Comm communicator)
  {
    const auto sample = make_cube({2, 1, {}, communicator});
    for (const unsigned int level : {3, 4})
      sample->adapt([&](const Position &p) { return p[0] < -0.5 ? level : 2; });
    sample->add("u", [](const Position &p) { return p[0]; });
    return sample->draw(slice_view(ramp(ColorRange::percentiles(10, 80))));
  };
  const RenderedImage image = picture(MPI_COMM_WORLD);
  EXPECT_LT(distance(image, [](auto &p) { return grey(std::clamp((p[0] + 0.8) / 1.4, 0., 1.)); }),
            5e-3);
  EXPECT_LT(distance(image, picture(MPI_COMM_SELF)), 1e-6);
}

TEST(Percentiles, LeaveOutliersOutUnlessThereIsNothingElse)
{
  const auto sample = make_square({5});
  const auto is_outlier = [](const Position &p) { return p[0] > 0.95 && p[1] > 0.95; };
  sample->add_cell_values("u", [&](const Position &p) { return is_outlier(p) ? 1e9 : p[0] > 0; });
  sample->add_cell_values("v", [&](const Position &p) { return is_outlier(p) ? 1e9 : 0; });
  RenderView view = top_view();
  view.layers = {Surface("u", ramp(ColorRange::percentiles(2, 98)))};
  EXPECT_LT(distance(sample->draw(view), [](auto &p) { return grey(p[0] > 0); }), 1e-6);
  view.layers = {Surface("v", ramp(ColorRange::percentiles(2, 98)))};
  EXPECT_EQ(sample->draw(view).color(3, 3).r, 0);
  EXPECT_TRUE(refuses([] { ColorRange::percentiles(98, 2); }, {"lower one first"}));
}

TEST(SignedLogarithms, AreLinearWithinTheThresholdAndCentredOnZero)
{
  const auto sample = make_cube();
  sample->add("u", [](const Position &p) { return 100 * p[0] + 50; });
  const auto stretched = [](double u)
  { return std::abs(u) < 20 ? u / 20 : std::copysign(1 + std::log(std::abs(u) / 20), u); };
  EXPECT_LT(distance(sample->draw(slice_view(ramp(ColorRange::signed_logarithmic(20)))),
                     [&](auto &p)
                     { return grey(0.5 + 0.5 * stretched(100 * p[0] + 50) / stretched(150)); }),
            2e-3);
  EXPECT_TRUE(refuses([] { ColorRange::signed_logarithmic(0); }, {"threshold", "positive"}));
}

/// The optical depth at a pixel, of a volume whose map is opaque throughout.
double depth_of_full_opacity(Sample &sample, RenderView view)
{
  ColorMap map = ColorMap::grey();
  map.opacities = {{0, 1}, {1, 1}};
  sample.add("u", [](const Position &) { return 1; });
  view.background = Background::transparent();
  view.add(Volume("u", map));
  return -std::log(1 - sample.draw(view).alpha(8, 8));
}

TEST(Opacities, AThinPlateHasItsDepthHoweverItIsTurned)
{
  // The mean path through a plate is twice its thickness, so that straight through has 5 / 2.
  for (const double angle : {0., M_PI / 6, M_PI / 4})
    for (const unsigned int n_refinements : {0, 3})
    {
      const Position along(std::cos(angle), 0, std::sin(angle)), across(-along[2], 0, along[0]);
      const auto sample = make_cube({n_refinements, 1, [&](const Position &p) {
                                       return Position(0.5 * p[0] * along + 0.5 * p[1] * y_axis +
                                                       0.001 * p[2] * across);
                                     }});
      RenderView view = top_view();
      view.camera = Camera::orthographic(across, origin, y_axis, 0.5);
      EXPECT_NEAR(depth_of_full_opacity(*sample, view), 2.5, 0.05) << angle;
    }
}

/// The green that the brightest @p share of the default picture reaches, of the pixels that are not
/// black.
double brightness_of_default(const ScalarField &field, double share = 0.005, double thickness = 1)
{
  const auto sample =
      make_cube({4, 1, [&](const Position &p) { return Position(p[0], p[1], thickness * p[2]); }});
  sample->add("u", field);
  sample->render();
  const RenderedImage image = sample->image();
  std::vector<float> greens;
  for (std::size_t i = 1; i < image.rgba.size(); i += 4)
    if (image.rgba[i] > 0)
      greens.push_back(image.rgba[i]);
  std::sort(greens.begin(), greens.end());
  return greens.at(std::size_t((1 - share) * double(greens.size())));
}

TEST(Opacities, TheDefaultPictureShowsASmallOrThinFeature)
{
  EXPECT_GT(brightness_of_default([](auto &p) { return std::exp(-20 * p.square()); }), 0.4);
  EXPECT_GT(brightness_of_default([](auto &p) { return std::exp(-40 * (p[2] + 1)); }), 0.4);
}

TEST(Opacities, TheDefaultPictureShowsAFieldAlongAThinDomain)
{
  // In the upper half of the range, a ray has a depth of at least 0.25 * 5 / 2, and viridis a green
  // of at least 0.56.
  EXPECT_GT(brightness_of_default([](auto &p) { return 1 + p[0]; }, 0.3, 0.01),
            0.56 * (1 - std::exp(-0.625)));
}
} // namespace
} // namespace dealii_raycast::testing
