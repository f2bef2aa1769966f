#pragma once

#include "base/span.h"
#include "base/vector.h"

#include <cstdint>
#include <optional>

namespace dealii_raycast::detail
{
/// A side of a reference cell, which lies where dot(normal, x) <= offset.
struct Wall
{
  Vec3 normal;
  double offset;
  unsigned int face; ///< The ReferenceFace that stands for it.

  double excess(const Vec3 &x) const { return dot(normal, x) - offset; }
};

/// The shape of a reference cell.
///
/// An Element is always a polynomial on the unit cube. For any other kind of cell, that cube is
/// *collapsed*: some of its faces shrink to an edge or a vertex. A polynomial on a simplex or a
/// wedge stays one of the same degree on the cube, and the rational functions of a pyramid become
/// polynomials.
class CellKind
{
public:
  enum Name : std::uint8_t
  {
    cube, ///< Also a line or a quadrilateral.
    triangle,
    tetrahedron,
    wedge,
    pyramid
  };
  static constexpr unsigned int count = 5;

  constexpr CellKind(Name name = cube) : name(name) {}
  constexpr operator Name() const { return name; }

  static CellKind with_vertices(unsigned int dim, unsigned int n_vertices);

  /// From the unit cube to deal.II's reference cell, and back to one of the points that lead there.
  Vec3 from_cube(const Vec3 &u) const;
  Vec3 to_cube(const Vec3 &x) const;

  /// deal.II's number for a corner of the cube, and for a face unless that is collapsed.
  unsigned int vertex_at(unsigned int corner) const;
  std::optional<unsigned int> face_at(unsigned int cube_face) const;

  /// Whether the cube's extent in direction @p d shrinks to nothing as coordinate @p e goes to one.
  bool shrinks(unsigned int d, unsigned int e) const
  {
    return d < e && (name == tetrahedron || (name == pyramid ? e == 2 : name != cube && e == 1));
  }

  /// Whether the cell is a cube that one more plane cuts. See unfold().
  bool unfolds() const { return name != cube && name != pyramid; }

  /// That plane stands for this face of the cube, and has this place among the walls.
  static constexpr unsigned int slanted_face = 1;

  /// The walls of the unfolded cell, or else of the cube.
  Span<const Wall> walls(unsigned int dim) const;

  /// How far a point lies beyond those walls. It is negative inside.
  double excess(const Vec3 &x, unsigned int dim) const;

private:
  Name name;
};
} // namespace dealii_raycast::detail
