#pragma once

#include "geometry/reference_cell.h"
#include "trace/patch/patch_rays.h"

namespace dealii_raycast::detail
{
/// A function constant + per_column i + per_row j of a ray's place beside the reference ray.
struct RayFunction
{
  float constant, per_column, per_row;
};

/// A face of degree one, which a ray meets in closed form.
///
/// Across a ray, the face is a0 + a1 s + a2 t + a3 s t, for s and t from -1 to 1. A hit is a root
/// of s0 + (twist + area) s + s2 s^2 and of t0 + (twist - area) t + t2 t^2. All six coefficients
/// are cross products of two of the a's, and so are linear in the ray's place. The slope of the
/// first quadratic at its root is the face's Jacobian as the ray sees it, and that of the second is
/// its negative.
struct BilinearFace
{
  RayFunction s0, s2, t0, t2, twist, area;
  std::array<float, 4> depth; ///< Behind the base, as monomials.

  /// Bounds on the roundoff in the two quadratics, and on the change of the depth with s and t.
  float s_noise, t_noise, depth_per_s, depth_per_t;

  /// Unless it is zero, the Jacobian has this sign and at least one over this size everywhere. The
  /// face then has no fold, and its errors are small for all rays.
  float per_least_jacobian;

  ReferenceFace face;
  Rect rays;
};

/// A rectangle of a curved face, with coordinates from -1 to 1 of its own.
///
/// It is small enough to look nearly affine, so that a ray meets it at most once, and Newton's
/// method finds the place. The hit solves across(x) = guess (1 + perspective depth(x)).
struct CurvedPiece
{
  /// Where a ray meets the tangent plane at the centre. It misses the piece if that is out of
  /// reach.
  std::array<RayFunction, 2> guess;
  std::array<float, 2> reach;

  /// If not, the piece lies on a fold of the face, and rays within reach need double precision.
  bool solvable;

  bool ascending;         ///< See FaceHit.
  std::size_t first_term; ///< Of the monomials of `across` and `depth`, one after the other.
  float perspective;      ///< Zero for an orthographic camera.
  float center_depth;     ///< Behind the base. `depth` counts from here.
  float last_step;        ///< Newton's method ends with a step that is no longer.
  std::array<float, 2> error;
  float depth_error;

  std::array<float, 2> middle, half; ///< Of the rectangle on the face.
  ReferenceFace face;
  Rect rays;
};

/// The faces of a patch, prepared for the rays of one view.
class FacePieces
{
public:
  /// Take the faces in a bit mask. Pieces that no ray of @p new_wanted can meet are left out.
  void set(const CellMap &map, unsigned int faces, const PatchRays &new_rays,
           const Rect &new_wanted, const ViewPlan &plan);

  /// A patch has only one of the two kinds.
  std::vector<BilinearFace> bilinear;
  std::vector<CurvedPiece> curved;

  unsigned int n = 2; ///< Coefficients in each direction.
  std::vector<float> terms;

  Rect covered; ///< The wanted rays that can meet a piece.

private:
  /// A rectangle of a face, with its distance from the reference ray.
  struct Part
  {
    ReferenceFace face;
    std::array<double, 2> middle, half;
    unsigned int level;
  };
  struct Outline;

  void project(const CellMap &map, const ViewPlan &plan);
  void restrict_to(ReferenceFace face, Net<Vec3> &net) const;
  Rect rays_within(const Interval &columns, const Interval &rows) const;
  bool take(const Rect &piece_rays);
  void add_bilinear(ReferenceFace face);
  void add_curved(const Part &part);
  bool misses_footprint(const Net<Vec3> &net) const;
  Outline outline_of(const Net<Vec3> &net);
  bool add_if_nearly_affine(const Part &part, const Outline &outline);
  void halve_or_give_up(const Part &part, const Outline &outline);

  const PatchRays *rays = nullptr;
  Rect wanted;
  double radius = 0;

  /// The patch as monomials of x, y and the depth behind the base. The ray i columns and j rows
  /// from the reference ray passes where (x, y) = (i, j) (weight + weight_per_depth depth).
  Net<Vec3> seen;
  double weight = 1, weight_per_depth = 0;

  std::vector<Net<Vec3>> parts; ///< For each level of halving.
  Net<Vec3> centered;           ///< The current part, relative to the ray through its centre.
};
} // namespace dealii_raycast::detail
