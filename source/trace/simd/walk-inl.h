// Compiled once for each of Highway's targets.
#if defined(RAYCAST_WALK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_WALK_INL_H
#undef RAYCAST_WALK_INL_H
#else
#define RAYCAST_WALK_INL_H
#endif

#include "trace/simd/slabs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The packets that cover a job's rays.
class PacketWalk
{
public:
  HWY_INLINE explicit PacketWalk(const PatchJob &job)
      : job(job), first_x(job.rays.x0 & -width), x(first_x - width), y(job.rays.y0 & -height)
  {
  }

  HWY_INLINE bool next()
  {
    x += width;
    if (x >= job.rays.x1)
    {
      x = first_x;
      y += height;
    }
    return y < job.rays.y1;
  }

  HWY_INLINE Packet packet() const
  {
    return {&job.canvas.block(x, y), n_lanes == max_lanes ? 0 : RayBlock::lane(x, y), x & ~3,
            y & ~3};
  }

  template <bool may_be_parallel>
  HWY_INLINE Slabs slabs() const
  {
    return Slabs::of<may_be_parallel>(job.frame,
                                      load(RayBlock::columns.data()) + (x - job.frame.column),
                                      load(RayBlock::rows.data()) + (y - job.frame.row));
  }

  /// The box coordinate that changes fastest along the packet's first ray.
  HWY_INLINE unsigned int fastest_axis() const
  {
    const RayFrame &frame = job.frame;
    return frame.fastest_axis
               ? *frame.fastest_axis
               : frame.fastest_axis_at(float(x - frame.column), float(y - frame.row));
  }

private:
  static constexpr int width = n_lanes >= 8 ? 4 : n_lanes >= 2 ? 2 : 1, height = n_lanes / width;

  const PatchJob &job;
  int first_x, x, y;
};

/// The rays that can still see what lies @p t behind the frame's base depth.
HWY_INLINE Mask can_see(const PatchJob &job, const Packet &packet, Floats t)
{
  return job.frame.base.high + t <= load(&packet.block->shadow[packet.first_lane]);
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
