#pragma once

#include "composite/phase_context.h"
#include "forest/workload.h"
#include "scene/glyph_set.h"

#include <vector>

namespace dealii_raycast::detail
{
/// Each rank traces the glyphs that it has made, into the workload's `glyphs`. In views with
/// volumes, it then learns where the rays through its cells meet those of any rank. @p glyphs has
/// an entry for each view, or none. Returns for each view and set whether a ray meets it.
/// Collective, unless no view has glyphs.
std::vector<std::vector<std::uint64_t>> draw_glyphs(PhaseContext &context,
                                                    std::vector<Glyphs> glyphs, Workload &work);
} // namespace dealii_raycast::detail
