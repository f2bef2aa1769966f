#pragma once

#include "trace/patch/patch_rays.h"

namespace dealii_raycast::detail
{
/// The rays in the tangent frame of a patch. The ray that lies i columns and j rows
/// from the reference ray has the offset e = i per_column + j per_row. At t behind the base depth
/// it is at (origin + origin_weight e) + t (direction + direction_weight e).
struct SlabRays
{
  /// Returns false if one error does not suit all rays, as when some graze a face, or if the patch
  /// is too thin for single precision.
  bool set(const CellMap &map, const PatchRays &rays, const ViewPlan &plan);

  std::array<float, 3> origin{}, direction{}, per_column{}, per_row{};
  float origin_weight = 0, direction_weight = 0;

  float position_error = 0; ///< Bounds that of any ray within the patch.
  float depth_error = 0;    ///< Bounds that of any ray at any face.
};
} // namespace dealii_raycast::detail
