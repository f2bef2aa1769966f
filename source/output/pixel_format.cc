#include "output/pixel_format.h"

#include <algorithm>
#include <cstring>

namespace dealii_raycast::detail
{
namespace
{
/// A NaN gives 0.
float clamped(float value)
{
  return std::min(std::max(0.F, value), 1.F);
}

std::uint8_t rounded(double fraction)
{
  // The argument is not negative, and std::lround() would double the cost of a PPM file.
  return static_cast<std::uint8_t>(255 * fraction + 0.5); // NOLINT(bugprone-incorrect-roundings)
}

void encode_rgb(Span<const Pixel> pixels, std::uint8_t *bytes)
{
  for (const Pixel &pixel : pixels)
    for (const float channel : pixel.color)
      *bytes++ = rounded(clamped(channel));
}

/// Straight alpha cannot hold more light than opacity, so a glow is made as opaque as it is bright.
void encode_rgba(Span<const Pixel> pixels, std::uint8_t *bytes)
{
  for (const Pixel &pixel : pixels)
  {
    const Rgb color{clamped(pixel.color[0]), clamped(pixel.color[1]), clamped(pixel.color[2])};
    const double alpha = std::max<double>({clamped(pixel.alpha), color[0], color[1], color[2]});
    const double gain = rounded(alpha) == 0 ? 0 : 1 / std::max(alpha, 1e-3);
    for (const double channel : color)
      *bytes++ = rounded(gain * channel);
    *bytes++ = rounded(alpha);
  }
}

template <auto member>
void encode_member(Span<const Pixel> pixels, std::uint8_t *bytes)
{
  for (const Pixel &pixel : pixels)
  {
    std::memcpy(bytes, &(pixel.*member), sizeof(pixel.*member));
    bytes += sizeof(pixel.*member);
  }
}

void encode_whole(Span<const Pixel> pixels, std::uint8_t *bytes)
{
  std::memcpy(bytes, pixels.data(), pixels.size() * sizeof(Pixel));
}
} // namespace

std::uint8_t to_byte(float intensity)
{
  return rounded(clamped(intensity));
}

const PixelFormat rgb_bytes{3, encode_rgb};
const PixelFormat rgba_bytes{4, encode_rgba};
const PixelFormat rgb_floats{3 * sizeof(float), encode_member<&Pixel::color>};
const PixelFormat depth_floats{sizeof(float), encode_member<&Pixel::depth>};
const PixelFormat whole_pixels{sizeof(Pixel), encode_whole};
} // namespace dealii_raycast::detail
