#pragma once

#include "base/projection.h"

#include <limits>
#include <map>
#include <vector>

namespace dealii_raycast::detail
{
/// For some squares of an image, the depth of the nearest glyph of any rank on each ray. Volumes
/// end there, since a segment cannot be split once it is integrated.
class GlyphDepths
{
public:
  /// In rays. A square is named by its place along the Z curve.
  static constexpr int side = 32;
  static constexpr float no_glyph = std::numeric_limits<float>::infinity();

  static std::uint32_t square_of(int column, int row)
  {
    return morton_index(column / side, row / side);
  }
  static unsigned int index_of(int column, int row) { return row % side * side + column % side; }

  /// The depths of a square, by index_of(). It is made if it is missing.
  std::vector<float> &operator[](std::uint32_t square)
  {
    return squares.try_emplace(square, side * side, no_glyph).first->second;
  }

  /// Null if the square has no glyph.
  const std::vector<float> *find(std::uint32_t square) const
  {
    const auto found = squares.find(square);
    return found == squares.end() ? nullptr : &found->second;
  }

  std::map<std::uint32_t, std::vector<float>> squares;
};
} // namespace dealii_raycast::detail
