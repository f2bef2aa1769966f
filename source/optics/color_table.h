#pragma once

#include "base/vector.h"

#include <vector>

namespace dealii_raycast::detail
{
/// Colour and extinction as functions of a field's value: linear between knots, constant beyond.
struct ColorTable
{
  struct Knot
  {
    double value = 0;
    Rgb color{};
    double extinction = 0;
  };

  /// At least one, all finite, with values that do not decrease. A repeated value is a jump.
  std::vector<Knot> knots;

  /// For cells where the field is not finite.
  Rgb nan_color{1, 0, 1};
  double nan_extinction = 0;

  /// At a jump, the upper side.
  Knot at(double value) const
  {
    const auto above = std::upper_bound(knots.begin(), knots.end(), value,
                                        [](double v, const Knot &knot) { return v < knot.value; });
    if (above == knots.begin() || above == knots.end())
    {
      const Knot &end = above == knots.begin() ? knots.front() : knots.back();
      return {value, end.color, end.extinction};
    }
    const Knot &a = above[-1], &b = *above;
    const double w = (value - a.value) / (b.value - a.value);
    const auto mix = [w](double p, double q) { return p + w * (q - p); };
    return {value,
            {mix(a.color[0], b.color[0]), mix(a.color[1], b.color[1]), mix(a.color[2], b.color[2])},
            mix(a.extinction, b.extinction)};
  }
};
} // namespace dealii_raycast::detail
