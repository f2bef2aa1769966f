#pragma once

#include "input/glyphs/even_points.h"
#include "input/glyphs/line_tracer.h"

namespace dealii_raycast::detail
{
/// Streamlines that fill a surface or a plane evenly. Each starts at that of the @p candidates
/// which is farthest from the lines so far, and ends where it comes close to one. The lines keep
/// about twice the candidates' spacing. Collective.
///
/// They are traced in a few rounds of many. All ranks share some points of each line, and decide
/// alike how much of it stays.
LargeVector<LinePiece> trace_even_lines(CellFinder &finder, const GlyphFields &fields,
                                        const LineSettings &settings, const EvenPoints &candidates);
} // namespace dealii_raycast::detail
