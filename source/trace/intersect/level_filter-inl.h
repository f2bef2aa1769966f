// Compiled once for each of Highway's targets.
#if defined(RAYCAST_LEVEL_FILTER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_LEVEL_FILTER_INL_H
#undef RAYCAST_LEVEL_FILTER_INL_H
#else
#define RAYCAST_LEVEL_FILTER_INL_H
#endif

#include "trace/intersect/slabs-inl.h"
#include "trace/patch/patch_job.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The lanes in which a stretch of a line through the tangent frame may meet an isosurface, judged
/// by the fields' linear parts and the bounds on their rest. The line may be off by @p error.
HWY_INLINE Mask may_meet_levels(const PatchJob &job, const Lines &stretch, float error)
{
  Mask missed = !no_lanes();
  for (const LevelJob &level : job.levels)
  {
    const Floats3 slope = {level.slope[0], level.slope[1], level.slope[2]};
    const Floats middle = dot(slope, stretch.start);
    const Floats reach =
        abs(dot(slope, stretch.slope)) + (level.deviation + error * float(level.field.steepness));
    for (const float value : level.levels)
      missed &= abs(middle - value) > reach;
  }
  return !missed;
}

/// Tells rays that cannot meet an isosurface in a patch that is not affine, at far less cost than
/// finding their chords.
class LevelFilter
{
public:
  HWY_INLINE explicit LevelFilter(const PatchJob &job)
      : job(job), is_active(job.has_only_levels() && !job.map.affine)
  {
    if (!is_active)
      return;
    slabs.set(job.map, job.rays, job.plan);
    error = 4 * slabs.position_error + job.rays.accuracy;
    box = to_lanes(job.map.frame_box + Vec3{error, error, error});

    // A ray that runs along a side of the box may give no numbers.
    is_active = slabs.depth_error < job.rays.reach;
  }

  /// Those of the lanes that are worth tracing.
  HWY_INLINE Mask operator()(const Packet &packet, Mask lanes) const
  {
    if (!is_active)
      return lanes;
    const SlabPassage way(slabs, packet, box);
    const Lines stretch{way.rays(0.5F * (way.near + way.far)),
                        0.5F * (way.far - way.near) * way.rays.slope};
    return lanes & (way.near <= way.far) & may_meet_levels(job, stretch, error);
  }

private:
  const PatchJob &job;
  bool is_active;
  SlabRays slabs;
  float error = 0;
  Floats3 box = {1, 1, 1};
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
