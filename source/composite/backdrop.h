#pragma once

#include "base/image_line.h"

#include <functional>
#include <vector>

namespace dealii_raycast::detail
{
/// What lies behind everything in one view.
struct Backdrop
{
  Rgb color{};
  bool transparent = false; ///< Replaces `color` and `skybox`.

  /// If set, it replaces `color`. It gets the unit direction of a ray, in world coordinates. It may
  /// throw on one rank alone, and runs on several threads.
  std::function<Rgb(const Vec3 &)> skybox;

  /// Drawn over any of these.
  std::vector<ImageLine> lines = {};
  Rgb line_color{};
};
} // namespace dealii_raycast::detail
