// Compiled once for each of Highway's targets.
#if defined(RAYCAST_CLIPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_CLIPS_INL_H
#undef RAYCAST_CLIPS_INL_H
#else
#define RAYCAST_CLIPS_INL_H
#endif

#include "trace/packet/packet-inl.h"
#include "trace/patch/patch_job.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Where the rays of a packet meet a plane. The depths are found in double precision, so that all
/// cells agree on them however flat the angle is.
struct PlaneCrossing
{
  Floats depth; ///< Behind the base. It is huge, or its negative, for a ray along the plane.
  Mask leaves;  ///< The rays that are on the normal's side before that depth, and not behind it.

  HWY_INLINE PlaneCrossing(const Plane &plane, const Packet &packet, Floats base,
                           const ViewPlan &plan)
  {
    const PerLane<float> bases = spill(base);
    PerLane<float> depths, climbs;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
    {
      const Ray ray = packet.ray(lane, plan);
      const double height = dot(plane.point - ray.origin, plane.normal);
      const double climb = dot(ray.direction, plane.normal);
      depths[lane] = climb != 0    ? to_finite_float(height / climb - bases[lane])
                     : height >= 0 ? huge
                                   : -huge;
      climbs[lane] = climb < 0 ? -1 : 1;
    }
    depth = load(depths);
    leaves = load(climbs) < 0;
  }
};

/// What the camera's planes and a patch's clips leave of the rays of a packet. All depths count
/// from one base.
class ClippedRays
{
public:
  /// Depths that a clip removes, with the normals of the planes at its ends. Both ends are huge if
  /// there are none.
  struct Gap
  {
    Floats near, far;
    Floats3 near_normal, far_normal;
  };

  explicit ClippedRays(const PatchJob &job) : job(job), store(job.plan.clips.size()) {}

  HWY_INLINE void set(const Packet &packet, Floats base)
  {
    near = (job.rays.base - base) + job.rays.near;
    far = (job.rays.base - base) + job.rays.far;
    if (job.plan.glyphs != nullptr)
      far = min(far, packet.to_glyph(base));
    eye = job.plan.scene.projection.perspective ? -base : -huge;
    if (!job.patch->clips.empty())
      find_gaps(packet, base);
  }

  Floats near, far; ///< Of the camera's planes, or of a glyph.
  Floats eye;       ///< Where all rays meet. It is far behind an orthographic camera.

  HWY_INLINE Span<const Gap> gaps() const { return {store.data(), job.patch->clips.size()}; }

  /// The rays on which a gap holds this depth.
  HWY_INLINE Mask removes(Floats depth) const
  {
    Mask removed = no_lanes();
    for (const Gap &gap : gaps())
      removed |= (gap.near <= depth) & (depth < gap.far);
    return removed;
  }

  /// A hit on the border of what is removed stays. One that may lie in the eye goes, since all rays
  /// would have it.
  HWY_INLINE Mask keeps_hit(Floats depth, Floats slack) const
  {
    return (near <= depth) & (depth <= far) & (eye < depth - slack) &
           !(removes(depth - slack) & removes(depth + slack));
  }

  /// The first depth from this one on that no gap holds.
  HWY_INLINE Floats skip_gaps(Floats depth) const
  {
    for (std::size_t pass = 0; pass < gaps().size(); ++pass)
      for (const Gap &gap : gaps())
        depth = select((gap.near <= depth) & (depth < gap.far), gap.far, depth);
    return depth;
  }

private:
  HWY_NOINLINE void find_gaps(const Packet &packet, Floats base)
  {
    Gap *gap = store.data();
    for (const unsigned int clip : job.patch->clips)
    {
      *gap = {-huge, huge, {0, 0, 0}, {0, 0, 0}};
      for (const Plane &plane : job.plan.clips[clip].planes)
      {
        const PlaneCrossing crossing(plane, packet, base, job.plan);
        const Mask starts = (!crossing.leaves) & (crossing.depth > gap->near);
        const Mask ends = crossing.leaves & (crossing.depth < gap->far);
        *gap = {select(starts, crossing.depth, gap->near), select(ends, crossing.depth, gap->far),
                select(starts, to_lanes(plane.normal), gap->near_normal),
                select(ends, to_lanes(plane.normal), gap->far_normal)};
      }
      const Mask exists = gap->near < gap->far;
      gap->near = select(exists, gap->near, huge);
      gap->far = select(exists, gap->far, huge);
      ++gap;
    }
  }

  const PatchJob &job;
  std::vector<Gap> store;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
