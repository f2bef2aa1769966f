#include "base/error.h"
#include "base/words.h"
#include "color/color_scale.h"
#include "output/bands.h"
#include "output/overlay.h"
#include "output/ticks.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

namespace dealii_raycast::detail
{
namespace
{
std::string labels(const Interval &range, bool logarithmic = false, unsigned int max_labels = 7)
{
  const Ticks ticks = choose_ticks(range, {logarithmic}, max_labels);
  std::string text;
  for (const Tick &tick : ticks.marks)
    text += tick.label.empty() ? "" : tick.label + " ";
  return text + "|" + ticks.note;
}

TEST(Ticks, AreRoundAndShort)
{
  EXPECT_EQ(labels({-1e-17, 0.9999}), "0.0 0.2 0.4 0.6 0.8 1.0 |");
  EXPECT_EQ(labels({-0.37, 0.52}), "−0.2 0.0 0.2 0.4 |");
  EXPECT_EQ(labels({273, 1850}), "500 1000 1500 |");
  EXPECT_EQ(labels({0, 6.4e6}), "0 1 2 3 4 5 6 |×10⁶");
  EXPECT_EQ(labels({0, 2.1e-9}), "0.0 0.5 1.0 1.5 2.0 |×10⁻⁹");
  EXPECT_EQ(labels({1e5 - 1, 1e5 + 1}, false, 3), "99999 100000 100001 |");
  EXPECT_EQ(labels({1 - 1e-9, 1 + 2e-9}, false, 4), "−1 0 1 2 |×10⁻⁹ + 1");
  EXPECT_EQ(labels({2.5, 2.5}), "2.5 |");
  EXPECT_EQ(labels({1e-3, 10}, true), "10⁻³ 10⁻² 10⁻¹ 10⁰ 10¹ |");
  EXPECT_EQ(labels({1e-12, 1}, true, 5), "10⁻¹² 10⁻⁹ 10⁻⁶ 10⁻³ 10⁰ |");
  EXPECT_EQ(labels({0.4, 30}, true), "0.5 1 2 5 10 20 |");
  EXPECT_EQ(labels({2, 5}, true, 4), "2 3 4 5 |");
  EXPECT_EQ(typeset(-2.5e-7), "−2.5×10⁻⁷");
  EXPECT_EQ(typeset(0.1 + 0.2), "0.3");
}

/// The number that a reader takes @p text for.
double read(std::string text)
{
  const std::vector<std::pair<std::string, std::string>> plain{
      {"− ", "-"}, {"−", "-"},  {"+ ", ""},  {"×10", "e"}, {"⁻", "^-"},
      {"⁰", "^0"}, {"¹", "^1"}, {"²", "^2"}, {"³", "^3"},  {"⁴", "^4"},
      {"⁵", "^5"}, {"⁶", "^6"}, {"⁷", "^7"}, {"⁸", "^8"},  {"⁹", "^9"}};
  for (const auto &[from, to] : plain)
    for (std::size_t at = 0; (at = text.find(from)) != std::string::npos;)
      text.replace(at, from.size(), to);
  if (text.substr(0, 3) == "10^")
    text.replace(0, 2, "1e");
  text.erase(std::remove(text.begin(), text.end(), '^'), text.end());
  return to_number<double>(text[0] == 'e' ? "1" + text : text).value();
}

TEST(Ticks, TellTheValuesAtTheirPlaces)
{
  std::mt19937 random(5);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 20000; ++trial)
  {
    const bool logarithmic = trial % 2 == 1;
    const double size = std::pow(10, (trial % 3 == 0 ? 500 : 14) * (unit(random) - 0.5));
    const double lower = size * (logarithmic ? 1 : 2 * unit(random) - 1);
    const Interval range{lower, lower + size * std::pow(10, 22 * unit(random) - 11)};
    const unsigned int max_labels = 2 + trial % 7;
    const Ticks ticks = choose_ticks(range, {logarithmic}, max_labels);
    const std::size_t sign = std::min(ticks.note.find("+ "), ticks.note.find("− "));
    const double offset = sign == std::string::npos ? 0 : read(ticks.note.substr(sign));
    const double factor = ticks.note.empty() || sign == 0 ? 1 : read(ticks.note.substr(0, sign));

    unsigned int n_labels = 0;
    for (const Tick &tick : ticks.marks)
      if (!tick.label.empty())
      {
        ++n_labels;
        const double value = read(tick.label) * factor + offset;
        ASSERT_NEAR(tick.position,
                    logarithmic ? std::log(value / lower) / std::log(range.upper / lower)
                                : (value - lower) / range.width(),
                    2e-3)
            << labels(range, logarithmic, max_labels);
      }
    ASSERT_LE(n_labels, max_labels);
    ASSERT_GE(n_labels, 2U) << range.lower << " " << range.upper << " "
                            << labels(range, logarithmic, max_labels);
  }
  EXPECT_EQ(labels({-1.7e308, 1.7e308}, false, 3), "−1 0 1 |×10³⁰⁸");
}

TEST(Ticks, OfASignedLogarithmAreZeroAndPowersOfTen)
{
  const auto marks = [](const Interval &range, double threshold)
  {
    std::map<double, std::string> labelled;
    for (const Tick &tick : choose_ticks(range, {true, threshold}, 7).marks)
      if (!tick.label.empty())
        labelled[std::round(1000 * tick.position)] = tick.label;
    return labelled;
  };
  // The threshold lies at 1 of 1 + ln(100) = 5.605 from the middle, and 10 at 3.303.
  using Marks = std::map<double, std::string>;
  EXPECT_EQ(marks({-100, 100}, 1), (Marks{{0, "−10²"},
                                          {205, "−10¹"},
                                          {411, "−10⁰"},
                                          {500, "0"},
                                          {589, "10⁰"},
                                          {795, "10¹"},
                                          {1000, "10²"}}));
  EXPECT_EQ(marks({0, 3}, 5).at(1000), "3.0");
  EXPECT_EQ(marks({-1e200, 1e200}, 1e-200).at(500), "0");
}

class Overlay : public ::testing::Test
{
protected:
  void SetUp() override
  {
    if (!can_annotate())
      GTEST_SKIP() << "Built without FreeType.";
  }

