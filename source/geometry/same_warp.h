#pragma once

#include "geometry/element.h"

#include <algorithm>

namespace dealii_raycast::detail
{
/// Whether two views move the mesh in the same way, so that they can share its boxes.
inline bool same_warp(const Warp &a, const Warp &b)
{
  return a.scale == b.scale &&
         std::equal(a.terms.begin(), a.terms.end(), b.terms.begin(), b.terms.end(),
                    [](const WarpTerm &s, const WarpTerm &t)
                    { return s.slot == t.slot && s.direction == t.direction; });
}
} // namespace dealii_raycast::detail
