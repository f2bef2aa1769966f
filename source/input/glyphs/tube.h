#pragma once

#include "input/glyphs/open_cell.h"
#include "scene/glyph_set.h"

#include <functional>

namespace dealii_raycast::detail
{
/// How closely straight pieces must follow a curve.
struct TubeAccuracy
{
  double pixel = 0;        ///< Its size in the warped space.
  double value = infinity; ///< For the field that gives the colour.
};

/// Cuts the curve with the parameters 0 to 1 into straight pieces, and calls @p take with the ends
/// of each in turn. A piece is clipped if one of its ends is.
void straighten(const std::function<Site(double)> &curve, const TubeAccuracy &accuracy,
                const std::function<void(const Site &, const Site &)> &take);

inline Rod tube_between(const Site &a, const Site &b, double radius)
{
  return {{a.shown, radius, a.value, a.tangent}, {b.shown, radius, b.value, b.tangent}};
}

/// A tube along each of this rank's cells of a one-dimensional mesh. It leaves out the holes of the
/// field that gives the colour, and if @p needs_values, the cells where that is not finite.
LargeVector<Rod> tubes_along_cells(InputCells &source, const GlyphFields &fields,
                                   const TubeAccuracy &accuracy, double radius, bool needs_values);
} // namespace dealii_raycast::detail
