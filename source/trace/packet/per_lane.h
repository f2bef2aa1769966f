#pragma once

#include "base/vector.h"

namespace dealii_raycast::detail
{
/// The most rays in a packet.
inline constexpr unsigned int max_lanes = 16;

/// One number for each ray of a packet, where scalar code can reach it.
template <typename T>
struct alignas(64) PerLane : std::array<T, max_lanes>
{
};

/// A point, a direction or a colour for each ray of a packet.
struct LaneVectors
{
  std::array<PerLane<float>, 3> components;

  Vec3 at(unsigned int lane) const
  {
    return {components[0][lane], components[1][lane], components[2][lane]};
  }
  void set(unsigned int lane, const Vec3 &v)
  {
    for (unsigned int d = 0; d < 3; ++d)
      components[d][lane] = float(v[d]);
  }
};

/// A point on each ray of a packet.
struct LanePoints
{
  LaneVectors reference;      ///< In the patch, from -1 to 1.
  PerLane<float> base, depth; ///< The depth is their sum.
};

/// Two numbers per channel and lane: absorption and emission, or A and B.
struct LaneOptics
{
  LaneVectors first, second;
};
} // namespace dealii_raycast::detail
