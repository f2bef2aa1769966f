#pragma once

#include <cstdint>

namespace dealii_raycast::detail
{
struct TraceCounts
{
  std::uint64_t n_segments = 0; ///< The intersections of a ray with an element that were shaded.
  std::uint64_t n_inexact_chords = 0; ///< See PathFinder.

  friend TraceCounts operator+(const TraceCounts &a, const TraceCounts &b)
  {
    return {a.n_segments + b.n_segments, a.n_inexact_chords + b.n_inexact_chords};
  }
};
} // namespace dealii_raycast::detail
