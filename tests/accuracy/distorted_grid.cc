#include "distorted_grid.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

namespace dealii_raycast::testing
{
namespace
{
/// A lower bound of a trilinear map's Jacobian: the least of its 27 Bernstein coefficients. Each is
/// the mean of some triple products of three edges, one in each direction.
double jacobian_bound(const std::array<Vec, 8> &corners)
{
  std::array<double, 27> sums{}, counts{};
  for (const unsigned int x : {0, 2, 4, 6})
    for (const unsigned int y : {0, 1, 4, 5})
      for (const unsigned int z : {0, 1, 2, 3})
      {
        const auto power = [&](unsigned int d)
        { return (x >> d & 1) + (y >> d & 1) + (z >> d & 1); };
        const unsigned int index = power(0) + 3 * power(1) + 9 * power(2);
        sums[index] += dot(cross(corners[x + 1] - corners[x], corners[y + 2] - corners[y]),
                           corners[z + 4] - corners[z]);
        ++counts[index];
      }
  double least = reference::infinity;
  for (unsigned int i = 0; i < sums.size(); ++i)
    least = std::min(least, sums[i] / counts[i]);
  return least;
}
} // namespace

DistortedGrid::DistortedGrid(unsigned int seed, double least_jacobian)
{
  const auto coordinate = [](unsigned int i) { return (2. * (i % side) - n_trees) / n_trees; };
  for (unsigned int v = 0; v < side * side * side; ++v)
    vertices.push_back({coordinate(v), coordinate(v / side), coordinate(v / side / side)});

  std::mt19937 random(seed);
  for (unsigned int v = 0; v < vertices.size(); ++v)
  {
    Vec step;
    for (unsigned int d = 0; d < 3; ++d)
      step[d] = std::abs(vertices[v][d]) < 1 ? random() / double(std::mt19937::max()) - 0.5 : 0;
    for (unsigned int halving = 0; halving < 16; ++halving, step = 0.5 * step)
    {
      const Vec before = vertices[v];
      vertices[v] = before + step;
      if (least_jacobian_around(v) < least_jacobian * cell_volume)
        vertices[v] = before;
    }
  }
}

double DistortedGrid::least_jacobian_around(unsigned int vertex) const
{
  const auto offset = [](unsigned int c)
  { return (c & 1) + side * ((c >> 1 & 1) + side * (c >> 2)); };
  double least = reference::infinity;
  for (unsigned int corner = 0; corner < 8; ++corner)
  {
    const unsigned int first = vertex - offset(corner);
    if (vertex < offset(corner) ||
        std::max({first % side, first / side % side, first / side / side}) == n_trees)
      continue;
    std::array<Vec, 8> corners;
    for (unsigned int c = 0; c < 8; ++c)
      corners[c] = vertices[first + offset(c)];
    least = std::min(least, jacobian_bound(corners));
  }
  return least;
}

double DistortedGrid::least_corner_jacobian() const
{
  const std::array<unsigned int, 3> strides = {1, side, side * side};
  double least = reference::infinity;
  for (unsigned int v = 0; v < vertices.size(); ++v)
    for (unsigned int corner = 0; corner < 8; ++corner)
    {
      // The edges of the cell of which the vertex is this corner, each in its ascending direction.
      std::vector<Vec> edges;
      for (unsigned int d = 0; d < 3; ++d)
      {
        const unsigned int i = v / strides[d] % side;
        if ((corner >> d & 1) != 0 && i > 0)
          edges.push_back(vertices[v] - vertices[v - strides[d]]);
        if ((corner >> d & 1) == 0 && i < n_trees)
          edges.push_back(vertices[v + strides[d]] - vertices[v]);
      }
      if (edges.size() == 3)
        least = std::min(least, dot(cross(edges[0], edges[1]), edges[2]));
    }
  return least / cell_volume;
}

Vec DistortedGrid::operator()(const Vec &vertex) const
{
  const auto index = [&](unsigned int d) { return std::lround((vertex[d] + 1) * n_trees / 2); };
  return vertices[index(0) + side * (index(1) + side * index(2))];
}
} // namespace dealii_raycast::testing
