#include "base/error.h"
#include "base/words.h"
#include "color/builtin_samples.h"
#include "color/color_scale.h"
#include "color/control_points.h"

namespace dealii_raycast::detail
{
namespace
{
ColorScale named(const char *name, std::vector<ColorScale::ColorStop> colors)
{
  ColorScale scale;
  scale.name = name;
  scale.colors = std::move(colors);
  return scale;
}

std::vector<ColorScale::ColorStop> stops_of(const ColorSamples &samples)
{
  std::vector<ColorScale::ColorStop> stops;
  for (const auto &[red, green, blue] : samples)
    stops.push_back(
        {double(stops.size()) / double(samples.size() - 1), {red / 1e6, green / 1e6, blue / 1e6}});
  return stops;
}

/// Kenneth Moreland's map, from the three colours that define it in ParaView.
std::vector<ColorScale::ColorStop> cool_to_warm()
{
  return resolve_colors({{0, {59 / 255.0, 76 / 255.0, 192 / 255.0}},
                         {0.5, {0.865, 0.865, 0.865}},
                         {1, {180 / 255.0, 4 / 255.0, 38 / 255.0}}},
                        ColorSpace::diverging);
}

const std::vector<ColorScale> &builtin_scales()
{
  static const std::vector<ColorScale> scales{
      named("viridis", stops_of(viridis_samples)), named("inferno", stops_of(inferno_samples)),
      named("turbo", stops_of(turbo_samples)), named("cool to warm", cool_to_warm()),
      named("grey", {{0, {0, 0, 0}}, {1, {1, 1, 1}}})};
  return scales;
}

const ColorScale *find_builtin(const std::string &name)
{
  const std::string wanted = folded(name) == "gray" ? "grey" : folded(name);
  for (const ColorScale &scale : builtin_scales())
    if (folded(scale.name) == wanted)
      return &scale;
  return nullptr;
}
} // namespace

std::vector<std::string> builtin_color_scale_names()
{
  std::vector<std::string> names;
  for (const ColorScale &scale : builtin_scales())
    names.push_back(scale.name);
  return names;
}

bool is_builtin_color_scale(const std::string &name)
{
  return find_builtin(name) != nullptr;
}

const ColorScale &builtin_color_scale(const std::string &name)
{
  if (const ColorScale *scale = find_builtin(name))
    return *scale;
  std::string names;
  for (const ColorScale &scale : builtin_scales())
    names += (names.empty() ? "" : ", ") + scale.name;
  throw Error("There is no colour map \"" + name + "\". The built-in ones are: " + names + ".");
}
} // namespace dealii_raycast::detail
