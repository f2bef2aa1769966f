#include "color/preset.h"

#include "base/error.h"
#include "base/text_file.h"
#include "color/perceptual_paths.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <optional>
#include <random>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
using namespace std::string_literals;

const std::string json = R"([
  {"Name": "Sets", "IndexedColors": [1, 0, 0], "Annotations": ["0", "a,]"]},
  {
    "ColorSpace": "Lab", "Name": "Glühen 🔥", // from a user
    "NanColor": [0, 1, 0],
    "Points": [-2, 0, 0.25, 0.5, 6, 1, 0.5, 0],
    "RGBPoints": [-2, 0, 0, 0, 6, 1, 1, 1]
  },
]
)";

const std::string xml = R"(<?xml version="1.0"?>
<ColorMaps>
  <ColorMap name="Fade &amp; go" space="Wrapped">
    <Point x="30" o="1" r="1" g="0" b="1"/>
    <Point x="10" o="0" r="1" g="1" b="0"/>
    <NaN r="0.5" g="0.25" b="0"/>
  </ColorMap>
</ColorMaps>
)";

ColorTable table_of(const std::string &text, const std::string &name = "")
{
  return make_color_table(parse_preset(text, "map", name), {0, 1}, {}, 1, 1e-6);
}

void expect_color(const std::string &text, double position, const Rgb &expected,
                  double tolerance = 1e-4)
{
  const Rgb color = table_of(text).at(position).color;
  for (unsigned int c = 0; c < 3; ++c)
    EXPECT_NEAR(color[c], expected[c], tolerance) << text << " at " << position;
}

template <typename Call>
std::string message_of(const Call &call)
{
  try
  {
    call();
  }
  catch (const Error &fault)
  {
    return fault.what();
  }
  return "no error";
}

void expect_refusal(const std::string &text, const std::string &part)
{
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, message_of([&] { parse_preset(text, "map"); }));
}

std::string red_to_blue(const std::string &more)
{
  return R"({"RGBPoints": [0, 1, 0, 0, 1, 0, 0, 1], )" + more + "}";
}

TEST(Preset, ReadsJsonWithTrailingComma)
{
  const ColorScale scale = parse_preset(json, "map");
  EXPECT_EQ(scale.name, "Glühen 🔥");
  EXPECT_EQ(scale.nan_color, (Rgb{0, 1, 0}));
  EXPECT_EQ(scale.preset_range.lower, -2);
  EXPECT_EQ(scale.preset_range.upper, 6);
  // L* = 50 is a luminance of (66/116)^3.
  const double grey = 1.055 * std::pow(66.0 / 116, 3 / 2.4) - 0.055;
  expect_color(json, 0.5, {grey, grey, grey});
}

TEST(Preset, ReadsXml)
{
  const ColorScale scale = parse_preset(xml, "map", "fade & go");
  EXPECT_EQ(scale.nan_color, (Rgb{0.5, 0.25, 0}));
  expect_color(xml, 0, {1, 1, 0});
  expect_color(xml, 0.5, {1, 0, 0});
  EXPECT_NEAR(table_of(xml).at(0.3).extinction, 0.3, 1e-9);
  EXPECT_TRUE(parse_preset(R"(<colormap><POINT X="0" O="1" R="1" G="0" B="0"/></colormap>)", "map")
                  .opacities.empty());
}

TEST(Preset, ColorSpaces)
{
  expect_color(red_to_blue(R"("ColorSpace": "RGB")"), 0.25, {0.75, 0, 0.25});
  expect_color(red_to_blue(R"("ColorSpace": "HSV")"), 0.5, {0, 1, 0});
  expect_color(red_to_blue(R"("ColorSpace": "HSV")"), 0.125, {1, 0.5, 0});
  expect_color(red_to_blue(R"("colorspace": "hsv", "HSVWrap": 1)"), 0.5, {1, 0, 1});
  expect_color(red_to_blue(R"("ColorSpace": "Step")"), 0.01, {0, 0, 1});
  expect_color(red_to_blue(R"("ColorSpace": "Step")"), -0.01, {1, 0, 0});
  // Between two dark hues, the middle is the grey of L* = 88.
  const double grey = 1.055 * std::pow(104.0 / 116, 3 / 2.4) - 0.055;
  expect_color(R"({"ColorSpace": "Diverging", "RGBPoints": [0, 0.2, 0.3, 0.7, 1, 0.7, 0.1, 0.1]})",
               0.5, {grey, grey, grey});
}

