#pragma once

#include "trace/patch/chord_field.h"
#include "trace/patch/patch_rays.h"
#include "trace/patch/ramp_window.h"

namespace dealii_raycast::detail
{
/// A volume on a patch.
struct VolumeJob
{
  /// Take the volume with this index in the scene.
  void prepare(const Patch &patch, unsigned int index, const CellMap &map, const ViewPlan &plan);

  const SceneVolume *volume = nullptr;

  /// @name Only for a volume with a colour table
  /// @{
  /// See PatchJob::path_accuracy.
  double path_accuracy(const CellMap &map, const ViewPlan &plan) const;

  ChordField field;
  RampWindow window;

  float overshoot = 0, reach = 0; ///< The least at the window's edges. See Ramp::Piece.
  float edge_noise = 0;           ///< How far past an edge any step may end. It is not zero.

  float per_mean_error =
      0; ///< Turns the largest error of a chord's curve into its share of the budget.

  float max_beta = 0; ///< Over the values that the field can take here.

  /// The error of quadrature, for each length and each optical thickness.
  float allowed_per_length = 0, allowed_per_thickness = 0;

  bool takes_one_step = false; ///< One Gauss step is enough for any chord within one piece.
  bool too_coarse = false;     ///< Halving would make the roundoff in the field matter less.
  /// @}
};

/// An isosurface on a patch.
struct LevelJob
{
  void prepare(const Patch &patch, unsigned int index, const CellMap &map, const PatchRays &rays,
               const ViewPlan &plan);

  /// What single precision leaves of the field, whose range has the width one.
  static constexpr float roundoff = 10 * PatchRays::roundoff;

  /// A curve that climbs by this many times its error has the roots of the field. The slope of that
  /// error is at most nine times the error, and the rest is margin.
  static constexpr float steady_slope = 30;

  unsigned int surface = 0;
  ChordField field;
  float noise = 0;     ///< Bounds the error of the field at the ends of a chord.
  float per_depth = 0; ///< About the most that the field changes with the depth.

  /// The field is within `deviation` of a linear function of the tangent frame. That covers all
  /// doubt about a root at the end of a chord.
  std::array<float, 3> slope{};
  float deviation = 0;

  bool is_cut = false;

  /// For a cut: the patch lies on the side that is removed, and reaches the border only at a face.
  bool yields = false;

  bool is_followed_exactly = false; ///< No chord's curve needs more than its allowed error.

  /// The levels that the field can reach, in its terms, and the index of the first.
  std::vector<float> levels;
  unsigned int first_level = 0;
};

/// All that packets need to know of one patch.
struct PatchJob
{
  explicit PatchJob(const ViewPlan &plan);

  /// Prepare `volumes`, `levels` and what follows from them. `patch`, `map` and `rays` must be set.
  void prepare_layers();

  const ViewPlan &plan;
  const Element *element = nullptr;
  std::int64_t element_number = 0; ///< Grows with each element.
  const Shape *element_shape = nullptr;
  const Patch *patch = nullptr;
  CellMap map;
  PatchRays rays;

  Span<VolumeJob> volumes;
  Span<LevelJob> levels;

  unsigned int drawn_faces = 0; ///< The faces with a surface on them, as a bit mask.
  bool is_trilinear_box =
      false; ///< The patch is affine, and all fields along chords are trilinear.
  std::vector<unsigned int> slices, cuts; ///< In the scene's list of surfaces.

  /// How far the reference coordinates along a chord may be from the true ones.
  float path_accuracy = 0;
  float hit_accuracy = 0; ///< The same where a surface is shaded.

  /// The shortest piece of a chord, as a share of it. See PathFinder.
  const float least_piece;

  /// How far a ray in double precision may pass beside an edge and still hit.
  double exact_margin() const { return plan.roundoff(std::abs(rays.base) + rays.reach); }

  /// Exact depths get about the slack of others, so that they join their neighbours. In a thin,
  /// dense patch they all are exact, and that much would show.
  float exact_slack() const;

  bool has_planes() const { return !slices.empty() || !cuts.empty(); }
  bool needs_chords() const { return !map.flat && (!volumes.empty() || has_inner_surfaces()); }
  bool has_only_levels() const { return volumes.empty() && !has_planes() && !levels.empty(); }
  bool has_inner_surfaces() const { return has_planes() || !levels.empty(); }

  /// Whether anything can cut a chord's volume in two, or keep it from merging with the next.
  bool interrupts_volumes() const
  {
    return has_inner_surfaces() || drawn_faces != 0 || !patch->clips.empty() ||
           rays.near > -rays.reach || rays.far < rays.reach;
  }

  /// Whether the volumes are one unlit colour table under error control.
  bool has_plain_volume() const
  {
    return volumes.size() == 1 && !volumes[0].volume->medium && !volumes[0].volume->lit &&
           plan.scene.scheme == Scheme::error_controlled;
  }

private:
  /// `volumes` and `levels` are the first entries of these, which keep their memory.
  std::vector<VolumeJob> volume_store;
  std::vector<LevelJob> level_store;
};
} // namespace dealii_raycast::detail
