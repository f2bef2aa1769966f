#include "color/color_scale.h"

#include "base/error.h"
#include "color/builtin_samples.h"

#include <gtest/gtest.h>

#include <random>

namespace dealii_raycast::detail
{
namespace
{
/// The published table itself, between its samples.
double published(const ColorSamples &samples, double position, unsigned int channel)
{
  const double x = 255 * position;
  const int i = std::min(int(x), 254);
  return 1e-6 * ((i + 1 - x) * samples[i][channel] + (x - i) * samples[i + 1][channel]);
}

TEST(ColorScale, TablesFollowThePublishedMapsWithFewerKnots)
{
  const std::pair<std::string, const ColorSamples *> maps[] = {
      {"viridis", &viridis_samples}, {"inferno", &inferno_samples}, {"turbo", &turbo_samples}};
  for (const auto &[name, samples] : maps)
    for (const double tolerance : {1e-4, 1e-3})
    {
      const ColorScale &scale = builtin_color_scale(name);
      const ColorTable linear = make_color_table(scale, {1e5 - 1, 1e5 + 1}, {}, 1, tolerance);
      const ColorTable logarithmic = make_color_table(scale, {1e-9, 1e3}, {true}, 1, tolerance);
      double worst = 0;
      for (int i = 0; i <= 20000; ++i)
        for (unsigned int c = 0; c < 3; ++c)
        {
          const double p = i / 20000.0, expected = published(*samples, p, c);
          worst =
              std::max({worst, std::abs(linear.at(1e5 - 1 + 2 * p).color[c] - expected),
                        std::abs(logarithmic.at(std::pow(10, 12 * p - 9)).color[c] - expected)});
        }
      EXPECT_LE(worst, tolerance * 1.0001) << name;
      EXPECT_LT(linear.knots.size(), tolerance > 1e-4 ? 64U : 256U) << name;
    }
}

TEST(ColorScale, BuiltinMapsHaveTheirKnownColors)
{
  const auto bytes = [](const char *name, double position)
  {
    const Rgb c = make_color_table(builtin_color_scale(name), {0, 1}, {}, 1).at(position).color;
    return std::lround(255 * c[0]) << 16 | std::lround(255 * c[1]) << 8 | std::lround(255 * c[2]);
  };
  EXPECT_EQ(bytes("Viridis", 0), 0x440154);
  EXPECT_EQ(bytes("viridis", 1), 0xfde725);
  EXPECT_EQ(bytes("inferno", 1), 0xfcffa4);
  EXPECT_EQ(bytes("TURBO", 0), 0x30123b);
  EXPECT_EQ(bytes("cool_to_warm", 0), 0x3b4cc0);
  EXPECT_EQ(bytes("Cool to Warm", 0.5), 0xdddddd);
  EXPECT_EQ(bytes("cool-to-warm", 1), 0xb40426);
  EXPECT_EQ(bytes("gray", 0.2), 0x333333);
  EXPECT_FALSE(is_builtin_color_scale("jet"));
  EXPECT_THROW(builtin_color_scale("jet"), Error);
}

TEST(ColorScale, StraightMapsNeedTwoKnots)
{
  ColorScale scale;
  for (int i = 0; i <= 1000; ++i)
    scale.colors.push_back({i / 1000.0, {i / 1000.0, 0.5, 1 - i / 1000.0}});
  EXPECT_EQ(make_color_table(scale, {-3, 8}, {}, 2).knots.size(), 2U);
}

TEST(ColorScale, JumpsAndThinPeaksSurvive)
{
  ColorScale scale;
  scale.colors = {{0, {0, 0, 0}}, {0.25, {0, 0, 0}}, {0.25, {1, 1, 1}}, {1, {1, 1, 1}}};
  scale.opacities = {{0.6 - 1e-6, 0}, {0.6, 0.5}, {0.6 + 1e-6, 0}};
  const ColorTable table = make_color_table(scale, {0, 4}, {}, 60);
  EXPECT_EQ(table.knots.size(), 7U);
  EXPECT_EQ(table.at(1 - 1e-12).color[0], 0);
  EXPECT_EQ(table.at(1).color[0], 1);
  EXPECT_NEAR(table.at(2.4).extinction, 30, 1e-6);
  EXPECT_EQ(table.at(2.41).extinction, 0);
  EXPECT_EQ(table.nan_extinction, 30);
}

TEST(ColorScale, ExtremeRangesGiveSortedFiniteKnots)
{
  const std::string name = "turbo";
  const ColorScale &turbo = builtin_color_scale(name);
  for (const auto &[range, logarithmic] :
       std::vector<std::pair<Interval, bool>>{{{-1.7e308, 1.7e308}, false},
                                              {{1, 1 + 4e-16}, false},
                                              {{1e-300, 1e300}, true},
                                              {{1, 1 + 4e-16}, true}})
  {
    const ColorTable table = make_color_table(turbo, range, {logarithmic}, 1);
    EXPECT_EQ(table.knots.front().value, range.lower);
    EXPECT_EQ(table.knots.back().value, range.upper);
    for (std::size_t i = 1; i < table.knots.size(); ++i)
      ASSERT_LE(table.knots[i - 1].value, table.knots[i].value);
  }
  EXPECT_THROW(make_color_table(turbo, {1, 1}, {}, 1), Error);
  EXPECT_THROW(make_color_table(turbo, {0, 1}, {true}, 1), Error);
  EXPECT_THROW(make_color_table(turbo, {0, infinity}, {}, 1), Error);
}

TEST(ColorScale, RandomMapsStayWithinTheTolerance)
{
  std::mt19937 random(7);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 100; ++trial)
  {
    ColorScale scale;
    ColorTable colors, opacities;
    Rgb color{0.5, 0.5, 0.5};
    for (double x = 0.1 * unit(random); x < 1; x += unit(random) < 0.1 ? 0 : 0.02 * unit(random))
    {
      color[random() % 3] += 4e-3 * (unit(random) - 0.5);
      scale.colors.push_back({x, color});
      colors.knots.push_back({x, color, 0});
    }
    for (double x = 0.3 * unit(random); x < 1; x += 0.3 * unit(random))
    {
      scale.opacities.push_back({x, unit(random)});
      opacities.knots.push_back({x, {}, scale.opacities.back().opacity});
    }
    const bool logarithmic = trial % 2 == 1;
    const ColorTable table = make_color_table(scale, {1, 100}, {logarithmic}, 5, 1e-3);
    for (int i = 0; i < 500; ++i)
    {
      const double p = unit(random);
      const ColorTable::Knot knot = table.at(logarithmic ? std::pow(100, p) : 1 + 99 * p);
      for (unsigned int c = 0; c < 3; ++c)
        ASSERT_NEAR(knot.color[c], colors.at(p).color[c], 1e-3);
      ASSERT_NEAR(knot.extinction, 5 * opacities.at(p).extinction, 5e-3);
    }
  }
}
} // namespace
} // namespace dealii_raycast::detail
