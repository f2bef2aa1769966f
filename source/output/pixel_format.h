#pragma once

#include "base/image.h"
#include "base/span.h"

#include <cstdint>

namespace dealii_raycast::detail
{
/// A way to store pixels.
struct PixelFormat
{
  std::size_t n_bytes;
  void (*encode)(Span<const Pixel> pixels, std::uint8_t *bytes);
};

/// round(255 clamp(intensity)), and zero for NaN. Raises no floating-point exception.
std::uint8_t to_byte(float intensity);

extern const PixelFormat rgb_bytes;
extern const PixelFormat rgba_bytes; ///< With straight alpha.
extern const PixelFormat rgb_floats;
extern const PixelFormat depth_floats;
extern const PixelFormat whole_pixels;
} // namespace dealii_raycast::detail
