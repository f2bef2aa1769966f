#include "color/preset.h"

#include "base/error.h"
#include "base/text_file.h"
#include "base/utf8.h"
#include "base/words.h"
#include "color/control_points.h"
#include "color/preset_formats.h"

namespace dealii_raycast::detail
{
namespace
{
std::string word_of(const RawPreset &preset, const std::string &key)
{
  const auto entry = preset.entries.find(folded(key));
  return entry == preset.entries.end() ? "" : std::string(trimmed(entry->second.word));
}

/// Checks one preset and turns it into a scale.
class PresetReader
{
public:
  PresetReader(const RawPreset &preset, const std::string &file) : preset(preset), file(file) {}

  ColorScale scale() const
  {
    ColorScale scale;
    scale.name = word_of(preset, "Name");
    if (has("NanColor"))
      scale.nan_color = color("NanColor", rows("NanColor", 3, "red, green, blue").front(), 0);
    if (has("IndexedColors"))
      scale.colors = bands();
    else
      read_continuous(scale);
    return scale;
  }

private:
  /// Categories get equal shares of the map.
  std::vector<ColorScale::ColorStop> bands() const
  {
    const auto colors = rows("IndexedColors", 3, "red, green, blue");
    std::vector<ColorScale::ColorStop> stops;
    for (std::size_t i = 0; i < colors.size(); ++i)
      for (const std::size_t edge : {i, i + 1})
        stops.push_back(
            {double(edge) / double(colors.size()), color("IndexedColors", colors[i], 0)});
    return stops;
  }

  void read_continuous(ColorScale &scale) const
  {
    if (!has("RGBPoints"))
      fail("RGBPoints", "The preset has no colours. Export it from ParaView's colour map editor.");
    std::vector<ColorScale::ColorStop> colors;
    for (const std::vector<double> &row : rows("RGBPoints", 4, "position, red, green, blue"))
      colors.push_back({row[0], color("RGBPoints", row, 1)});
    scale.preset_range = normalize("RGBPoints", colors);

    std::vector<OpacityPoint> opacities = opacity_points();
    if (!opacities.empty())
      normalize("Points", opacities);

    const ColorSpace space = color_space();
    try
    {
      scale.colors = resolve_colors(colors, space);
      scale.opacities = resolve_opacities(opacities);
    }
    catch (const Error &fault)
    {
      fail("RGBPoints", fault.what());
    }
  }

  bool has(const std::string &key) const { return preset.entries.count(folded(key)) > 0; }

  bool is_on(const std::string &key) const
  {
    const std::string word = folded(word_of(preset, key));
    const bool on = word == "1" || word == "true";
    const bool off = word.empty() || word == "0" || word == "false";
    if (!on && !off)
      fail(key, "It must be true, false, 1 or 0.");
    return on;
  }

  [[noreturn]] void fail(const std::string &key, const std::string &cause) const
  {
    const std::size_t line = has(key) ? preset.entries.at(folded(key)).line : preset.line;
    throw Error(place_in_file(file, line) + key + ": " + cause);
  }

  std::vector<std::vector<double>> rows(const std::string &key, std::size_t length,
                                        const std::string &meaning) const
  {
    const PresetEntry &entry = preset.entries.at(folded(key));
    if (!entry.fault.empty())
      fail(key, entry.fault);
    if (entry.numbers.empty() || entry.numbers.size() % length != 0)
      fail(key, "It has " + std::to_string(entry.numbers.size()) +
                    " numbers, but needs groups of " + std::to_string(length) + ": " + meaning +
                    ".");
    if (entry.numbers.size() / length > max_preset_points)
      fail(key, "It has more than " + std::to_string(max_preset_points) + " points.");

    std::vector<std::vector<double>> result;
    for (std::size_t i = 0; i < entry.numbers.size(); ++i)
    {
      if (!std::isfinite(entry.numbers[i]))
        fail(key, "All numbers must be finite.");
      if (i % length == 0)
        result.emplace_back();
      result.back().push_back(entry.numbers[i]);
    }
    return result;
  }

  /// Some published maps overshoot a little.
  double fraction(const std::string &key, const std::string &what, double value) const
  {
    if (value < -0.01 || value > 1.01)
      fail(key, what + " go from 0 to 1, but one is " + to_text(value) + ".");
    return std::clamp(value, 0.0, 1.0);
  }

  Rgb color(const std::string &key, const std::vector<double> &row, std::size_t first) const
  {
    return {fraction(key, "Colours", row[first]), fraction(key, "Colours", row[first + 1]),
            fraction(key, "Colours", row[first + 2])};
  }

