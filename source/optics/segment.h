#pragma once

#include <array>

namespace dealii_raycast::detail
{
/// What a piece of a ray does to light, per channel: I becomes a I + b. The default does nothing.
template <typename Number>
struct BasicSegment
{
  std::array<Number, 3> a{1, 1, 1}, b{0, 0, 0};
};

using Segment = BasicSegment<double>;

/// The segment that acts like @p far followed by @p near. Associative, not commutative.
/// The caller must know that nothing lies between the two.
template <typename Number>
BasicSegment<Number> aggregate(const BasicSegment<Number> &near, const BasicSegment<Number> &far)
{
  BasicSegment<Number> both;
  for (unsigned int c = 0; c < 3; ++c)
  {
    both.a[c] = near.a[c] * far.a[c];
    both.b[c] = near.b[c] + near.a[c] * far.b[c];
  }
  return both;
}
} // namespace dealii_raycast::detail