TEST(Preset, ProLabIsStraightInItsLightness)
{
  // A grey of luminance Y has the lightness 729.59 Y / (1 + 6.2959 Y), which is 100 for white.
  const double luminance = 50 / (729.59 - 50 * 6.2959);
  const double grey = 1.055 * std::pow(luminance, 1 / 2.4) - 0.055;
  expect_color(R"({"ColorSpace": "ProLab", "RGBPoints": [0, 0, 0, 0, 1, 1, 1, 1]})", 0.5,
               {grey, grey, grey});
}

TEST(Preset, Ciede2000HasThePublishedDifferences)
{
  // Pairs 1, 9, 17 and 25 of Sharma, Wu and Dalal, Color Research and Application 30 (2005).
  EXPECT_NEAR(ciede2000({50, 2.6772, -79.7751}, {50, 0, -82.7485}), 2.0425, 1e-4);
  EXPECT_NEAR(ciede2000({50, 2.49, -0.001}, {50, -2.49, 0.0009}), 7.1792, 1e-4);
  EXPECT_NEAR(ciede2000({50, 2.5, 0}, {73, 25, -18}), 27.1492, 1e-4);
  EXPECT_NEAR(ciede2000({60.2574, -34.0099, 36.2677}, {60.4626, -34.1751, 39.4387}), 1.2644, 1e-4);
}

TEST(Preset, Ciede2000TakesAShortPathAtAnEvenPace)
{
  const auto steps = [](const std::string &space)
  {
    const ColorTable table =
        table_of(R"({"RGBPoints": [0, 1, 0, 0, 1, 0, 1, 1], "ColorSpace": ")" + space + "\"}");
    std::array<double, 4> quarters{};
    for (unsigned int i = 0; i < 64; ++i)
      quarters[i / 16] +=
          ciede2000(to_lab(table.at(i / 64.0).color), to_lab(table.at((i + 1) / 64.0).color));
    return quarters;
  };
  const auto even = steps("Lab/CIEDE2000"), round = steps("HSV");
  const double length = even[0] + even[1] + even[2] + even[3];
  EXPECT_LT(length, 0.9 * (round[0] + round[1] + round[2] + round[3]));
  for (const double quarter : even)
    EXPECT_NEAR(quarter, length / 4, 0.02 * length);
  expect_color(red_to_blue(R"("ColorSpace": "Lab/CIEDE2000")"), 1, {0, 0, 1}, 1e-3);
}

TEST(Preset, AFineMapInHsvDoesNotGoRoundWhereItCrossesRed)
{
  const auto map = [](const std::string &position)
  {
    return R"({"ColorSpace": "HSV", "RGBPoints": [0, 0.99, 0.7, 0.69, )" + position +
           ", 0.99, 0.7, 0.71, 1, 0.99, 0.7, 0.71]}";
  };
  expect_color(map("0.004"), 0.002, {0.99, 0.7, 0.7}, 6e-3);
  // Far apart, the same two colours have cyan between them, as in ParaView.
  expect_color(map("0.5"), 0.25, {0.695, 0.99, 0.99}, 6e-3);
}

