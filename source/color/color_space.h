#pragma once

#include "base/vector.h"

namespace dealii_raycast::detail
{
/// The ways in which ParaView passes from one colour to the next.
enum class ColorSpace
{
  rgb,
  hsv,
  wrapped_hsv, ///< The hue takes the shorter way round.
  lab,
  prolab,
  ciede2000, ///< As `lab`, between the colours that PerceptualPaths finds.
  diverging, ///< Moreland's polar form of CIELAB, with white between two distinct hues.
  step       ///< The second colour all the way.
};

/// L*, a* and b* of CIELAB.
using Lab = std::array<double, 3>;

Lab to_lab(const Rgb &rgb);

/// The colour at @p weight on the way from @p from to @p to. All are sRGB, from 0 to 1.
Rgb blend(ColorSpace space, const Rgb &from, const Rgb &to, double weight);
} // namespace dealii_raycast::detail
