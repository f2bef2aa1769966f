#pragma once

#include <dealii_raycast/color.h>

#include <cstddef>
#include <vector>

namespace dealii_raycast
{
/// A picture in memory, with no clamping and no annotations. Row 0 is the top one.
struct RenderedImage
{
  bool empty() const { return rgba.empty(); }

  /// A times the background plus B. A transparent background counts as black.
  Color color(unsigned int column, unsigned int row) const
  {
    const std::size_t i = 4 * index(column, row);
    return {rgba[i], rgba[i + 1], rgba[i + 2]};
  }

  /// One, unless the background is transparent.
  double alpha(unsigned int column, unsigned int row) const
  {
    return rgba[4 * index(column, row) + 3];
  }

  /// The distance of the nearest surface along the camera's direction, or infinity.
  double depth(unsigned int column, unsigned int row) const { return depths[index(column, row)]; }

  std::size_t index(unsigned int column, unsigned int row) const
  {
    return std::size_t(row) * width + column;
  }

  unsigned int width = 0, height = 0;
  std::vector<float> rgba;   ///< Four numbers for each pixel, row by row.
  std::vector<float> depths; ///< One for each pixel.
};
} // namespace dealii_raycast
