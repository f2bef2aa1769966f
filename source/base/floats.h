#pragma once

#include <algorithm>

namespace dealii_raycast::detail
{
/// A float that stands for infinity, but is finite, so that differences and products with zero stay
/// numbers.
inline constexpr float huge = 1e30F;

/// The nearest float between -huge and huge.
inline float to_finite_float(double x)
{
  return float(std::clamp<double>(x, -huge, huge));
}
} // namespace dealii_raycast::detail
