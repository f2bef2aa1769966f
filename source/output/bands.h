#pragma once

#include "comm/team.h"
#include "output/pixel_format.h"

#include <functional>
#include <optional>

namespace dealii_raycast::detail
{
/// Some whole rows of an image, encoded, from the top.
struct Band
{
  Rect rect;
  std::size_t pixel_size = 0; ///< In bytes.
  Span<std::uint8_t> bytes;

  std::size_t row_size() const { return pixel_size * rect.x1; }
  std::uint8_t *at(int x, int y) const
  {
    return &bytes[row_size() * (y - rect.y0) + pixel_size * x];
  }
};

/// Collective. Regroups the tiles of @p image into bands of a few megabytes, since file systems
/// want long writes and libpng wants rows. @p consume gets each band once, from the top: on
/// @p root, or without one on some ranks that share the work. It must not communicate.
///
/// If it throws on any rank, all ranks throw an Error.
void for_each_band(const Team &team, const DistributedImage &image, const PixelFormat &format,
                   std::optional<unsigned int> root,
                   const std::function<void(const Band &)> &consume);
} // namespace dealii_raycast::detail