TEST(Preset, CategoriesAreEqualBands)
{
  for (const std::string text :
       {R"({"IndexedColors": [1, 0, 0, 0, 0.5, 0, 0, 0, 1], "Annotations": ["a", 1]})",
        R"(<ColorMap indexedLookup="true"><Point r="1" g="0" b="0"/><Point r="0" g="0.5" b="0"/>
           <Point r="0" g="0" b="1"/></ColorMap>)"})
  {
    expect_color(text, 0.33, {1, 0, 0});
    expect_color(text, 0.34, {0, 0.5, 0});
    expect_color(text, 0.67, {0, 0, 1});
  }
}

TEST(Preset, MidpointAndSharpness)
{
  const auto opacity = [](const std::string &shape, double position)
  {
    return table_of(red_to_blue(R"("Points": [0, 0, )" + shape + ", 1, 1, 0.5, 0]"))
        .at(position)
        .extinction;
  };
  EXPECT_NEAR(opacity("0.2, 0", 0.1), 0.25, 1e-9);
  EXPECT_NEAR(opacity("0.2, 0", 0.6), 0.75, 1e-9);
  EXPECT_EQ(opacity("0.2, 1", 0.1999), 0);
  EXPECT_EQ(opacity("0.2, 1", 0.2), 1);
  // The Hermite cubic with end slopes 0.9, at t = 0.5 (2 x)^2.
  for (double x = 0; x <= 0.5; x += 1.0 / 64)
  {
    const double t = 2 * x * x,
                 hermite = t * t * (3 - 2 * t) + 0.9 * (t * (t - 1) * (t - 1) + t * t * (t - 1));
    EXPECT_NEAR(opacity("0.5, 0.1", x), hermite, 5e-5);
    EXPECT_NEAR(opacity("0.5, 0.1", 1 - x), 1 - hermite, 5e-5);
  }
}

TEST(Preset, OddPositions)
{
  for (const std::string space : {"RGB", "HSV", "Lab", "Diverging"})
  {
    const std::string jump =
        R"({"RGBPoints": [9, 1,1,1, -1, 0,0,0, 4, 0,0,0, 4, 1,1,1], "ColorSpace": ")" + space +
        "\"}";
    expect_color(jump, 0.4999, {0, 0, 0});
    expect_color(jump, 0.5, {1, 1, 1}, 2e-4);
  }
  expect_color(R"({"RGBPoints": [3, 0.1, 0.2, 0.3], "ColorSpace": "Lab"})", 0.9, {0.1, 0.2, 0.3});
  expect_color(R"({"RGBPoints": [1, 0,0,0, 10, 1,0,0, 100, 1,1,1], "UseLogScale": true})", 0.5,
               {1, 0, 0});
  expect_color(R"({"RGBPoints": [-1e308, 0,0,0, 1e308, 1,1,1]})", 0.5, {0.5, 0.5, 0.5});
}

TEST(Preset, FaultsNameFileLineAndCause)
{
  expect_refusal("[\n{\"Name\": \"a\"\n\"RGBPoints\": []}]",
                 "\"map\", line 3: This is not valid JSON");
  expect_refusal("{\n\n\"RGBPoints\": [0, 1, 1]}", "line 3: RGBPoints: It has 3 numbers");
  expect_refusal("{\"RGBPoints\": [0,\n\"1,5\", 1, 1]}",
                 "line 2: RGBPoints: \"1,5\" is not a number");
  expect_refusal(R"({"RGBPoints": [0, 255, 0, 0]})", "from 0 to 1, but one is 255");
  expect_refusal(R"({"RGBPoints": [1e999, 1, 0, 0]})", "line 1");
  expect_refusal(red_to_blue("\n\"ColorSpace\": \"CMYK\""), "line 2: ColorSpace: \"CMYK\"");
  expect_refusal(R"({"IndexedColors": [1, 0]})", "IndexedColors: It has 2 numbers");
  expect_refusal("<ColorMap>\n<Point x=\"0,5\" r=\"1\" g=\"1\" b=\"1\"/></ColorMap>",
                 "line 2: RGBPoints: The attribute x=\"0,5\"");
  expect_refusal("<ColorMap>\n\n<Point></ColorMap>", "line 3: This is not valid XML");
  expect_refusal(" \n", "no colour map");
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, "It has: \"Sets\", \"Glühen 🔥\"",
                      message_of([] { parse_preset(json, "map", "Jet"); }));
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, "\"missing.json\"",
                      message_of([] { load_preset("missing.json"); }));
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, "folder", message_of([] { load_preset("."); }));
}

TEST(Preset, Limits)
{
  const auto repeated = [](const std::string &part, std::size_t n)
  {
    std::string text;
    for (std::size_t i = 0; i < n; ++i)
      text += part;
    return text;
  };
  expect_refusal(repeated("[", 1000000), "nested");
  expect_refusal(repeated("<a>", 200000) + repeated("</a>", 200000), "nested");
  expect_refusal("[" + repeated("{},", 1000000) + "]", "presets");
  expect_refusal("{\"RGBPoints\": [" + repeated("0,0,0,0,", max_preset_points + 1) + "]}",
                 "points");
  expect_color("{\"RGBPoints\": [" + repeated("0,0,1,0,", max_preset_points) + "]}", 0.5,
               {0, 1, 0});
  std::ofstream("large.json") << repeated(" ", max_preset_file_size + 1);
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, "limit",
                      message_of([] { load_preset("large.json"); }));
}

