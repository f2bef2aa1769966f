#pragma once

#include <cstdint>

namespace dealii_raycast::detail
{
/// How far the layers of a view have got. Each has one bit in each member.
struct LayerMarks
{
  std::uint64_t has_values = 0; ///< The fields or the faces of some element allow it.
  std::uint64_t may_show = 0;   ///< So do that element's place and the clips.
  std::uint64_t was_hit = 0;    ///< It is a surface, and a ray has met it.

  friend LayerMarks operator|(const LayerMarks &a, const LayerMarks &b)
  {
    return {a.has_values | b.has_values, a.may_show | b.may_show, a.was_hit | b.was_hit};
  }
};

struct TraceCounts
{
  std::uint64_t n_segments = 0; ///< The intersections of a ray with an element that were shaded.
  std::uint64_t n_inexact_chords = 0; ///< See PathFinder.
  LayerMarks layers;

  friend TraceCounts operator+(const TraceCounts &a, const TraceCounts &b)
  {
    return {a.n_segments + b.n_segments, a.n_inexact_chords + b.n_inexact_chords,
            a.layers | b.layers};
  }
};
} // namespace dealii_raycast::detail
