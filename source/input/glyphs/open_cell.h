#pragma once

#include "geometry/shape.h"
#include "input/elements/input_cells.h"
#include "input/elements/ordered_append.h"

#include <optional>
#include <vector>

namespace dealii_raycast::detail
{
/// What one kind of glyph reads of the mesh, by slots.
struct GlyphFields
{
  std::vector<unsigned int> components; ///< Of its vector field.
  std::optional<Plane> plane;           ///< The vectors are projected onto it.
  std::optional<unsigned int> color;
  Warp warp;
  bool follows_warp = false; ///< Vectors turn with the mesh, as they do to lie on a relief.
  std::vector<FieldClip> clips;

  std::vector<unsigned int> slots() const;
};

/// A point of the mesh as a glyph needs it.
struct Site
{
  Vec3 point;          ///< In the mesh's own coordinates.
  Vec3 shown, tangent; ///< In the warped space.
  double value = 0;    ///< Of the field that gives the colour.
  bool is_clipped = false;
};

/// One of this rank's cells, to be evaluated at any reference point, also a little outside it. The
/// coordinates are those of CellKind::walls().
class OpenCell
{
public:
  OpenCell(InputCells &source, GlyphFields fields);

  void open(std::uint32_t cell);

  unsigned int dim() const { return plain.dim; }
  CellKind kind() const { return cell_kind; }
  double size() const { return diameter; }
  const FieldNet &field(unsigned int slot) const { return nets[slot]; }
  unsigned int highest_degree() const;

  /// The point and its tangents. Unit normals complete those of a line or a surface.
  Jet<Vec3> at(const Vec3 &x) const;

  /// The nearest reference point in the cell.
  Vec3 clamped(const Vec3 &x) const;

  /// The reference point below a point in space, if Newton's method finds one.
  struct Foot
  {
    Vec3 x;
    double height; ///< Of the point above a line or a surface.
  };
  std::optional<Foot> foot_of(const Vec3 &point) const;

  /// The part of the vector that lies in the plane, and along a surface. It is zero in a hole, and
  /// where it is not finite or is mere roundoff.
  struct Flow
  {
    Vec3 rate; ///< In reference coordinates, for each unit of length.
    double speed = 0;
  };
  Flow flow_at(const Vec3 &x) const;

  /// The whole vector, as its arrow is shown.
  Vec3 shown_vector(const Vec3 &x) const;

  /// The site's tangent is the unit vector that belongs to the reference direction @p rate.
  Site site_at(const Vec3 &x, const Vec3 &rate = {}) const;

private:
  /// In units of `largest`.
  Vec3 vector_at(const Vec3 &x) const;

  InputCells &source;
  GlyphFields fields;
  std::vector<unsigned int> slots;

  std::optional<std::uint32_t> current;
  RunBuffer buffer;
  std::vector<double> unfolded;
  CellKind cell_kind;
  Shape plain, warped;
  double diameter = 0;
  std::vector<FieldNet> nets; ///< By slot.
  double largest = 0;         ///< Bounds the vector's components.
};
} // namespace dealii_raycast::detail
