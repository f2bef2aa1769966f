#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

/// A slow renderer to measure the library against. It shares no code with the library.
namespace reference
{
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double pi = 3.14159265358979323846;

/// A point, a direction or a colour.
struct Vec
{
  double x = 0, y = 0, z = 0;

  double &operator[](unsigned int i) { return i == 0 ? x : i == 1 ? y : z; }
  double operator[](unsigned int i) const { return i == 0 ? x : i == 1 ? y : z; }
};

inline Vec operator+(const Vec &a, const Vec &b)
{
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
inline Vec operator-(const Vec &a, const Vec &b)
{
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
inline Vec operator*(double s, const Vec &a)
{
  return {s * a.x, s * a.y, s * a.z};
}
inline double dot(const Vec &a, const Vec &b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
inline Vec cross(const Vec &a, const Vec &b)
{
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double norm(const Vec &a)
{
  return std::sqrt(dot(a, a));
}
inline Vec unit(const Vec &a)
{
  return (1 / norm(a)) * a;
}
inline double max_norm(const Vec &a)
{
  const double sum = a.x + a.y + a.z;
  return std::isnan(sum) ? sum : std::max({std::abs(a.x), std::abs(a.y), std::abs(a.z)});
}

/// The solution x of x[0] columns[0] + x[1] columns[1] + x[2] columns[2] = b.
inline Vec solve(const std::array<Vec, 3> &columns, const Vec &b)
{
  const Vec row = cross(columns[1], columns[2]);
  return (1 / dot(row, columns[0])) * Vec{dot(row, b), dot(cross(columns[2], columns[0]), b),
                                          dot(cross(columns[0], columns[1]), b)};
}

/// The parameter t is the depth along the camera's direction.
struct Ray
{
  Vec origin, direction;

  Vec at(double t) const { return origin + t * direction; }
};
} // namespace reference
