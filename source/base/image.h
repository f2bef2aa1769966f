#pragma once

#include "base/large_vector.h"
#include "base/projection.h"

#include <vector>

namespace dealii_raycast::detail
{
struct Pixel
{
  std::array<float, 3> color; ///< A background + B. A transparent background counts as black.
  float alpha;                ///< One, unless the background is transparent.
  float depth;                ///< Of the nearest surface, along the view direction, or infinity.
};

/// A rectangle of finished pixels, row by row from the top.
struct ImageTile
{
  Rect rect;
  LargeVector<Pixel> pixels;
};

/// This rank's part of a picture. Over all ranks, the tiles cover each pixel once.
struct DistributedImage
{
  unsigned int width = 0, height = 0;
  bool transparent = false;
  std::vector<ImageTile> tiles;
};
} // namespace dealii_raycast::detail
