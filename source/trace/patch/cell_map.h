#pragma once

#include "geometry/shape.h"
#include "trace/patch/patch_polynomial.h"

namespace dealii_raycast::detail
{
/// The map from a patch's reference cell, as [-1, 1]^3, to camera space, in two steps. The first
/// leads to the *tangent frame*: the coordinates in which the tangents at the centre are the unit
/// vectors. It is the identity for an affine patch. The second step is affine. So a thin cell is
/// as thick as any other in its frame, and single precision resolves it.
struct CellMap
{
  void set(const Shape &shape);

  unsigned int dim = 3;
  bool affine = true;
  bool right_handed = true;
  bool flat = false; ///< The tangents span no volume. The frame then has the camera's axes.

  Vec3 center;
  Axes tangents; ///< In two dimensions, the third one is a normal.
  Axes dual;     ///< The gradients of the frame's coordinates.

  double diameter = 0;  ///< Bounds the length of a chord.
  double thickness = 0; ///< The least distance between two opposite faces of the frame's cube.

  /// `dual` is `gain` times these, which are at most of length one, and finite for a flat patch.
  std::array<std::array<float, 3>, 3> normals{};
  double gain = 0;

  unsigned int longest_direction() const
  {
    return index_of_largest(std::array{norm(tangents[0]), norm(tangents[1]), norm(tangents[2])});
  }

  /// @name Only for patches that are not affine
  /// @{
  Net<Vec3> monomials; ///< In camera space, relative to the centre.
  std::array<Net<double>, 3> frame_monomials;
  std::array<PatchPolynomial, 3> to_frame;
  TaylorBounds distortion{}; ///< Of the difference between `to_frame` and the identity.
  Vec3 frame_box;            ///< The patch lies within these distances of the origin of its frame.
  float typical_second = 0, typical_third = 0; ///< See typical_share.

  /// The size of the terms of degree two or more in any one direction, relative to the diameter.
  double bending = 0;

  /// The direction in which the patch bends most, measured in its frame.
  unsigned int most_bent_direction() const;
  /// @}

private:
  void set_frame();
  void set_curved(const Shape &shape);

  Net<double> scratch;
};
} // namespace dealii_raycast::detail
