#include "color/perceptual_paths.h"

#include <functional>
#include <queue>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
constexpr unsigned int side = 17, n_nodes = side * side * side;
constexpr double degree = 3.14159265358979323846 / 180;

using GridPoint = std::array<unsigned int, 3>;

GridPoint point_of(unsigned int node)
{
  return {node / (side * side), node / side % side, node % side};
}

unsigned int node_at(const GridPoint &point)
{
  return (point[0] * side + point[1]) * side + point[2];
}

Rgb color_of(unsigned int node)
{
  const GridPoint point = point_of(node);
  return {point[0] / (side - 1.0), point[1] / (side - 1.0), point[2] / (side - 1.0)};
}

unsigned int nearest_node(const Rgb &color)
{
  const auto index = [](double c)
  { return static_cast<unsigned int>(std::lround(c * (side - 1))); };
  return node_at({index(color[0]), index(color[1]), index(color[2])});
}

/// Rises from zero for greys to one for vivid colours.
double vividness(double chroma)
{
  return 1 / std::sqrt(1 + std::pow(25 / std::max(chroma, 1e-9), 7));
}
} // namespace

// All numbers are those of the standard, ISO/CIE 11664-6. Hues are in degrees.
double ciede2000(const Lab &first, const Lab &second)
{
  const double widening =
      1.5 - vividness((std::hypot(first[1], first[2]) + std::hypot(second[1], second[2])) / 2) / 2;
  const auto polar = [&](const Lab &lab)
  {
    return std::pair(std::hypot(widening * lab[1], lab[2]),
                     std::atan2(lab[2], widening * lab[1]) / degree);
  };
  const auto [chroma_1, hue_1] = polar(first);
  const auto [chroma_2, hue_2] = polar(second);

  const double turn = std::remainder(hue_2 - hue_1, 360), chroma = (chroma_1 + chroma_2) / 2;
  const double hue = std::fmod(hue_1 + turn / 2 + 360, 360);
  const auto wave = [hue](int multiple, int phase)
  { return std::cos((multiple * hue + phase) * degree); };
  const double by_hue =
      1 - 0.17 * wave(1, -30) + 0.24 * wave(2, 0) + 0.32 * wave(3, 6) - 0.2 * wave(4, -63);
  const double off_middle = std::pow((first[0] + second[0]) / 2 - 50, 2);

  const Vec3 change{(second[0] - first[0]) / (1 + 0.015 * off_middle / std::sqrt(20 + off_middle)),
                    (chroma_2 - chroma_1) / (1 + 0.045 * chroma),
                    2 * std::sqrt(chroma_1 * chroma_2) * std::sin(turn / 2 * degree) /
                        (1 + 0.015 * chroma * by_hue)};
  const double in_blue = std::sin(60 * degree * std::exp(-std::pow((hue - 275) / 25, 2)));
  return std::sqrt(dot(change, change) - 2 * vividness(chroma) * in_blue * change.y * change.z);
}

PerceptualPaths::PerceptualPaths() : edges(n_nodes)
{
  for (unsigned int node = 0; node < n_nodes; ++node)
    labs.push_back(to_lab(color_of(node)));
}

const std::vector<PerceptualPaths::Edge> &PerceptualPaths::edges_of(unsigned int node)
{
  const GridPoint at = point_of(node);
  for (unsigned int i = edges[node].empty() ? 0 : 27; i < 27; ++i)
  {
    // A step below zero wraps around, and so is outside too.
    const GridPoint next = {at[0] + i / 9 - 1, at[1] + i / 3 % 3 - 1, at[2] + i % 3 - 1};
    if (next != at && std::max({next[0], next[1], next[2]}) < side)
      edges[node].push_back({node_at(next), ciede2000(labs[node], labs[node_at(next)])});
  }
  return edges[node];
}

std::vector<unsigned int> PerceptualPaths::search(unsigned int start, unsigned int goal)
{
  // Dijkstra's algorithm, backwards from the goal.
  using Reached = std::pair<double, unsigned int>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> queue;
  std::vector<double> to_goal(n_nodes, infinity);
  std::vector<unsigned int> next(n_nodes, goal);
  queue.emplace(to_goal[goal] = 0, goal);
  while (queue.top().second != start)
  {
    const auto [so_far, node] = queue.top();
    queue.pop();
    for (const Edge &edge : edges_of(node))
      if (so_far + edge.length < to_goal[edge.node])
      {
        next[edge.node] = node;
        queue.emplace(to_goal[edge.node] = so_far + edge.length, edge.node);
      }
  }
  return next;
}

std::vector<ColorScale::ColorStop> PerceptualPaths::between(const Rgb &from, const Rgb &to)
{
  const unsigned int start = nearest_node(from), goal = nearest_node(to);
  const std::vector<unsigned int> next = search(start, goal);

  std::vector<ColorScale::ColorStop> stops;
  double length = 0;
  Lab last = to_lab(from);
  for (unsigned int node = next[start]; node != goal; node = next[node])
  {
    length += ciede2000(std::exchange(last, labs[node]), labs[node]);
    stops.push_back({length, color_of(node)});
  }
  length += ciede2000(last, to_lab(to));
  for (ColorScale::ColorStop &stop : stops)
    stop.position /= length;
  return stops;
}
} // namespace dealii_raycast::detail
