#pragma once

#include "input/glyphs/line_tracer.h"

namespace dealii_raycast::detail
{
/// A site whose `tangent` is the whole vector there, as it is shown. Each rank gets those of
/// @p points that lie in its cells, and have a vector with a direction. Collective.
std::vector<Site> arrow_sites(CellFinder &finder, const GlyphFields &fields,
                              const std::vector<Vec3> &points, double reach);

/// Adds the arrow from a site to @p scale times its vector. Without a @p radius for its shaft, it
/// has fixed proportions, unless it would then be too thin to see.
void add_arrow(const Site &site, double scale, std::optional<double> radius, double pixel,
               LargeVector<Rod> &rods);

/// Adds heads that point with the flow: at each seed, and then at each multiple of a distance.
void add_line_heads(Span<const LinePiece> pieces, double distance, LargeVector<Rod> &rods);
} // namespace dealii_raycast::detail
