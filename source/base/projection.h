#pragma once

#include "base/vector.h"

#include <cstdint>

namespace dealii_raycast::detail
{
/// Columns [x0, x1) and rows [y0, y1). Row 0 is the top one.
struct Rect
{
  int x0 = 0, y0 = 0, x1 = 0, y1 = 0;

  bool empty() const { return x0 >= x1 || y0 >= y1; }
  std::int64_t area() const { return empty() ? 0 : std::int64_t(x1 - x0) * (y1 - y0); }
};

inline Rect intersection(const Rect &a, const Rect &b)
{
  return {std::max(a.x0, b.x0), std::max(a.y0, b.y0), std::min(a.x1, b.x1), std::min(a.y1, b.y1)};
}

/// The smallest rectangle around both.
inline Rect hull(const Rect &a, const Rect &b)
{
  if (a.empty() || b.empty())
    return a.empty() ? b : a;
  return {std::min(a.x0, b.x0), std::min(a.y0, b.y0), std::max(a.x1, b.x1), std::max(a.y1, b.y1)};
}

/// A camera and its grid of rays. Each pixel has `samples` x `samples` rays. Depth is the distance
/// from the eye along `forward`.
struct Projection
{
  Vec3 eye, right, up, forward; ///< The three directions are orthonormal.
  bool perspective = true;
  double pixel_size = 0; ///< In perspective, at depth one.
  unsigned int width = 0, height = 0;
  unsigned int samples = 1;
  double near = 0, far = infinity;

  Rect all_rays() const { return {0, 0, int(width * samples), int(height * samples)}; }
  double ray_spacing() const { return pixel_size / samples; }

  /// The offset of a column of rays along `right`, and of a row along `up`.
  double offset_x(double column) const
  {
    return (column - 0.5 * (width * samples - 1.0)) * ray_spacing();
  }
  double offset_y(double row) const
  {
    return (0.5 * (height * samples - 1.0) - row) * ray_spacing();
  }

  /// The ray is origin + depth * direction.
  Vec3 origin(double column, double row) const
  {
    return perspective ? eye : eye + (offset_x(column) * right + offset_y(row) * up);
  }
  Vec3 direction(double column, double row) const
  {
    return perspective ? forward + offset_x(column) * right + offset_y(row) * up : forward;
  }

  Vec3 rotate_to_camera(const Vec3 &v) const
  {
    return {dot(v, right), dot(v, up), dot(v, forward)};
  }
  Vec3 to_camera(const Vec3 &p) const { return rotate_to_camera(p - eye); }
};

/// The position of a pixel along the Z curve. Every aligned square of 2^t pixels a side is a range
/// of these.
inline std::uint32_t morton_index(std::uint32_t x, std::uint32_t y)
{
  const auto spread = [](std::uint32_t v)
  {
    v = (v | v << 8) & 0x00ff00ffU;
    v = (v | v << 4) & 0x0f0f0f0fU;
    v = (v | v << 2) & 0x33333333U;
    return (v | v << 1) & 0x55555555U;
  };
  return spread(x) | spread(y) << 1;
}

/// The inverse of morton_index(): x and y.
inline std::array<std::uint32_t, 2> morton_pixel(std::uint32_t index)
{
  const auto gather = [](std::uint32_t v)
  {
    v &= 0x55555555U;
    v = (v | v >> 1) & 0x33333333U;
    v = (v | v >> 2) & 0x0f0f0f0fU;
    v = (v | v >> 4) & 0x00ff00ffU;
    return (v | v >> 8) & 0x0000ffffU;
  };
  return {gather(index), gather(index >> 1)};
}

/// The key of a ray: its pixel along the Z curve, then its place in the pixel, row by row. It fits
/// if the image's longer side, rounded up to a power of two, times @p samples is at most 65,536.
inline std::uint32_t ray_key(std::uint32_t column, std::uint32_t row, std::uint32_t samples)
{
  return (morton_index(column / samples, row / samples) * samples + row % samples) * samples +
         column % samples;
}

/// The inverse of ray_key(): the column and the row.
inline std::array<std::uint32_t, 2> ray_with_key(std::uint32_t key, std::uint32_t samples)
{
  const auto [x, y] = morton_pixel(key / (samples * samples));
  return {x * samples + key % samples, y * samples + key / samples % samples};
}
} // namespace dealii_raycast::detail
