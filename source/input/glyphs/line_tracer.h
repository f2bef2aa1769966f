#pragma once

#include "input/glyphs/cell_finder.h"
#include "input/glyphs/point_grid.h"
#include "input/glyphs/tube.h"

#include <vector>

namespace dealii_raycast::detail
{
struct LineSettings
{
  double max_length = 0; ///< In each direction, in the mesh's own coordinates.
  double radius = 0;
  TubeAccuracy accuracy;
  double reach = 0; ///< How far a seed may lie beside a surface.
};

/// A straight piece of a streamline. Seed i has the half 2i with the flow, and 2i + 1 against it.
struct LinePiece
{
  Rod rod;
  std::uint32_t half;
  Interval distances; ///< From the seed. Like all below, they count after the axes' scales.
};

/// Points at equal distances along each half, from its seed on.
struct LineMarks
{
  double step = 0;
  std::size_t most = 0;             ///< For each half, which ends at its last.
  const PointGrid *taken = nullptr; ///< A half also ends at a point that is near one of these.

  std::vector<std::vector<Vec3>> points = {}; ///< The result, on all ranks.
};

/// A half ends after this many steps and pieces together, or fewer if that would make more than the
/// second number for all of them.
inline constexpr double most_steps_of_a_half = 1 << 17, most_steps_of_all = 1 << 25;

/// Follows the vector field from seeds that all ranks have. Each rank gets the pieces in its cells.
/// Steps depend on the line and the cell alone. Collective.
LargeVector<LinePiece> trace_lines(CellFinder &finder, const GlyphFields &fields,
                                   const LineSettings &settings, const std::vector<Vec3> &seeds,
                                   LineMarks *marks = nullptr);
} // namespace dealii_raycast::detail
