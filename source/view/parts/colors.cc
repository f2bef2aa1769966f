#include "view/parts/colors.h"

#include "base/error.h"
#include "base/words.h"
#include "color/preset.h"
#include "input/guarded.h"
#include "view/parts/check_limits.h"
#include "view/parts/limits.h"

namespace dealii_raycast
{
namespace detail
{
namespace
{
bool is_finite(const Color &color)
{
  return std::isfinite(color.r) && std::isfinite(color.g) && std::isfinite(color.b);
}

/// Checks a list of stops or knots. @p fault says what else is wrong with one, or returns null.
template <typename Item, typename Fault>
void check_list(const std::vector<Item> &items, double Item::*place, const std::string &name,
                const Fault &fault)
{
  check_count(items.size(), limits::knots, name + "s");
  for (std::size_t i = 0; i < items.size(); ++i)
  {
    const char *cause = !std::isfinite(items[i].*place) ? "is not finite. Give finite numbers."
                        : i > 0 && items[i].*place < items[i - 1].*place
                            ? "comes after a larger one. Sort them in increasing order."
                            : fault(items[i]);
    if (cause != nullptr)
      throw Error("The " + name + " at " + to_exact_text(items[i].*place) + " " + cause);
  }
}

const char *color_fault(const Color &color)
{
  return is_finite(color) ? nullptr : "has a colour that is not finite. Give numbers from 0 to 1.";
}

const char *position_fault(double position)
{
  return position >= 0 && position <= 1
             ? nullptr
             : "lies outside 0 to 1. Give positions in the map, and field values as its range.";
}

ColorMap builtin(const std::string &name)
{
  std::optional<ColorMap> map;
  guarded([&] { map = to_color_map(builtin_color_scale(name)); });
  return std::move(map).value();
}
} // namespace

ColorMap to_color_map(const ColorScale &scale)
{
  ColorMap map(std::vector<ColorMap::Stop>(1));
  map.stops.clear();
  for (const auto &[position, color] : scale.colors)
    map.stops.push_back({position, {color[0], color[1], color[2]}});
  for (const auto &[position, opacity] : scale.opacities)
    map.opacities.push_back({position, opacity});
  map.nan_color = {scale.nan_color[0], scale.nan_color[1], scale.nan_color[2]};
  return map;
}

ColorScale to_color_scale(const ColorMap &map)
{
  ColorScale scale;
  for (const auto &[position, color] : map.stops)
    scale.colors.push_back({position, {color.r, color.g, color.b}});
  for (const auto &[position, opacity] : map.opacities)
    scale.opacities.push_back({position, opacity});
  scale.nan_color = {map.nan_color.r, map.nan_color.g, map.nan_color.b};
  return scale;
}

void check_knots(const std::vector<TransferFunction::Knot> &knots)
{
  check_list(knots, &TransferFunction::Knot::value, "knot",
             [](const TransferFunction::Knot &knot)
             {
               return knot.extinction >= 0 && std::isfinite(knot.extinction)
                          ? color_fault(knot.color)
                          : "has an extinction that is negative or not finite. Give a finite "
                            "one of at least 0, or write an OpticalMedium.";
             });
}

void check_map(const ColorMap &map)
{
  require(!map.stops.empty(), "A colour map has no stops. Give at least one.");
  check_list(map.stops, &ColorMap::Stop::position, "colour stop",
             [](const ColorMap::Stop &stop) {
               return is_finite(stop.color) ? position_fault(stop.position)
                                            : color_fault(stop.color);
             });
  check_list(map.opacities, &ColorMap::OpacityStop::position, "opacity stop",
             [](const ColorMap::OpacityStop &stop)
             {
               return stop.opacity >= 0 && stop.opacity <= 1
                          ? position_fault(stop.position)
                          : "has an opacity outside 0 to 1. Give a share of the extinction.";
             });
  require(is_finite(map.nan_color),
          "The NaN colour is not finite. Give three numbers from 0 to 1.");
}

void check_range(const ColorRange &range)
{
  require(std::isfinite(range.lower.value_or(0)) && std::isfinite(range.upper.value_or(0)),
          "An end of a colour range is not finite. Give a number, or leave it automatic.");
  if (range.lower && range.upper)
    require(*range.lower <= *range.upper,
            "A colour range goes from " + to_exact_text(*range.lower) + " down to " +
                to_exact_text(*range.upper) + ". Give the lower end first, and reverse the map.");
  require(std::isnormal(range.threshold) && range.threshold > 0,
          "The threshold of a colour range is " + to_exact_text(range.threshold) +
              ". Give a positive number.");
  const auto [lower, upper] = range.percents.value_or(std::array{0., 100.});
  require(0 <= lower && lower < upper && upper <= 100,
          "The percentiles of a colour range are " + to_exact_text(lower) + " and " +
              to_exact_text(upper) + ". Give two from 0 to 100, the lower one first.");
}
} // namespace detail

using detail::guarded;

ColorMap::ColorMap(std::vector<Stop> stops) : stops(std::move(stops))
{
  guarded([&] { detail::check_map(*this); });
}

ColorMap ColorMap::viridis()
{
  return detail::builtin("viridis");
}

ColorMap ColorMap::inferno()
{
  return detail::builtin("inferno");
}

ColorMap ColorMap::turbo()
{
  return detail::builtin("turbo");
}

ColorMap ColorMap::cool_to_warm()
{
  return detail::builtin("cool to warm");
}

ColorMap ColorMap::grey()
{
  return detail::builtin("grey");
}

ColorMap ColorMap::load(const std::string &filename, const std::string &name)
{
  std::optional<ColorMap> map;
  guarded([&] { map = detail::to_color_map(detail::load_preset(filename, name)); });
  return std::move(map).value();
}

ColorMap ColorMap::reversed() const
{
  ColorMap map = *this;
  std::reverse(map.stops.begin(), map.stops.end());
  for (Stop &stop : map.stops)
    stop.position = 1 - stop.position;
  return map;
}

Color ColorMap::operator()(double position) const
{
  if (std::isnan(position) || stops.empty())
    return nan_color;
  const auto above = std::upper_bound(stops.begin(), stops.end(), position,
                                      [](double p, const Stop &stop) { return p < stop.position; });
  if (above == stops.begin() || above == stops.end())
    return above == stops.begin() ? stops.front().color : stops.back().color;
  const Stop &below = above[-1];
  const double weight = (position - below.position) / (above->position - below.position);
  Color color;
  for (unsigned int c = 0; c < 3; ++c)
    color[c] = below.color[c] + weight * (above->color[c] - below.color[c]);
  return color;
}

ColorRange ColorRange::automatic()
{
  return {};
}

ColorRange ColorRange::fixed(double lower, double upper)
{
  const ColorRange range{Scale::linear, lower, upper};
  guarded([&] { detail::check_range(range); });
  return range;
}

ColorRange ColorRange::symmetric()
{
  return {Scale::symmetric, {}, {}};
}

ColorRange ColorRange::symmetric(double largest_magnitude)
{
  ColorRange range = fixed(-std::abs(largest_magnitude), std::abs(largest_magnitude));
  range.scale = Scale::symmetric;
  return range;
}

ColorRange ColorRange::logarithmic()
{
  return {Scale::logarithmic, {}, {}};
}

ColorRange ColorRange::logarithmic(double lower, double upper)
{
  ColorRange range = fixed(lower, upper);
  range.scale = Scale::logarithmic;
  return range;
}

ColorRange ColorRange::signed_logarithmic(double threshold)
{
  const ColorRange range{Scale::signed_logarithmic, {}, {}, threshold};
  guarded([&] { detail::check_range(range); });
  return range;
}

ColorRange ColorRange::percentiles(double lower_percent, double upper_percent)
{
  ColorRange range;
  range.percents = {lower_percent, upper_percent};
  guarded([&] { detail::check_range(range); });
  return range;
}

ColorRange ColorRange::categorical()
{
  return {Scale::categorical, {}, {}};
}

TransferFunction::TransferFunction() : map(ColorMap::viridis()) {}

TransferFunction::TransferFunction(std::vector<Knot> knots)
    : knots(std::move(knots)), map(ColorMap::viridis())
{
  guarded(
      [&]
      {
        detail::require(!this->knots.empty(),
                        "A transfer function has no knots. Give at least one.");
        detail::check_knots(this->knots);
      });
}

TransferFunction::TransferFunction(ColorMap map, const ColorRange &range,
                                   std::optional<double> extinction)
    : map(std::move(map)), range(range), extinction(extinction)
{
  guarded([&] { detail::check_limits(*this); });
}
} // namespace dealii_raycast
