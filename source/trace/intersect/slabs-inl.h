// Compiled once for each of Highway's targets.
#if defined(RAYCAST_SLABS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_SLABS_INL_H
#undef RAYCAST_SLABS_INL_H
#else
#define RAYCAST_SLABS_INL_H
#endif

#include "trace/intersect/slab_rays.h"
#include "trace/packet/curve-inl.h"
#include "trace/packet/packet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The rays of a packet in a patch's tangent frame, as functions of the depth behind the base.
HWY_INLINE Lines rays_in_frame(const SlabRays &slabs, const Packet &packet)
{
  Lines rays;
#pragma GCC unroll 3
  for (unsigned int d = 0; d < 3; ++d)
  {
    const Floats offset = packet.i * slabs.per_column[d] + packet.j * slabs.per_row[d];
    rays.start[d] = slabs.origin_weight * offset + slabs.origin[d];
    rays.slope[d] = slabs.direction_weight * offset + slabs.direction[d];
  }
  return rays;
}

/// The rays of a packet in a patch's tangent frame, and where they are within a box about its
/// origin. For an affine patch, these are its reference coordinates and its chords.
struct SlabPassage
{
  Lines rays;
  Floats near, far;

  HWY_INLINE SlabPassage(const SlabRays &slabs, const Packet &packet,
                         const Floats3 &box = {1, 1, 1})
      : rays(rays_in_frame(slabs, packet))
  {
#pragma GCC unroll 3
    for (unsigned int d = 0; d < 3; ++d)
    {
      const Floats inverse = -1 / rays.slope[d];
      const Floats middle = rays.start[d] * inverse, reach = box[d] * abs(inverse);
      near = d == 0 ? middle - reach : max(near, middle - reach);
      far = d == 0 ? middle + reach : min(far, middle + reach);
    }
  }
};

/// Calls @p consume with each packet that meets an affine patch, and its chords. A ray that misses
/// the patch by less than @p margin in depth gets a chord of no length.
template <typename Consume>
HWY_INLINE void trace_slabs(Canvas &canvas, const RayOutline &outline, const PatchRays &rays,
                            const SlabRays &slabs, float margin, Consume &&consume)
{
  const float slack = rays.slack_of(slabs.depth_error);
  for_each_packet(canvas, outline, rays,
                  [&](const Packet &packet) RAYCAST_INLINE_LAMBDA
                  {
                    const SlabPassage way(slabs, packet);
                    const Floats near = max(way.near, rays.near), far = min(way.far, rays.far);
                    const Mask lanes = (near < far + margin) & packet.sees(rays.base + near);
                    if (any(lanes))
                      consume(packet, Chords{lanes, rays.base, near, max(far, near), slack, slack,
                                             way.rays(near), way.rays(far)});
                  });
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
