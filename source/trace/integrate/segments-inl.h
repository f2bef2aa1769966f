// Compiled once for each of Highway's targets.
#if defined(RAYCAST_SEGMENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_SEGMENTS_INL_H
#undef RAYCAST_SEGMENTS_INL_H
#else
#define RAYCAST_SEGMENTS_INL_H
#endif

#include "base/bits.h"
#include "trace/packet/packet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// A segment for each ray of a packet. One transmission serves if all channels absorb alike.
template <unsigned int n_channels>
struct Segments
{
  std::array<Floats, n_channels> a;
  Floats3 b;

  HWY_INLINE static Segments filled(Floats a, Floats b)
  {
    Segments result;
    for (unsigned int c = 0; c < 3; ++c)
    {
      result.a[c % n_channels] = a;
      result.b[c] = b;
    }
    return result;
  }

  /// Aggregate with what lies behind, in some lanes.
  HWY_INLINE void append(const Segments &far, Mask lanes)
  {
    for (unsigned int c = 0; c < 3; ++c)
      b[c] = select(lanes, b[c] + a[c % n_channels] * far.b[c], b[c]);
    for (unsigned int c = 0; c < n_channels; ++c)
      a[c] = select(lanes, a[c] * far.a[c], a[c]);
  }
};

using GreySegments = Segments<1>;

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

/// Add segments to the open ones of their rays. Only in a grey view may they have one channel.
template <unsigned int n_channels>
HWY_INLINE void deposit(Canvas &canvas, const ViewPlan &plan, const Packet &packet,
                        const Depths &depths, const Segments<n_channels> &segments, Mask lanes)
{
  join_or_reopen(canvas, packet, depths, lanes);
  RayBlock &block = *packet.block;
  const unsigned int at = packet.first_lane;
  Segments<n_channels> open;
  for (unsigned int c = 0; c < n_channels; ++c)
    open.a[c] = load(&block.a[c][at]);
  open.b = {load(&block.b[0][at]), load(&block.b[1][at]), load(&block.b[2][at])};
  open.append(segments, lanes);
  for (unsigned int c = 0; c < n_channels; ++c)
    store(open.a[c], &block.a[c][at]);
  for (unsigned int c = 0; c < 3; ++c)
    store(open.b[c], &block.b[c][at]);

  if (plan.saturates)
    packet.cast_shadow(lanes & (open.a[0] < least_transmission), depths.base + depths.far);
}

/// Store segments with an end at a hit, across which they must not merge.
template <unsigned int n_channels>
HWY_NOINLINE void deposit_closed(Canvas &canvas, const Packet &packet, const Depths &depths,
                                 const Segments<n_channels> &segments, Mask closed_near,
                                 Mask closed_far)
{
  const PerLane<float> base = spill(depths.base), near = spill(depths.near),
                       far = spill(depths.far), slack = spill(depths.slack);
  const LaneVectors a = spill(Floats3{segments.a[0], segments.a[1 % n_channels],
                                      segments.a[2 % n_channels]}),
                    b = spill(segments.b);
  const unsigned int near_bits = to_bits(closed_near), far_bits = to_bits(closed_far);
  for_each_bit(near_bits | far_bits,
               [&](unsigned int lane)
               {
                 Fragment fragment;
                 fragment.near = double(base[lane]) + near[lane];
                 fragment.far = double(base[lane]) + far[lane];
                 fragment.set_slack(slack[lane]);
                 fragment.tag = std::uint16_t((near_bits >> lane & 1) * Fragment::closed_near |
                                              (far_bits >> lane & 1) * Fragment::closed_far);
                 for (unsigned int c = 0; c < 3; ++c)
                 {
                   fragment.optics.a[c] = a.components[c][lane];
                   fragment.optics.b[c] = b.components[c][lane];
                 }
                 canvas.add(packet.slot(lane), fragment);
               });
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
