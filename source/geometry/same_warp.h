#pragma once

#include "geometry/element.h"

#include <algorithm>

namespace dealii_raycast::detail
{
/// Whether two views move the mesh in the same way, so that they can share its boxes.
inline bool same_warp(const Warp &a, const Warp &b)
{
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const WarpTerm &s, const WarpTerm &t)
                    {
                      return s.slot == t.slot && s.direction.x == t.direction.x &&
                             s.direction.y == t.direction.y && s.direction.z == t.direction.z;
                    });
}
} // namespace dealii_raycast::detail