  std::vector<OpacityPoint> opacity_points() const
  {
    std::vector<OpacityPoint> points;
    if (has("Points"))
      for (const std::vector<double> &row :
           rows("Points", 4, "position, opacity, midpoint, sharpness"))
        points.push_back({row[0], fraction("Points", "Opacities", row[1]),
                          fraction("Points", "Midpoints", row[2]),
                          fraction("Points", "Sharpnesses", row[3])});
    else if (has("XML opacities"))
    {
      for (const std::vector<double> &row : rows("XML opacities", 2, "x, o"))
        points.push_back({row[0], fraction("XML opacities", "They", row[1])});
      // ParaView writes o="1" on all points, whatever the opacity curve is.
      if (std::all_of(points.begin(), points.end(),
                      [&](const OpacityPoint &p) { return p.opacity == points[0].opacity; }))
        points.clear();
    }
    return points;
  }

  ColorSpace color_space() const
  {
    static const std::map<std::string, ColorSpace> spaces{{"", ColorSpace::rgb},
                                                          {"rgb", ColorSpace::rgb},
                                                          {"hsv", ColorSpace::hsv},
                                                          {"wrapped", ColorSpace::wrapped_hsv},
                                                          {"lab", ColorSpace::lab},
                                                          {"cielab", ColorSpace::lab},
                                                          {"step", ColorSpace::step},
                                                          {"diverging", ColorSpace::diverging},
                                                          {"prolab", ColorSpace::prolab},
                                                          {"lab/ciede2000", ColorSpace::ciede2000},
                                                          {"ciede2000", ColorSpace::ciede2000}};
    const std::string name = word_of(preset, "ColorSpace");
    const auto space = spaces.find(folded(name));
    if (space == spaces.end())
      fail("ColorSpace", "\"" + name.substr(0, 40) +
                             "\" is not supported. Use RGB, HSV, Lab, Lab/CIEDE2000, ProLab, "
                             "Diverging or Step.");
    return space->second == ColorSpace::hsv && is_on("HSVWrap") ? ColorSpace::wrapped_hsv
                                                                : space->second;
  }

  /// Sorts the points and stretches them to the positions 0 to 1. Returns their old range.
  template <typename Point>
  Interval normalize(const std::string &key, std::vector<Point> &points) const
  {
    std::stable_sort(points.begin(), points.end(),
                     [](const Point &a, const Point &b) { return a.position < b.position; });
    const Interval range{points.front().position, points.back().position};
    const bool logarithmic = is_on("UseLogScale");
    if (logarithmic && range.lower <= 0)
      fail(key, "With UseLogScale, all positions must be positive.");
    // Halving keeps the widest range of doubles from overflowing.
    const auto scaled = [&](double x) { return logarithmic ? std::log(x) : x / 2; };
    const double width = scaled(range.upper) - scaled(range.lower);
    for (Point &point : points)
      point.position = width > 0 ? (scaled(point.position) - scaled(range.lower)) / width : 0.5;
    return range;
  }

  const RawPreset &preset;
  const std::string &file;
};

/// The first preset of that name, or failing that of a like name.
const RawPreset &choose(const std::vector<RawPreset> &presets, const std::string &file,
                        const std::string &name)
{
  if (name.empty())
  {
    for (const RawPreset &preset : presets)
      if (preset.entries.count("rgbpoints") > 0 && preset.entries.count("indexedcolors") == 0)
        return preset;
    return presets.front();
  }
  for (const bool exactly : {true, false})
    for (const RawPreset &preset : presets)
      if (const std::string own = word_of(preset, "Name");
          exactly ? own == name : folded(own) == folded(name))
        return preset;

  std::string names;
  for (std::size_t i = 0; i < std::min<std::size_t>(presets.size(), 20); ++i)
    names += (i > 0 ? ", \"" : "\"") + printable(word_of(presets[i], "Name").substr(0, 60)) + "\"";
  if (presets.size() > 20)
    names += " and " + std::to_string(presets.size() - 20) + " more";
  throw Error("\"" + file + "\" has no preset \"" + name + "\". It has: " + names + ".");
}
} // namespace

ColorScale parse_preset(const std::string &text, const std::string &file, const std::string &name)
{
  if (text.size() > max_preset_file_size)
    throw Error("\"" + file + "\" has more than " + std::to_string(max_preset_file_size) +
                " bytes, the limit for colour maps.");
  const std::string_view content = trimmed(text);
  const std::vector<RawPreset> presets = content.empty()     ? std::vector<RawPreset>()
                                         : content[0] == '<' ? parse_xml_presets(text, file)
                                                             : parse_json_presets(text, file);
  if (presets.empty())
    throw Error(
        place_in_file(file, 1) +
        "The file holds no colour map. Export one from ParaView's presets, as JSON or XML.");
  return PresetReader(choose(presets, file, name), file).scale();
}

ColorScale load_preset(const std::string &file, const std::string &name)
{
  return parse_preset(read_text_file(file, max_preset_file_size), file, name);
}
} // namespace dealii_raycast::detail
