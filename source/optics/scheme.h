#pragma once

#include <array>

namespace dealii_raycast::detail
{
/// How the light along a segment is integrated.
enum class Scheme
{
  error_controlled,
  euler,
  heun2,
  heun3,
  rk4,
  gauss,
  simpson
};

/// Where a scheme samples the medium, from 0 at the far end of a step to 1 at the near end.
struct SchemeNodes
{
  unsigned int size = 0;
  std::array<double, 3> at{};
};

/// The two Gauss points lie this far from the middle of a unit step: sqrt(3) / 6.
inline constexpr double gauss_offset = 0.28867513459481288;

inline SchemeNodes nodes_of(Scheme scheme)
{
  switch (scheme)
  {
  case Scheme::euler:
    return {1, {0}};
  case Scheme::heun2:
    return {2, {0, 1}};
  case Scheme::heun3:
    return {3, {0, 1. / 3, 2. / 3}};
  case Scheme::gauss:
    return {2, {0.5 - gauss_offset, 0.5 + gauss_offset}};
  default:
    return {3, {0, 0.5, 1}};
  }
}
} // namespace dealii_raycast::detail
