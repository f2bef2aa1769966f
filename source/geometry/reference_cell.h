#pragma once

#include "base/vector.h"

namespace dealii_raycast::detail
{
/// A face of the reference cell. Face 2d + s is where coordinate d has its lower (s = 0) or its
/// upper (s = 1) end. A two-dimensional cell is itself the face `sheet` of a cube.
struct ReferenceFace
{
  unsigned int index;

  static constexpr unsigned int count = 6, all = (1U << count) - 1, sheet = 4;

  /// The coordinate that is constant on the face, and the two that run along it, in cyclic order.
  constexpr unsigned int across() const { return index / 2; }
  constexpr unsigned int first() const { return (across() + 1) % 3; }
  constexpr unsigned int second() const { return (across() + 2) % 3; }

  constexpr unsigned int side() const { return index % 2; }

  /// Whether a ray enters the cell here, if it crosses toward the cross product of the two
  /// tangents.
  constexpr bool enters_ascending(bool right_handed) const { return right_handed == (side() == 0); }

  /// The point of the unit cell with these coordinates on the face.
  Vec3 point(double s, double t) const
  {
    Vec3 x;
    x[across()] = side();
    x[first()] = s;
    x[second()] = t;
    return x;
  }
};
} // namespace dealii_raycast::detail
