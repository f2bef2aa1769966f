#pragma once

#include "trace/intersect/face_pieces.h"
#include "trace/intersect/slab_rays.h"
#include "trace/patch/patch_job.h"

#include <array>

namespace dealii_raycast::detail
{
/// The walls of an unfolded patch, prepared for its rays. They are those of its cell, and the sides
/// of its cube that lie inside the cell.
class WallRays
{
public:
  void set(const PatchJob &job);

  /// At t behind the base depth, a ray is height + t climb outside the wall.
  struct Side
  {
    RayFunction height, climb;
    float error;       ///< Bounds that of this sum within the patch.
    float least_climb; ///< A ray that climbs less grazes the wall. It is zero if none does.
    Wall wall;
  };
  static constexpr unsigned int most_sides = 11, inner_face = ReferenceFace::count;
  Span<const Side> sides() const { return {all.data(), n_sides}; }

  /// A ray's way between the walls in double precision.
  struct Passage
  {
    Interval depths;
    Vec3 entry, exit;
    unsigned int entry_face = inner_face, exit_face = inner_face;
  };
  Passage exact_passage(const Ray &ray, const CellMap &map) const;

  SlabRays slabs;
  bool needs_double = false; ///< The patch is too thin for single precision.
  float depth_error = 0;     ///< Of a ray that grazes no wall.
  float slack = 0;
  bool rays_differ = false; ///< See PatchRays::differ_at(). Each ray then needs its own errors.

private:
  void add(const Wall &wall, const PatchJob &job);

  std::array<Side, most_sides> all;
  std::size_t n_sides = 0;
  float most_error = 0; ///< In depth. A ray with more grazes a wall.
};
} // namespace dealii_raycast::detail
