#pragma once

#include "polynomial.h"
#include "solid.h"

#include <optional>

namespace reference
{
/// A quadrilateral or a hexahedron with its fields.
struct Cell
{
  /// Add what @p ray meets in this cell.
  void meet(const Ray &ray, Encounters &met) const;

  Polynomial<Vec> geometry;
  std::vector<Polynomial<double>> fields;
  std::array<std::optional<unsigned int>, 6> boundary_ids;

  /// These say how the cell lies in the mesh. Corners are the triangulation's vertices, in
  /// lexicographic order.
  unsigned int level = 0;
  std::array<Vec, 8> corners, parent_corners;
};
} // namespace reference
