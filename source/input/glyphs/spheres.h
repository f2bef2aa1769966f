#pragma once

#include "input/glyphs/cell_finder.h"
#include "scene/glyph_set.h"

namespace dealii_raycast::detail
{
/// Moves balls with the mesh below them, colours them by its field, and drops those that its clips
/// remove. A ball may change its rank. One outside the mesh is only stretched by the axes' scales,
/// and has no value of the field. Collective.
LargeVector<Ball> balls_on_mesh(CellFinder &finder, const GlyphFields &fields,
                                const LargeVector<Ball> &balls, double reach);
} // namespace dealii_raycast::detail
