#pragma once

#include "base/vector.h"

namespace dealii_raycast::detail
{
/// How values are spread over a colour map or a bar.
struct Spacing
{
  bool logarithmic = false;

  /// If it is positive, the logarithm has the value's sign, and is a straight line between this and
  /// its negative. The pieces join smoothly.
  double threshold = 0;

  bool needs_positive_values() const { return logarithmic && threshold == 0; }

  /// What is spread evenly.
  double stretched(double value) const
  {
    if (!logarithmic || threshold == 0)
      return logarithmic ? std::log(value) : value;
    const double size = std::abs(value);
    return size <= threshold ? value / threshold
                             : std::copysign(1 + (std::log(size) - std::log(threshold)), value);
  }

  /// The value at a position from 0 to 1 in a range, and its inverse.
  double value_at(double position, const Interval &range) const
  {
    const double x = (1 - position) * stretched(range.lower) + position * stretched(range.upper);
    if (!logarithmic || threshold == 0)
      return logarithmic ? std::exp(x) : x;
    return std::abs(x) <= 1 ? x * threshold
                            : std::copysign(std::exp(std::abs(x) - 1 + std::log(threshold)), x);
  }
  double position_of(double value, const Interval &range) const
  {
    return (stretched(value) - stretched(range.lower)) /
           (stretched(range.upper) - stretched(range.lower));
  }
};
} // namespace dealii_raycast::detail
