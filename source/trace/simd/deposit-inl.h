// Compiled once for each of Highway's targets.
#if defined(RAYCAST_DEPOSIT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_DEPOSIT_INL_H
#undef RAYCAST_DEPOSIT_INL_H
#else
#define RAYCAST_DEPOSIT_INL_H
#endif

#include "trace/simd/general_march-inl.h"
#include "trace/simd/table_march-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Where segments lie on the rays of a packet. A depth is `base` plus `near` or `far`.
struct Depths
{
  Floats base, near, far, slack;
};

/// Make sure that the open segments of some rays end where the new ones begin: store those that do
/// not, and open empty ones in their place.
HWY_INLINE void join_or_reopen(Canvas &canvas, const Packet &packet, const Depths &depths,
                               Mask lanes)
{
  RayBlock &block = *packet.block;
  const unsigned int at = packet.first_lane;
  const Floats far_high = load(&block.far_high[at]), far_low = load(&block.far_low[at]);
  const Mask apart =
      lanes & !(abs((far_high - depths.base) + (far_low - depths.near)) <= depths.slack);
  if (HWY_UNLIKELY(any(apart)))
  {
    if (const Mask in_use = apart & (far_high > RayBlock::unused); any(in_use))
      canvas.close(block, to_bits(in_use) << at);
    store(apart, depths.base, &block.near_high[at]);
    store(apart, depths.near, &block.near_low[at]);
    store(apart, depths.slack, &block.slack[at]);
    for (unsigned int c = 0; c < 3; ++c)
    {
      store(apart, 1, &block.a[c][at]);
      store(apart, 0, &block.b[c][at]);
    }
  }
  store(select(lanes, depths.base, far_high), &block.far_high[at]);
  store(select(lanes, depths.far, far_low), &block.far_low[at]);
}

/// For a grey view.
HWY_INLINE void deposit(const PatchJob &job, const Packet &packet, const Depths &depths,
                        const GreySegments &segments, Mask lanes)
{
  join_or_reopen(job.canvas, packet, depths, lanes);
  RayBlock &block = *packet.block;
  const unsigned int at = packet.first_lane;
  const Floats a = load(&block.a[0][at]), passing = a * segments.a;
  for (unsigned int c = 0; c < 3; ++c)
    store(lanes, load(&block.b[c][at]) + a * segments.b[c], &block.b[c][at]);
  store(select(lanes, passing, a), &block.a[0][at]);

  if (job.plan.saturates)
  {
    const Floats depth = depths.base + depths.far;
    store(lanes & (passing < least_transmission),
          min(depth + 1e-6F * abs(depth), load(&block.shadow[at])), &block.shadow[at]);
  }
}

HWY_INLINE void deposit(const PatchJob &job, const Packet &packet, const Depths &depths,
                        const ColorSegments &segments, Mask lanes)
{
  if (job.plan.grey)
  {
    deposit(job, packet, depths, GreySegments{segments.a[0], segments.b}, lanes);
    return;
  }

  join_or_reopen(job.canvas, packet, depths, lanes);
  RayBlock &block = *packet.block;
  const unsigned int at = packet.first_lane;
  for (unsigned int c = 0; c < 3; ++c)
  {
    const Floats a = load(&block.a[c][at]);
    store(lanes, load(&block.b[c][at]) + a * segments.b[c], &block.b[c][at]);
    store(lanes, a * segments.a[c], &block.a[c][at]);
  }
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