/// RAYCAST_FUZZ in the environment sets the number of trials.
TEST(Preset, DamagedFilesGiveAValidScaleOrAnError)
{
  const char *setting = std::getenv("RAYCAST_FUZZ");
  const long n_trials = setting != nullptr ? std::strtol(setting, nullptr, 10) : 2000;
  const std::vector<std::string> pieces{"\"",   "\\",       ",",  "[",        "]",    "{",
                                        "}",    "<",        ">",  "/*",       "//",   "-",
                                        "e308", "1e-320",   "0",  "1",        ".9",   "nan",
                                        "\0"s,  "\xff\xfe", "\r", "\xf0\x9f", "null", "<Point/>"};
  const std::vector<std::string> samples{json, xml, red_to_blue(R"("ColorSpace": "Diverging")")};
  std::mt19937 random(1);
  long n_read = 0;
  for (long trial = 0; trial < n_trials; ++trial)
  {
    std::string text = samples[trial % samples.size()];
    for (unsigned int n = 1 + random() % 3; n > 0; --n)
    {
      const std::size_t at = random() % text.size(), length = random() % 3;
      text.replace(at, length, pieces[random() % pieces.size()]);
    }
    text.resize(random() % 8 == 0 ? random() % text.size() : text.size());
    std::optional<ColorScale> scale;
    if (message_of([&] { scale = parse_preset(decode_text(text, "map"), "map"); }) != "no error")
      continue;
    ++n_read;
    double previous = 0;
    for (const ColorTable::Knot &knot : make_color_table(scale.value(), {0, 1}, {}, 1).knots)
    {
      ASSERT_GE(knot.value, std::exchange(previous, knot.value)) << text;
      for (const double x : {knot.color[0], knot.color[1], knot.color[2], knot.extinction})
        ASSERT_TRUE(x >= -1e-12 && x <= 1 + 1e-12) << text;
    }
  }
  EXPECT_GT(n_read, n_trials / 50);
}

template <typename Text>
std::string bytes_of(const Text &text, bool big_endian)
{
  std::string bytes;
  for (const auto unit : text)
    for (std::size_t i = 0; i < sizeof unit; ++i)
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
  return bytes;
}

TEST(TextFile, AllEncodingsGiveTheSameText)
{
  const std::string clean = "a = ü\n€🔥\n\nb";
  EXPECT_EQ(decode_text("\xef\xbb\xbf"s + "a = ü\r\n€🔥\r\rb", "f"), clean);
  for (const bool big_endian : {false, true})
    for (const std::size_t start : {0, 1})
    {
      EXPECT_EQ(decode_text(bytes_of(u"\ufeffa = ü\r\n€🔥\n\r\nb"s.substr(start), big_endian), "f"),
                clean);
      EXPECT_EQ(decode_text(bytes_of(U"\ufeffa = ü\r\n€🔥\n\r\nb"s.substr(start), big_endian), "f"),
                clean);
    }
  EXPECT_EQ(decode_text("<?xml encoding='ISO-8859-1'?>\xfc", "f"),
            "<?xml encoding='ISO-8859-1'?>ü");
  EXPECT_EQ(decode_text("", "f"), "");
}

TEST(TextFile, OtherBytesAreRefusedWithTheirLine)
{
  for (const std::string &bytes : {"a\r\nb\xfc"s, "a\n\xc0\x80"s, "a\n\xed\xa0\x80"s, "ab\n\0"s,
                                   "a\0\n\0b"s, "a\0\n\0\0\xd8x\0"s})
    EXPECT_PRED_FORMAT2(::testing::IsSubstring, "\"f\", line 2: These bytes",
                        message_of([&] { decode_text(bytes, "f"); }));
}
} // namespace
} // namespace dealii_raycast::detail
