#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace dealii_raycast::detail
{
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A point or a direction in space.
struct Vec3
{
  double x = 0, y = 0, z = 0;

  double &operator[](unsigned int d) { return d == 0 ? x : d == 1 ? y : z; }
  double operator[](unsigned int d) const { return d == 0 ? x : d == 1 ? y : z; }
};

inline Vec3 operator+(const Vec3 &a, const Vec3 &b)
{
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Vec3 operator-(const Vec3 &a, const Vec3 &b)
{
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Vec3 operator*(double s, const Vec3 &a)
{
  return {s * a.x, s * a.y, s * a.z};
}
inline Vec3 &operator+=(Vec3 &a, const Vec3 &b)
{
  return a = a + b;
}
inline bool operator==(const Vec3 &a, const Vec3 &b)
{
  return a.x == b.x && a.y == b.y && a.z == b.z;
}
inline double dot(const Vec3 &a, const Vec3 &b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
/// Component by component.
inline Vec3 times(const Vec3 &a, const Vec3 &b)
{
  return {a.x * b.x, a.y * b.y, a.z * b.z};
}
inline Vec3 over(const Vec3 &a, const Vec3 &b)
{
  return {a.x / b.x, a.y / b.y, a.z / b.z};
}
inline double norm(const Vec3 &a)
{
  return std::sqrt(dot(a, a));
}
inline Vec3 normalized(const Vec3 &a)
{
  return (1 / norm(a)) * a;
}
inline Vec3 absolute(const Vec3 &a)
{
  return {std::abs(a.x), std::abs(a.y), std::abs(a.z)};
}
inline Vec3 cross(const Vec3 &a, const Vec3 &b)
{
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// A unit vector across a unit vector. It lies along an axis if that one does.
inline Vec3 perpendicular_to(const Vec3 &a)
{
  const Vec3 axis = std::abs(a.x) < 0.8 ? Vec3{1, 0, 0} : Vec3{0, 1, 0};
  return normalized(axis - dot(axis, a) * a);
}

/// A closed range of numbers, empty by default.
struct Interval
{
  double lower = infinity, upper = -infinity;

  bool empty() const { return !(lower <= upper); }
  double width() const { return upper - lower; }
  double center() const { return 0.5 * lower + 0.5 * upper; }
  void include(double x)
  {
    lower = std::min(lower, x);
    upper = std::max(upper, x);
  }
};

/// The points x with dot(normal, x - point) = 0. The normal has length one.
struct Plane
{
  Vec3 point, normal;
};

/// The plane after space has been stretched by a factor along each axis.
inline Plane stretched(const Plane &plane, const Vec3 &scale)
{
  return scale == Vec3{1, 1, 1}
             ? plane
             : Plane{times(scale, plane.point), normalized(over(plane.normal, scale))};
}

/// A box along the axes, empty by default.
struct Box
{
  Vec3 lower{infinity, infinity, infinity}, upper{-infinity, -infinity, -infinity};

  bool empty() const { return !(lower.x <= upper.x); }
  Vec3 center() const { return 0.5 * (lower + upper); }
  void include(const Box &b)
  {
    lower = {std::min(lower.x, b.lower.x), std::min(lower.y, b.lower.y),
             std::min(lower.z, b.lower.z)};
    upper = {std::max(upper.x, b.upper.x), std::max(upper.y, b.upper.y),
             std::max(upper.z, b.upper.z)};
  }
  void include(const Vec3 &p) { include(Box{p, p}); }

  double distance(const Vec3 &p) const
  {
    const auto gap = [&](unsigned int d) {
      return std::max({lower[d] - p[d], p[d] - upper[d], 0.});
    };
    return norm({gap(0), gap(1), gap(2)});
  }

  /// The least and the largest signed distance of its points from a plane.
  Interval distance(const Plane &plane) const
  {
    const double middle = dot(plane.normal, center() - plane.point);
    const double reach = 0.5 * dot(absolute(plane.normal), upper - lower);
    return {middle - reach, middle + reach};
  }
};

/// One number for each of red, green and blue.
using Rgb = std::array<double, 3>;
} // namespace dealii_raycast::detail
