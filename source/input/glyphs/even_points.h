#pragma once

#include "input/glyphs/cell_finder.h"

#include <vector>

namespace dealii_raycast::detail
{
/// Where points are wanted, and how many. Distances count after the axes' scales.
struct GridRequest
{
  Box box; ///< In the mesh's own coordinates.
  double spacing = 0;
  double least_count = 0; ///< The grid is made finer until about so many points lie in the mesh.
};

/// The most points that a grid is searched at.
inline constexpr double max_grid_points = 1 << 17;

struct EvenPoints
{
  double spacing = 0;
  std::vector<Vec3> points; ///< Those at which the vector has a direction.
};

/// Points that fill the mesh evenly, or the part of it in the fields' plane. They do not depend on
/// its cells. Collective, and the same on all ranks.
EvenPoints even_points(CellFinder &finder, const GlyphFields &fields, const GridRequest &request);

/// This rank's share of points that all ranks have, projected onto a plane, to be handed
/// over.
struct NumberedPoint
{
  Vec3 point;
  double number;
};
LargeVector<NumberedPoint> share_of(const std::vector<Vec3> &points,
                                    const std::optional<Plane> &plane, const Team &team);
} // namespace dealii_raycast::detail
