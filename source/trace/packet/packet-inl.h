// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PACKET_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PACKET_INL_H
#undef RAYCAST_PACKET_INL_H
#else
#define RAYCAST_PACKET_INL_H
#endif

#include "trace/packet/lanes-inl.h"
#include "trace/patch/patch_rays.h"
#include "trace/patch/ray_outline.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Neighbouring rays that are traced together.
struct Packet : PacketPlace
{
  Floats i, j; ///< Columns and rows from the patch's reference ray.

  /// The rays that can still see what lies at this depth.
  HWY_INLINE Mask sees(Floats depth) const { return depth <= load(&block->shadow[first_lane]); }

  /// Let some rays see nothing behind a depth, which may have been rounded.
  HWY_INLINE void cast_shadow(Mask lanes, Floats depth) const
  {
    constexpr float rounding = 10 * PatchRays::roundoff;
    float *const shadow = &block->shadow[first_lane];
    store(lanes, min(depth + rounding * abs(depth), load(shadow)), shadow);
  }

  /// How far behind @p base the rays end at a glyph. Only if the plan has GlyphDepths.
  HWY_INLINE Floats to_glyph(Floats base) const { return load(&block->glyph[first_lane]) - base; }

  /// Of the rays, per unit of depth. Only in views with volumes.
  HWY_INLINE Floats length_per_depth() const { return load(&block->stretch[first_lane]); }

  /// Of the rays, with a last component of one.
  HWY_INLINE Floats3 direction(const PatchRays &rays, const ViewPlan &plan) const
  {
    const auto step = float(plan.scene.projection.perspective ? plan.spacing : 0);
    return {rays.reference.direction.x + step * i, rays.reference.direction.y - step * j, 1};
  }
};

inline constexpr int packet_width = n_lanes >= 8   ? 4
                                    : n_lanes >= 2 ? 2
                                                   : 1,
                     packet_height = n_lanes / packet_width;

/// The tracer's one loop over rays. It calls @p trace for the packets that cover a part of the
/// canvas, row by row.
template <typename Trace>
HWY_INLINE void for_each_packet(Canvas &canvas, const RayOutline &outline, const PatchRays &rays,
                                Trace &&trace)
{
  const Rect &rect = outline.rect;
  for (int y = rect.y0 & -packet_height; y < rect.y1; y += packet_height)
  {
    const auto [x0, x1] = outline.columns_in(y, y + packet_height);
    for (int x = x0 & -packet_width; x < x1; x += packet_width)
      trace(Packet{{&canvas.block(x, y), n_lanes == max_lanes ? 0 : RayBlock::lane(x, y), x, y},
                   load(RayBlock::columns.data()) + (x - rays.column),
                   load(RayBlock::rows.data()) + (y - rays.row)});
  }
}

/// PatchRays::slack_of() for each ray.
HWY_INLINE Floats slack_of(const PatchRays &rays, Floats depth_error)
{
  return min(PatchRays::slack_per_error * depth_error, rays.most_slack) + rays.least_slack;
}

/// For each ray of a packet, a stretch inside the patch. Along it, x runs from -1 to 1.
struct Chords
{
  Mask lanes;
  Floats base, near, far; ///< A depth is `base` plus one of the others.
  Floats near_slack, far_slack;
  Floats3 entry, exit; ///< In reference coordinates.

  HWY_INLINE Floats depth_at(Floats x) const
  {
    return (0.5F - 0.5F * x) * near + (0.5F + 0.5F * x) * far;
  }

  /// The nearest place on the chords. A chord may have no length.
  HWY_INLINE Floats x_at(Floats depth) const
  {
    return clamp(((depth - near) + (depth - far)) / max(far - near, 1 / huge), -1, 1);
  }

  HWY_INLINE Floats slack_at(Floats x) const { return select(x < 0, near_slack, far_slack); }
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
