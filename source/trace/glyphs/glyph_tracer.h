#pragma once

#include "base/tasks.h"
#include "optics/fragment.h"
#include "scene/glyph_set.h"
#include "scene/scene.h"

#include <vector>

namespace dealii_raycast::detail
{
struct GlyphImage
{
  /// The nearest hit of each ray that has one. There is a run for each square of the image.
  std::vector<FragmentRun> runs;
  Rect rays;                         ///< Around them.
  std::vector<std::uint64_t> is_met; ///< For each set, one if a ray meets it, hidden or not.
};

/// Traces this rank's glyphs. It does not communicate.
GlyphImage trace_glyphs(const Scene &scene, const Glyphs &glyphs, const Tasks &tasks);
} // namespace dealii_raycast::detail
