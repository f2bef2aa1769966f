#pragma once

#include "support/problem.h"
#include "support/reference/scene.h"

#include <algorithm>
#include <cmath>

/// @file
/// The fields, knots and camera that the benchmarks and the tests share.

namespace dealii_raycast::testing
{
inline double waves(const Vec &p)
{
  return 0.5 + 0.5 * std::sin(4 * p.x) * std::sin(4 * p.y + 0.5) * std::sin(4 * p.z + 1);
}

inline double cubic(const Vec &p)
{
  return 0.5 + 0.3 * p.x * p.y * p.z + 0.1 * (p.x * p.x * p.x - p.y * p.y * p.z);
}

inline const std::vector<reference::Knot> smooth_knots = {
    {0, {0.1, 0.2, 0.9}, 0}, {0.5, {0.9, 0.9, 0.8}, 0.6}, {1, {0.9, 0.1, 0.1}, 3}};

/// With the cubic field, a feature far thinner than a cell.
inline const std::vector<reference::Knot> peak_knots = {
    {0.598, {0, 0, 1}, 0}, {0.6, {1, 0.8, 0}, 60}, {0.602, {1, 0, 0}, 0}};

inline constexpr reference::Camera standard_camera{{3.4, 2.3, 2.9}, {0, 0, 0}};

/// Maps [0, 1] to itself, so that @p n_layers equal layers become ones that grow by the factor
/// @p growth, each from the one before. It is linear within a layer.
inline double graded(double x, unsigned int n_layers, double growth)
{
  const double layer = std::max(0., std::floor(x * n_layers)), within = x * n_layers - layer;
  return (std::pow(growth, layer) * (1 + within * (growth - 1)) - 1) /
         (std::pow(growth, n_layers) - 1);
}

/// A field that is the same formula in all cells.
inline Problem::Field everywhere(std::function<double(const Vec &)> formula)
{
  return [formula = std::move(formula)](const Vec &p, const Vec &) { return formula(p); };
}
} // namespace dealii_raycast::testing
