#pragma once

#include "scene.h"
#include "solid.h"

#include <string>

namespace reference
{
/// Depths may be off by this share of the domain's size.
inline constexpr double depth_tolerance = 1e-4;

struct Comparison
{
  unsigned int n_pixels = 0;
  unsigned int n_covered = 0; ///< That do not show the bare background.
  unsigned int n_wrong = 0;   ///< Beyond the scene's tolerance, or depth_tolerance.
  double color_error = 0;     ///< The largest of any channel.
  double depth_error = 0;     ///< The largest, as a share of the domain's size.
  std::string report;         ///< The first wrong pixels.
};

/// The exact sample of a pixel. The ray is off its centre by 1e-6 pixels, so that it lies in no
/// face.
Sample exact_pixel(const Solid &solid, const Scene &scene, unsigned int column, unsigned int row);

/// The same for all pixels.
Picture exact_picture(const Solid &solid, const Scene &scene);

/// Compares the @p pixels of a picture with the exact ones. Where the exact picture jumps,
/// a pixel may instead match a ray within 1e-3 pixels of its centre.
Comparison compare(const Picture &picture, const Solid &solid, const Scene &scene,
                   const std::vector<unsigned int> &pixels);

/// The same for all pixels. @p exact must be the scene's exact_picture(), which serves any
/// tolerance.
Comparison compare(const Picture &picture, const Solid &solid, const Scene &scene,
                   const Picture &exact);
} // namespace reference
