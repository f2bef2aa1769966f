#pragma once

#include <cstddef>

/// What views may hold. docs/views.md and docs/parameters.md state these numbers.
namespace dealii_raycast::detail::limits
{
inline constexpr unsigned int image_side = 32768;
inline constexpr unsigned int rays_per_pixel_side = 8;
inline constexpr unsigned int rays_per_side = 65536; ///< See ray_key().
inline constexpr unsigned int views = 1024;
inline constexpr unsigned int layers = 64;
inline constexpr unsigned int glyphs = 64;
inline constexpr unsigned int arrow_points = 1 << 20, seeds = 1 << 14;
inline constexpr unsigned int clips = 64;
inline constexpr unsigned int color_bars = 8;
inline constexpr unsigned int knots = 65536;
inline constexpr unsigned int contour_values = 4096;
inline constexpr unsigned int categories = 4096;
inline constexpr double axis_scale = 1e12;
inline constexpr double line_width = 64;
inline constexpr double least_tolerance = 1e-5;
inline constexpr double least_c_rk = 1e-5;

inline constexpr std::size_t view_file_size = std::size_t(4) << 20;
inline constexpr unsigned int view_file_nesting = 32;
inline constexpr unsigned int include_depth = 16, includes = 256;
} // namespace dealii_raycast::detail::limits
