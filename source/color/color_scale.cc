#include "color/color_scale.h"

#include "base/error.h"
#include "base/words.h"
#include "color/polyline.h"

namespace dealii_raycast::detail
{
namespace
{
/// The limits of @p line from below and from above at @p x.
std::array<Channels, 2> limits(const Polyline &line, double x)
{
  const auto [first, last] =
      std::equal_range(line.begin(), line.end(), Vertex{x, {}},
                       [](const Vertex &a, const Vertex &b) { return a.x < b.x; });
  if (first != last)
    return {first->y, last[-1].y};
  const Channels y = first == line.begin() ? line.front().y
                     : first == line.end()
                         ? line.back().y
                         : mix(first[-1].y, first->y, (x - first[-1].x) / (first->x - first[-1].x));
  return {y, y};
}

/// Colour and opacity as one line from 0 to 1, with the opacity divided by @p peak.
Polyline joined(const ColorScale &scale, double peak)
{
  Polyline colors, opacities;
  std::vector<double> positions{0, 1};
  for (const auto &[position, color] : scale.colors)
  {
    colors.push_back({position, {color[0], color[1], color[2]}});
    positions.push_back(position);
  }
  for (const auto &[position, opacity] : scale.opacities)
  {
    opacities.push_back({position, {peak > 0 ? opacity / peak : 0}});
    positions.push_back(position);
  }
  if (opacities.empty())
    opacities.push_back({0, {1}});
  std::sort(positions.begin(), positions.end());
  positions.erase(std::unique(positions.begin(), positions.end()), positions.end());

  Polyline line;
  for (const double x : positions)
  {
    const std::array<Channels, 2> color = limits(colors, x), opacity = limits(opacities, x);
    for (const unsigned int side : {0, 1})
      line.push_back({x, {color[side][0], color[side][1], color[side][2], opacity[side][0]}});
  }
  return line;
}

/// Moves @p line from positions to values, in an order that rounding cannot upset.
void spread(Polyline &line, const Interval &range, const Spacing &spacing)
{
  double least = range.lower;
  for (Vertex &vertex : line)
  {
    const double w = vertex.x;
    const double value = w <= 0 ? range.lower : w >= 1 ? range.upper : spacing.value_at(w, range);
    least = vertex.x = std::clamp(value, least, range.upper);
  }
}

/// Adds vertices until chords over the value follow lines over its logarithm. On a piece that spans
/// h in the logarithm and changes by d, a chord strays by at most d h / 8.
Polyline refined_for_logarithm(const Polyline &line, double log_width, double tolerance)
{
  constexpr double most_pieces = 1e5; // Bounds the memory for an absurd range.
  Polyline fine{line.front()};
  for (std::size_t i = 1; i < line.size(); ++i)
  {
    const Vertex &a = line[i - 1], &b = line[i];
    const double error = distance(a.y, b.y) * (b.x - a.x) * log_width / 8;
    const int n_pieces =
        static_cast<int>(std::min(std::ceil(std::sqrt(error / tolerance)), most_pieces));
    for (int k = 1; k < n_pieces; ++k)
      fine.push_back({a.x + (b.x - a.x) * k / n_pieces, mix(a.y, b.y, double(k) / n_pieces)});
    fine.push_back(b);
  }
  return fine;
}

void check(const ColorScale &scale, const Interval &range, const Spacing &spacing,
           double extinction)
{
  const std::string name =
      "The colour range from " + to_text(range.lower) + " to " + to_text(range.upper);
  if (!std::isfinite(range.lower) || !std::isfinite(range.upper) || range.lower >= range.upper)
    throw Error(name + " needs finite ends, with the lower one first.");
  if (spacing.needs_positive_values() && range.lower <= 0)
    throw Error(name + " is logarithmic, so both ends must be positive.");
  if (!std::isfinite(extinction))
    throw Error("The extinction of a colour map must be finite.");
  if (scale.colors.empty())
    throw Error("The colour map \"" + scale.name + "\" has no colours.");
}

/// The colours of a scale that changes by jumps alone, and otherwise none.
std::vector<Rgb> bands_of(const ColorScale &scale)
{
  std::vector<Rgb> bands;
  for (std::size_t i = 1; i < scale.colors.size(); ++i)
    if (const auto &a = scale.colors[i - 1], &b = scale.colors[i]; a.position < b.position)
    {
      if (a.color != b.color)
        return {};
      bands.push_back(a.color);
    }
  return bands;
}
} // namespace

ColorTable make_category_table(const ColorScale &scale, const std::vector<double> &values,
                               double extinction)
{
  const ColorTable whole = make_color_table(scale, {0, 1}, {}, extinction, 0);
  const std::vector<Rgb> bands = bands_of(scale);
  ColorTable table{{}, whole.nan_color, whole.nan_extinction};
  for (std::size_t i = 0, n = values.size(); i < n; ++i)
  {
    ColorTable::Knot knot = whole.at(n == 1 ? 0.5 : double(i) / double(n - 1));
    knot.color = bands.empty() ? knot.color : bands[i % bands.size()];
    for (const std::size_t next : {i == 0 ? i : i - 1, std::min(i + 1, n - 1)})
    {
      knot.value = Interval{values[std::min(i, next)], values[std::max(i, next)]}.center();
      table.knots.push_back(knot);
    }
  }
  return table;
}

ColorTable make_color_table(const ColorScale &scale, const Interval &range, const Spacing &spacing,
                            double extinction, double tolerance)
{
  check(scale, range, spacing, extinction);
  constexpr double least_tolerance = 1e-8; // Less would be lost in a picture of floats.
  tolerance = std::max(tolerance, least_tolerance);
  double peak = scale.opacities.empty() ? 1 : 0;
  for (const ColorScale::OpacityStop &stop : scale.opacities)
    peak = std::max(peak, std::abs(stop.opacity));

  Polyline line = joined(scale, peak);
  if (spacing.logarithmic)
  {
    // Refining takes little of the tolerance, and leaves most to the thinning that saves knots.
    line = refined_for_logarithm(
        line, spacing.stretched(range.upper) - spacing.stretched(range.lower), tolerance / 16);
    spread(line, range, spacing);
    line = thinned(line, tolerance * 15 / 16);
  }
  else
  {
    line = thinned(line, tolerance);
    spread(line, range, spacing);
  }

  ColorTable table;
  table.nan_color = scale.nan_color;
  table.nan_extinction = extinction * peak;
  for (const Vertex &v : line)
    table.knots.push_back({v.x, {v.y[0], v.y[1], v.y[2]}, v.y[3] * extinction * peak});
  return table;
}
} // namespace dealii_raycast::detail
