#pragma once

#include "base/projection.h"
#include "geometry/net.h"

namespace dealii_raycast::detail
{
/// Three vectors: the columns of a Jacobian, or the rows of its inverse.
using Axes = std::array<Vec3, 3>;

inline double determinant(const Axes &a)
{
  return dot(a[0], cross(a[1], a[2]));
}

/// The rows of the inverse of the matrix with the given columns.
inline Axes dual_axes(const Axes &a)
{
  const Vec3 first = cross(a[1], a[2]);
  const double scale = 1 / dot(a[0], first);
  return {scale * first, scale * cross(a[2], a[0]), scale * cross(a[0], a[1])};
}

/// Adds unit normals to the tangents of a line or a surface.
inline void complete_with_normals(Axes &tangents, unsigned int dim)
{
  if (dim == 1)
    tangents[1] = perpendicular_to(normalized(tangents[0]));
  if (dim < 3)
    tangents[2] = normalized(cross(tangents[0], tangents[1]));
}

inline Vec3 multiply(const Axes &rows, const Vec3 &v)
{
  return {dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)};
}

inline Vec3 combine(const Axes &columns, const Vec3 &weights)
{
  return weights.x * columns[0] + weights.y * columns[1] + weights.z * columns[2];
}

/// The map from the unit line, square or cube to a cell, or to a part of one.
struct Shape
{
  unsigned int dim = 3;
  bool affine = true;
  Vec3 origin;   ///< Only if affine.
  Axes edges;    ///< Only if affine. Those beyond the dimension are zero.
  Net<Vec3> net; ///< Only if not affine.

  /// Take the warped geometry of an element, in world coordinates.
  void load(const Element &element, const Warp &warp);

  /// Take it in camera coordinates: right, up and depth.
  void load(const Element &element, const Warp &warp, const Projection &projection);

  /// Become the lower (0) or the upper (1) half in direction @p d.
  void halve(unsigned int d, unsigned int side);

  Jet<Vec3> at(const Vec3 &x) const;

  /// Bit d of the index is the reference coordinate d.
  Vec3 corner(unsigned int index) const;

  Vec3 center() const;
  Box box() const;

  /// Bounds on the signed distance of the shape's points from a plane.
  Interval distance(const Plane &plane) const;

private:
  /// Returns the point that the geometry is stored relative to.
  Vec3 load_relative(const Element &element, const Warp &warp);
  void make_net();

  Net<double> displacement;
};
} // namespace dealii_raycast::detail