  /// A bar from red to blue, colours that no text or frame has.
  static ColorLegend bar(const Interval &range, bool logarithmic = false)
  {
    ColorScale scale;
    scale.colors = {{0, {1, 0, 0}}, {1, {0, 0, 1}}};
    ColorLegend legend;
    legend.name = "u";
    legend.table = make_color_table(scale, range, {logarithmic}, 1);
    legend.range = range;
    legend.spacing.logarithmic = logarithmic;
    return legend;
  }

  /// The annotations on 400 x 300 pixels whose bytes all start as @p fill.
  Band painted(const Rgb &background, std::uint8_t fill, std::size_t pixel_size = 3)
  {
    bytes.assign(pixel_size * 400 * 300, fill);
    const Band band{{0, 0, 400, 300}, pixel_size, bytes};
    make_overlay(annotations, 400, 300, background).paint(band);
    return band;
  }

  Annotations annotations;
  std::vector<std::uint8_t> bytes;
};

TEST_F(Overlay, AStripLiesWhereAskedAndShowsItsTable)
{
  for (const bool horizontal : {false, true})
  {
    annotations.color_bars = {bar({1e-3, 1e3}, horizontal)};
    ColorLegend &legend = annotations.color_bars[0];
    legend.horizontal = horizontal;
    legend.position = {{0.5, 0.4}};
    legend.length = 0.5;
    legend.thickness = 0.1;
    const Band band = painted({0, 0, 0}, 0);
    const int length = horizontal ? 200 : 150;
    for (int i = 0; i < length; ++i)
      for (const int across : {-15, 14})
      {
        const std::uint8_t *pixel =
            horizontal ? band.at(100 + i, 180 + across) : band.at(200 + across, 254 - i);
        ASSERT_NEAR(pixel[2], 255 * (i + 0.5) / length, 0.6);
        ASSERT_EQ(pixel[1], 0);
      }
    EXPECT_EQ(band.at(horizontal ? 99 : 184, 180)[1], 255);
  }
}

TEST_F(Overlay, CategoriesHaveEqualPartsAndALabelEach)
{
  ColorScale scale;
  scale.colors = {{0, {1, 0, 0}}, {1, {0, 0, 1}}};
  ColorLegend legend = bar({1, 100001});
  legend.categories = {1, 2, 101, 100001};
  legend.table = make_category_table(scale, legend.categories, 0);
  legend.position = {{0.5, 0.5}};
  legend.length = 2. / 3;
  legend.thickness = 0.1;
  annotations.color_bars = {legend};
  const Band band = painted({0, 0, 0}, 0);
  int last_width = 0;
  for (int i = 0; i < 4; ++i)
  {
    for (const int along : {0, 49})
      EXPECT_EQ(band.at(200, 249 - 50 * i - along)[2], 85 * i);
    int width = 0;
    for (int x = 221; x < 400; ++x)
      for (int y = 220 - 50 * i; y < 230 - 50 * i; ++y)
        width = band.at(x, y)[1] > 0 ? x - 220 : width;
    EXPECT_GT(width, i == 1 ? 0 : last_width) << i;
    last_width = width;
  }
}

TEST_F(Overlay, TheTicksOfAFrameLieAtTheirValues)
{
  // One unit is 100 pixels, and the mesh is stretched twice along x.
  AxesBox axes{true,
               {{-1, -0.8, 0}, {1.4, 1, 0}},
               {{0, 0, 5}, {1, 0, 0}, {0, 1, 0}, {0, 0, -1}, false, 0.01, 400, 300}};
  axes.gains.x = 0.5;
  annotations.axes = axes;
  const Band band = painted({0, 0, 0}, 0);
  std::vector<int> ticks;
  for (int x = 0; x < 400; ++x)
    if (band.at(x, 232)[0] > 128)
      ticks.push_back(x);
  const std::vector<int> expected = {120, 160, 200, 240, 280, 320};
  ASSERT_EQ(ticks.size(), expected.size());
  for (std::size_t i = 0; i < ticks.size(); ++i)
    EXPECT_NEAR(ticks[i] + 0.5, expected[i], 0.5);
}

TEST_F(Overlay, TextStandsOutOnAnyPicture)
{
  annotations.title = "Température θ";
  annotations.text_scale = 2;
  for (const double background : {0.0, 1.0})
    for (const std::uint8_t fill : {0, 128, 255})
    {
      painted({background, background, background}, fill);
      EXPECT_GT(std::count(bytes.begin(), bytes.end(), 0), 300);
      EXPECT_GT(std::count(bytes.begin(), bytes.end(), 255), 300);
    }

  const Band band = painted({1, 1, 1}, 0, 4);
  int n_opaque_ink = 0, n_dark_fringe = 0;
  for (std::size_t i = 0; i < bytes.size(); i += 4)
  {
    n_opaque_ink += bytes[i] == 0 && bytes[i + 3] == 255;
    n_dark_fringe += bytes[i] < 255 && bytes[i + 3] > 0 && bytes[i + 3] < 200;
  }
  EXPECT_GT(n_opaque_ink, 100);
  EXPECT_EQ(n_dark_fringe, 0);
  EXPECT_EQ(band.at(200, 200)[3], 0);
}

TEST_F(Overlay, ScalesWithTheImageAndKeepsToItsMargin)
{
  annotations.color_bars = {bar({-1, 1})};
  const Drawing small = make_overlay(annotations, 800, 600, {}),
                large = make_overlay(annotations, 3200, 2400, {});
  EXPECT_NEAR(large.width(), 4 * small.width(), 8);
  EXPECT_NEAR(large.height(), 4 * small.height(), 8);
  EXPECT_GE(large.bounds().x0, free_area(annotations, 3200, 2400).x1);
  EXPECT_GT(free_area(annotations, 3200, 2400).x1, 2800);
}

TEST_F(Overlay, NothingIsClipped)
{
  std::mt19937 random(11);
  std::uniform_real_distribution<double> unit;
  const std::vector<std::string> texts{
      "", "T", "velocity magnitude [m/s]", std::string(300, 'W'), "a\n\nb\n", " \xff\t漢 "};
  for (int trial = 0; trial < 150; ++trial)
  {
    const int width = int(std::pow(900, std::sqrt(unit(random)))),
              height = int(std::pow(900, std::sqrt(unit(random))));
    annotations.title = texts[random() % texts.size()];
    annotations.time = -1.23456e-100;
    annotations.text_scale = trial % 4 == 0 ? 0.1 + 9.9 * unit(random) : 1;
    annotations.triad = Projection{{}, {0.6, 0.8, 0}, {0, 0, 1}, {-0.8, 0.6, 0}};
    annotations.color_bars.clear();
    for (unsigned int n = random() % 5; n > 0; --n)
    {
      ColorLegend legend = bar({1e5, 1e5 + std::pow(10, 16 * unit(random) - 8)}, n == 2);
      legend.name = texts[random() % texts.size()];
      legend.horizontal = random() % 2 == 0;
      if (random() % 2 == 0)
      {
        legend.position = {{double(random() % 2), unit(random)}};
        legend.length = random() % 2 == 0 ? 1 : unit(random);
        legend.thickness = unit(random);
      }
      annotations.color_bars.push_back(legend);
    }
    const Drawing overlay = make_overlay(annotations, width, height, {});
    ASSERT_EQ(intersection(overlay.bounds(), {0, 0, width, height}).area(),
              overlay.bounds().area());
    ASSERT_TRUE(!overlay.empty() || std::min(width, height) < 100 || trial % 4 == 0);
    ASSERT_FALSE(free_area(annotations, width, height).empty()) << width << " x " << height;
  }
}

TEST_F(Overlay, TheTriadPointsAlongTheAxes)
{
  annotations.triad = Projection{{}, {1, 0, 0}, {0, 1, 0}, {0, 0, -1}};
  annotations.text_scale = 3;
  const Band band = painted({}, 0);
  std::array<Box, 3> arrows;
  for (int y = 0; y < 300; ++y)
    for (int x = 0; x < 400; ++x)
      for (unsigned int c = 0; c < 3; ++c)
        if (const std::uint8_t *p = band.at(x, y);
            p[c] > 60 + std::max(p[(c + 1) % 3], p[(c + 2) % 3]))
          arrows[c].include(Vec3{double(x), double(y), 0});
  EXPECT_GT(arrows[0].center().x, arrows[1].upper.x);
  EXPECT_LT(arrows[1].center().y, arrows[0].lower.y);
  EXPECT_TRUE(arrows[2].empty());
}

TEST_F(Overlay, BadNumbersAreRefused)
{
  annotations.color_bars = {bar({0, 1})};
  EXPECT_NO_THROW(check_annotations(annotations));
  annotations.color_bars[0].spacing.logarithmic = true;
  EXPECT_THROW(check_annotations(annotations), Error);
}
} // namespace
} // namespace dealii_raycast::detail
