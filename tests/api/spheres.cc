#include "sample.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::testing
{
namespace
{
const Position centre(0.1, -0.2, 0.3);

/// The height at which a vertical ray enters a ball, or NaN.
double top_of(const Position &p, const Position &middle, double radius)
{
  return middle[2] + std::sqrt(radius * radius - p.distance_square({middle[0], middle[1], 0}));
}

/// The largest error of a top view's depths, given as heights. NaN stands for no hit.
double height_error(const RenderedImage &top, const ScalarField &height)
{
  double error = 0;
  for (unsigned int row = 0; row < top.height; ++row)
    for (unsigned int column = 0; column < top.width; ++column)
    {
      const double expected = height(under(column, row, top.width)), depth = top.depth(column, row);
      error = std::max(error, std::isnan(expected) ? (std::isinf(depth) ? 0 : 1)
                                                   : std::abs(5 - depth - expected));
    }
  return error;
}

TEST(Spheres, AreColouredAndSizedByTheirProperties)
{
  const auto sample = make_ramp();
  const std::vector<Position> points = {{-0.5, 0, 0}, {0.5, 0.25, 2}};
  sample->add_points("p", points, {{"age", {3, 7}}, {"size", {1, 2}}});
  Spheres spheres = unlit(Spheres(), 0.4);
  spheres.size_field = "size";
  spheres.color_field = "age";
  spheres.transfer_function = ColorMap({{0, {1, 0, 0}}, {1, {0, 0, 1}}});
  RenderView view = top_view(32);
  view.add(spheres);
  view.add(ColorBar{"age"});
  const auto height = [&](auto &p)
  { return p[0] < 0 ? top_of(p, points[0], 0.2) : top_of(p, points[1], 0.4); };
  for (const std::optional<double> scale : {std::optional<double>(), std::optional(0.2)})
  {
    std::get<Spheres>(view.glyphs[0]).scale = scale;
    const RenderedImage image = sample->draw(view);
    EXPECT_LT(height_error(image, height), 1e-5);
    EXPECT_LT(
        distance(
            image,
            [&](auto &p) {
              return std::isnan(height(p)) ? Color() : p[0] < 0 ? Color{1, 0, 0} : Color{0, 0, 1};
            }),
        1e-5);
  }
}

TEST(Spheres, AreLitAsAnIsosurfaceIs)
{
  const auto sample = make_cube({1, 2});
  sample->add("d2", [](const Position &p) { return p.distance_square(centre); });
  sample->add_points("p", {centre});
  RenderView level, ball;
  level.width = level.height = 40;
  level.camera = Camera::perspective({2, 1, 0.7}, centre, z_axis, 35);
  ball = level;
  level.add(Isosurface("d2", {0.25}));
  Spheres spheres;
  spheres.radius = 0.5;
  ball.add(spheres);
  EXPECT_LT(distance(sample->draw(ball), sample->draw(level)), 1e-3);
}

TEST(Spheres, EndTheVolumeOfAnyRankInEveryPipeline)
{
  // The volume gets denser upward. One sphere is larger than many cells, and one sticks out.
  const auto sample = make_cube({3});
  sample->add("z", [](const Position &p) { return p[2]; });
  const std::vector<Position> points = {centre, {0.9, 0.8, 0.9}};
  sample->add_points("p", points);
  RenderView view = top_view(48);
  view.add(Volume("z", TransferFunction({{-1, {1, 1, 1}, 0}, {1, {1, 1, 1}, 2}})));
  view.add(plain(Slice("", {0, 0, 0.6}, z_axis), {0, 1, 0}, 0.5));
  view.add(unlit(Spheres("p"), 0.5, {1, 0, 0}));
  const auto expected = [&](const Position &p)
  {
    const double hit = std::fmax(top_of(p, points[0], 0.5), top_of(p, points[1], 0.5));
    Color light = std::isnan(hit) ? Color() : Color{1, 0, 0};
    const auto pass = [&](double from, double to)
    {
      const double clear =
          std::exp(-std::max(0.5 * (std::pow(to + 1, 2) - std::pow(from + 1, 2)), 0.));
      for (unsigned int c = 0; c < 3; ++c)
        light[c] = 1 - clear * (1 - light[c]);
    };
    const double bottom = std::fmax(hit, -1);
    pass(bottom, 0.6);
    if (bottom < 0.6)
      light = {light.r / 2, (light.g + 1) / 2, light.b / 2};
    pass(std::max(bottom, 0.6), 1);
    return light;
  };
  using Repartition = PipelineSettings::Repartition;
  for (const Repartition repartition : {Repartition::never, Repartition::always})
    for (const unsigned int n_cycles : {0, 2})
    {
      sample->out().set_pipeline({repartition, n_cycles, 3});
      EXPECT_LT(distance(sample->draw(view), expected), 2e-3);
    }

  // Without the slice, the volume takes the tracer's shortest way.
  view.layers = {Volume("z", fog(1))};
  EXPECT_LT(distance(sample->draw(view),
                     [&](auto &p)
                     {
                       const double hit =
                           std::fmax(top_of(p, points[0], 0.5), top_of(p, points[1], 0.5));
                       const double fog = 1 - std::exp(std::min(std::fmax(hit, -1) - 1, 0.));
                       return Color{std::isnan(hit) ? fog : 1, fog, fog};
                     }),
            2e-3);
}

TEST(Spheres, AreCutByPlanesAndLieOnTheCut)
{
  const auto sample = make_ramp();
  sample->add_points("p", {centre});
  RenderView view = top_view(32);
  view.add(unlit(Spheres(), 0.5));
  view.add(Clip::plane({0, 0, 0.5}, z_axis));
  view.add(Clip::plane({0.25, 0, 0}, x_axis));
  EXPECT_LT(height_error(sample->draw(view), [](auto &p)
                         { return p[0] > 0.25 ? NAN : std::min(top_of(p, centre, 0.5), 0.5); }),
            1e-5);

  view.clips = {Clip::plane(centre, z_axis)};
  view.add(plain(CutFace(), grey(0.5)));
  EXPECT_LT(distance(sample->draw(view),
                     [](auto &p) { return grey(std::isnan(top_of(p, centre, 0.5)) ? 0.5 : 1); }),
            1e-6);
}

TEST(Spheres, FollowTheMeshAndItsFields)
{
  // The first lies on a corner of eight cells, the second is clipped, and the third is outside.
  const auto sample = make_ramp();
  sample->add_flow("d", [](const Position &p) { return Position(0.25, p[0], 0); });
  sample->add_points("p", {{-0.5, 0, 0}, {0.7, 0, 0}, {0, 1.5, 1.5}});
  Spheres spheres = unlit(Spheres(), 0.2);
  spheres.color_field = "u";
  spheres.transfer_function = ramp({});
  RenderView view = top_view(32);
  view.add(spheres);
  view.add(Clip::above("u", 0.6));
  view.displacement = {"d"};
  view.axis_scale = {2, 0.5, 1};
  const Position moved(-0.5, -0.25, 0), outside(0, 0.75, 1.5);
  const RenderedImage image = sample->draw(view);
  EXPECT_LT(height_error(image, [&](auto &p)
                         { return std::fmax(top_of(p, moved, 0.2), top_of(p, outside, 0.2)); }),
            1e-5);
  EXPECT_LT(distance(image.color(8, 20), grey(0.25)), 1e-4);
  EXPECT_LT(distance(image.color(16, 4), {1, 0, 1}), 1e-6);
}

TEST(Spheres, TakeEveryKindOfRange)
{
  const auto sample = make_square();
  std::vector<Position> points;
  std::vector<double> values;
  for (unsigned int i = 0; i < 256; ++i)
  {
    points.push_back(under(i % 16, i / 16));
    values.push_back(i == 0 ? NAN : i == 255 ? 1e6 : i);
  }
  sample->add_points("p", points, {{"v", values}});
  Spheres spheres = unlit(Spheres(), 0.03);
  spheres.color_field = "v";
  const auto at_128 = [&](const ColorRange &range)
  {
    spheres.transfer_function = ramp(range);
    RenderView view = top_view();
    view.add(spheres);
    return sample->draw(view).color(0, 8).r;
  };
  EXPECT_NEAR(at_128(ColorRange::percentiles(10, 90)), 0.5, 0.01);
  EXPECT_NEAR(at_128(ColorRange::logarithmic()), std::log10(128) / 6, 2e-3);
  EXPECT_NEAR(at_128(ColorRange::categorical()), 0.5, 0.01);
}

TEST(Spheres, NoneOrBrokenOnesAreReported)
{
  const auto sample = make_ramp();
  sample->add_points("none", {});
  sample->add_points("lost", {{NAN, 0, 0}, {1e300, 0, 0}, {0, 0, 5}, {0, 0, 9}});
  RenderView view = top_view();
  view.camera = Camera::perspective({0, 0, 5}, origin, y_axis, 30);
  view.glyphs = {Spheres("none"), Spheres("lost")};
  EXPECT_EQ(distance(sample->draw(view), [](auto &) { return Color(); }), 0);
  const auto &empty = sample->out().get_statistics().empty_layers;
  ASSERT_EQ(empty.size(), 2U);
  EXPECT_TRUE(empty[0].is_glyph && empty[0].cause.find("no points") != std::string::npos);
  EXPECT_TRUE(empty[1].layer == 1 && empty[1].cause.find("No ray") != std::string::npos);
}

TEST(Spheres, MistakesAreRefused)
{
  const auto sample = make_ramp();
  const auto draw = [&](const Spheres &spheres)
  {
    RenderView view = top_view();
    view.add(spheres);
    return [&sample, view] { sample->draw(view); };
  };
  EXPECT_TRUE(refuses(draw(Spheres()), {"no points", "add_particles()"}));
  EXPECT_TRUE(refuses(
      [&] {
        sample->add_points("p", {origin}, {{"age", {1, 2}}});
      },
      {"\"age\"", "2 values", "1 points"}));
  sample->add_points("p", {origin}, {{"age", {1}}});
  EXPECT_TRUE(refuses([&] { sample->add_points("p", {}); }, {"already", "\"p\""}));
  EXPECT_TRUE(refuses(draw(Spheres("q")), {"\"q\"", "are: p"}));
  EXPECT_TRUE(refuses(draw(unlit(Spheres(), -1)), {"glyph 0", "radius is -1"}));
  Spheres spheres;
  spheres.color_field = "mass";
  EXPECT_TRUE(refuses(draw(spheres), {"\"mass\"", "age", "mesh are: u"}));
  if (last_rank() > 0)
  {
    EXPECT_TRUE(refuses([&] { sample->add_points(std::to_string(this_rank()), {}); },
                        {"name of the points"}));
  }
  EXPECT_TRUE(still_works(*sample));
}
} // namespace
} // namespace dealii_raycast::testing
