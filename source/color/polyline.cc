#include "color/polyline.h"

#include "base/vector.h"

namespace dealii_raycast::detail
{
namespace
{
/// The farthest vertex that a chord from vertex @p first can reach. The slopes that pass all
/// vertices so far within the tolerance form a cone, and the search ends when that is empty.
std::size_t farthest_reach(const Polyline &line, std::size_t first, double tolerance)
{
  std::array<Interval, 4> cone;
  cone.fill({-infinity, infinity});
  std::size_t reach = first + 1;
  for (std::size_t i = first + 1; i < line.size() && line[i].x > line[i - 1].x; ++i)
  {
    const double run = line[i].x - line[first].x;
    bool in_cone = true;
    for (std::size_t c = 0; c < cone.size(); ++c)
    {
      const double rise = line[i].y[c] - line[first].y[c];
      in_cone = in_cone && cone[c].lower <= rise / run && rise / run <= cone[c].upper;
      cone[c] = {std::max(cone[c].lower, (rise - tolerance) / run),
                 std::min(cone[c].upper, (rise + tolerance) / run)};
      if (cone[c].empty())
        return reach;
    }
    if (in_cone)
      reach = i;
  }
  return reach;
}

/// Drops repeated vertices, and those inside a jump.
Polyline without_repeats(const Polyline &line)
{
  constexpr double least_jump = 1e-12; // Less is rounding.
  Polyline result;
  for (const Vertex &vertex : line)
  {
    if (result.size() >= 2 && result[result.size() - 2].x == vertex.x)
      result.pop_back();
    if (result.empty() || result.back().x != vertex.x ||
        distance(result.back().y, vertex.y) > least_jump)
      result.push_back(vertex);
  }
  return result;
}
} // namespace

double distance(const Channels &a, const Channels &b)
{
  double largest = 0;
  for (std::size_t c = 0; c < a.size(); ++c)
    largest = std::max(largest, std::abs(a[c] - b[c]));
  return largest;
}

void append_samples(Polyline &line, const std::function<Channels(double)> &curve, double first,
                    double last, double tolerance)
{
  const double shortest = 1e-9 * (last - first); // Ends the halving where the curve jumps.
  line.push_back({first, curve(first)});
  Polyline ahead{{last, curve(last)}};
  while (!ahead.empty())
  {
    const Vertex from = line.back(), to = ahead.back();
    const auto strays = [&](double w)
    { return distance(curve(from.x + w * (to.x - from.x)), mix(from.y, to.y, w)) > tolerance; };
    const std::array probes{0.5, 0.25, 0.75, 0.05, 0.95};
    if (to.x - from.x > shortest && std::any_of(probes.begin(), probes.end(), strays))
    {
      const double middle = 0.5 * (from.x + to.x);
      ahead.push_back({middle, curve(middle)});
    }
    else
    {
      line.push_back(to);
      ahead.pop_back();
    }
  }
}

Polyline thinned(const Polyline &line, double tolerance)
{
  const Polyline distinct = without_repeats(line);
  Polyline result;
  for (std::size_t i = 0; i < distinct.size(); i = farthest_reach(distinct, i, tolerance))
    result.push_back(distinct[i]);
  return result;
}
} // namespace dealii_raycast::detail
