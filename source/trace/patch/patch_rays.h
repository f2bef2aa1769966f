#pragma once

#include "trace/patch/cell_map.h"
#include "trace/patch/view_plan.h"

#include <algorithm>

namespace dealii_raycast::detail
{
/// The rays that can meet a patch, and how exactly they must be followed through it. Packets count
/// their columns and rows from a reference ray, and their depths from a base, so that single
/// precision is enough.
struct PatchRays
{
  void set(const Rect &new_footprint, const CellMap &map, const ViewPlan &plan);

  /// Nothing in a result may depend on the part of it that is traced at a time, since the tiles of
  /// the image depend on the partition.
  Rect footprint;

  int column = 0, row = 0; ///< Of the reference ray.
  Ray reference;
  float most_columns = 0, most_rows = 0; ///< Between it and any other in the footprint.

  float base = 0;          ///< A depth near that of the patch's centre.
  float near = 0, far = 0; ///< The camera's planes, behind the base.
  float reach = 0;         ///< No point of the patch is farther from the base in depth.

  /// About how many rays lie side by side across the patch, within the image or not. This and the
  /// next are set only in views with surfaces.
  double width = 0;

  /// A length on the image that is too small to see, as a share of the patch's own size there.
  double invisible_share = 0;

  /// How far, in reference coordinates, a face may be misplaced for a ray that meets it squarely.
  float accuracy = 0;

  /// A ray whose depth at a face may be wrong by more than this is traced in double precision.
  float most_depth_error = 0;

  /// The patch is so thin and dense that even the roundoff in a depth would show.
  bool needs_exact_depths = false;

  /// The range of Fragment::slack().
  float least_slack = 0, most_slack = 0;

  /// Slack covers the errors of the cells on both sides of a face.
  static constexpr float slack_per_error = 2.5F;

  /// The Fragment::slack() of a depth with this error.
  float slack_of(float depth_error) const
  {
    return std::min(slack_per_error * depth_error, most_slack) + least_slack;
  }

  /// Whether the rays climb across a plane so differently that the error of the flattest would
  /// misplace the surfaces on the others. They climb by `climb`, give or take `turn`.
  bool differ_at(float climb, float turn) const { return width > 0 && !(climb > 1.5F * turn); }

  /// What single precision leaves of a coordinate that is at most one.
  static constexpr float roundoff = 1e-7F;

private:
  void set_accuracy(const CellMap &map, const ViewPlan &plan);
};
} // namespace dealii_raycast::detail
