#pragma once

#include "base/large_vector.h"
#include "optics/color_table.h"

#include <optional>
#include <vector>

namespace dealii_raycast::detail
{
/// In these solids, a value is that of the field which colours them.
struct Ball
{
  Vec3 center;
  double radius = 0, value = 0;
};

/// A cone or a cylinder with flat ends. Its radius and its value are linear between them.
struct Rod
{
  struct End
  {
    Vec3 center;
    double radius = 0, value = 0;

    /// If it is not zero, the rod is a piece of a tube, whose middle line has this direction here.
    /// It then has round ends and one radius, and is shaded as the smooth tube.
    Vec3 tangent = {};
  };
  End first, last;

  bool is_tube() const { return !(first.tangent == Vec3()); }
};

/// Opaque solids of one style. The style is the same on all ranks, and each solid is on one of
/// them. They lie in the warped space of their scene.
struct GlyphSet
{
  Rgb color{};
  std::optional<ColorTable> table; ///< Replaces the colour.
  bool lit = false;

  LargeVector<Ball> balls;
  LargeVector<Rod> rods;
};

/// Those of one view. At equal depth, the later set is in front.
using Glyphs = std::vector<GlyphSet>;
} // namespace dealii_raycast::detail
