#include "color/control_points.h"

#include "base/error.h"
#include "color/perceptual_paths.h"
#include "color/polyline.h"

namespace dealii_raycast::detail
{
namespace
{
constexpr double sample_tolerance = 1e-5, thinning_tolerance = 1e-5;
constexpr std::size_t max_samples = 200000;

Channels channels(const Rgb &color)
{
  return {color[0], color[1], color[2], 0};
}

/// Appends the piece of a curve from @p first to @p last, given as a function on 0 to 1.
void append_piece(Polyline &line, double first, double last,
                  const std::function<Channels(double)> &piece)
{
  const std::size_t start = line.size();
  append_samples(line, piece, 0, 1, sample_tolerance);
  for (std::size_t i = start; i < line.size(); ++i)
    line[i].x = std::min(first + line[i].x * (last - first), last);
  line.back().x = last;
  if (line.size() > max_samples)
    throw Error("The map bends too often: following it takes more than " +
                std::to_string(max_samples) + " samples. Use fewer points, or the RGB space.");
}

/// Two like colours that lie close together are samples of a smooth map. If their hues lie on
/// either side of red, the map does not go round the whole circle between them.
bool are_fine_samples(const ColorScale::ColorStop &a, const ColorScale::ColorStop &b)
{
  constexpr double widest_gap = 1.0 / 12, largest_change = 0.25;
  return b.position - a.position < widest_gap &&
         distance(channels(a.color), channels(b.color)) < largest_change;
}

/// The points, and between each two the colours on the shortest path.
std::vector<ColorScale::ColorStop>
along_perceptual_paths(const std::vector<ColorScale::ColorStop> &points)
{
  constexpr std::size_t most_points = 1024;
  require(points.size() <= most_points, "In the space Lab/CIEDE2000, a map may have at most " +
                                            std::to_string(most_points) +
                                            " points. Use fewer, or the RGB space.");
  PerceptualPaths paths;
  std::vector<ColorScale::ColorStop> stops = {points.front()};
  for (std::size_t i = 1; i < points.size(); ++i)
  {
    const ColorScale::ColorStop &a = points[i - 1], &b = points[i];
    for (const auto &[share, color] : paths.between(a.color, b.color))
      stops.push_back(
          {std::min(a.position + share * (b.position - a.position), b.position), color});
    stops.push_back(b);
  }
  return stops;
}

/// Below the first sharpness, ParaView's opacity is a straight line, and above the second a step.
constexpr double straight_sharpness = 0.01, step_sharpness = 0.99;

/// The share of its rise that ParaView's opacity has made at @p s, where 0.5 is the midpoint: a
/// cubic with end slopes of 1 - sharpness, of an argument that is squeezed towards the middle.
double eased(double s, double sharpness)
{
  if (sharpness < straight_sharpness)
    return s;
  const double squeezed = 0.5 * std::pow(2 * std::min(s, 1 - s), 1 + 10 * sharpness);
  const double t = s < 0.5 ? squeezed : 1 - squeezed;
  return t - sharpness * t * (1 - t) * (1 - 2 * t);
}
} // namespace

std::vector<ColorScale::ColorStop> resolve_colors(const std::vector<ColorScale::ColorStop> &points,
                                                  ColorSpace space)
{
  if (space == ColorSpace::rgb || points.size() == 1)
    return points;
  if (space == ColorSpace::ciede2000)
    return resolve_colors(along_perceptual_paths(points), ColorSpace::lab);

  Polyline line;
  // Steps and jumps at the ends leave these colours to the values beyond the range.
  if (space == ColorSpace::step || points[0].position == points[1].position)
    line.push_back({points[0].position, channels(points[0].color)});
  for (std::size_t i = 1; i < points.size(); ++i)
  {
    const ColorScale::ColorStop &a = points[i - 1], &b = points[i];
    if (a.position == b.position)
      line.push_back({b.position, channels(b.color)});
    else
    {
      const std::size_t start = line.size();
      const ColorSpace way =
          space == ColorSpace::hsv && are_fine_samples(a, b) ? ColorSpace::wrapped_hsv : space;
      append_piece(line, a.position, b.position,
                   [&](double w) { return channels(blend(way, a.color, b.color, w)); });
      // The way through CIELAB and back misses a colour a little, which is no reason for a jump.
      constexpr double round_trip_error = 1e-3;
      if (start > 0 && distance(line[start - 1].y, line[start].y) < round_trip_error)
        line[start].y = line[start - 1].y;
    }
  }

  std::vector<ColorScale::ColorStop> stops;
  for (const Vertex &v : thinned(line, thinning_tolerance))
    stops.push_back({v.x, {v.y[0], v.y[1], v.y[2]}});
  return stops;
}

std::vector<ColorScale::OpacityStop> resolve_opacities(const std::vector<OpacityPoint> &points)
{
  Polyline line;
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    const OpacityPoint &a = points[i];
    line.push_back({a.position, {a.opacity}});
    if (i + 1 == points.size())
      break;
    const OpacityPoint &b = points[i + 1];
    constexpr double least_share = 1e-5; // Neither half of the piece may vanish.
    const double share = std::clamp(a.midpoint, least_share, 1 - least_share);
    const double middle = std::min(a.position + share * (b.position - a.position), b.position);
    const auto at = [&](double s) { return mix({a.opacity}, {b.opacity}, eased(s, a.sharpness)); };
    if (a.sharpness > step_sharpness)
      line.insert(line.end(), {Vertex{middle, {a.opacity}}, Vertex{middle, {b.opacity}}});
    else
    {
      append_piece(line, a.position, middle, [&](double w) { return at(0.5 * w); });
      append_piece(line, middle, b.position, [&](double w) { return at(0.5 + 0.5 * w); });
    }
  }

  std::vector<ColorScale::OpacityStop> stops;
  for (const Vertex &v : thinned(line, thinning_tolerance))
    stops.push_back({v.x, std::max(v.y[0], 0.0)});
  return stops;
}
} // namespace dealii_raycast::detail
