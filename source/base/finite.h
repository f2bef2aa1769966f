#pragma once

#include "base/span.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
inline bool all_finite(Span<const double> numbers)
{
  return std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); });
}
} // namespace dealii_raycast::detail
