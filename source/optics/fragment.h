#pragma once

#include "base/large_vector.h"
#include "base/span.h"
#include "base/vector.h"
#include "optics/segment.h"

#include <cstdint>
#include <cstring>
#include <tuple>
#include <vector>

namespace dealii_raycast::detail
{
/// A segment of a volume, or a hit on a surface, at its place on a ray. It travels as bytes.
struct Fragment
{
  double near = 0, far = 0; ///< Depths. They are equal for a hit.
  BasicSegment<float> optics;
  std::uint32_t ray = 0;          ///< See ray_key().
  std::uint16_t packed_slack = 0; ///< See slack().
  std::uint16_t tag = 0;          ///< Zero for a plain segment; otherwise made of the bits below.

  /// A segment that was cut at a hit must not merge across that end.
  static constexpr std::uint16_t closed_near = 1, closed_far = 2;

  /// Neighbouring cells may both report a hit that is close to their common face. Hits on one ray
  /// with the same surface number and side, within their slack, are one. The one without
  /// `yields` stays. Among surfaces at equal depth, the higher number is in front.
  static constexpr std::uint16_t is_hit = 0x8000, yields = 1, back_side = 2, surface_shift = 2;

  bool hit() const { return (tag & is_hit) != 0; }

  /// How far `near` may be from a depth that is meant to be the same. Only the upper half of the
  /// float is stored.
  float slack() const
  {
    const std::uint32_t bits = std::uint32_t(packed_slack) << 16;
    float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }
  void set_slack(float value)
  {
    std::uint32_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    packed_slack = static_cast<std::uint16_t>((bits + 0xffff) >> 16);
  }
};

/// The order of a FragmentRun: by ray, then from the eye.
inline bool operator<(const Fragment &a, const Fragment &b)
{
  return std::tie(a.ray, a.near, a.far, a.tag) < std::tie(b.ray, b.near, b.far, b.tag);
}

/// Sorted fragments of one view: a linear quadtree of the image, with a list at each leaf.
using FragmentRun = LargeVector<Fragment>;

/// Whether @p far continues @p near on their ray with no room for anything between them.
inline bool touch(const Fragment &near, const Fragment &far)
{
  return (near.tag & (Fragment::is_hit | Fragment::closed_far)) == 0 &&
         (far.tag & (Fragment::is_hit | Fragment::closed_near)) == 0 &&
         std::abs(far.near - near.far) <= far.slack();
}

/// Extend @p near by @p far, which must touch it.
inline void extend(Fragment &near, const Fragment &far)
{
  near.optics = aggregate(near.optics, far.optics);
  near.far = std::max(near.far, far.far);
  near.tag |= far.tag & Fragment::closed_far;
}

/// The depth behind which an opaque hit hides everything. Before it lie its equals in depth.
inline double shadow_depth(const Fragment &fragment)
{
  const bool opaque = fragment.hit() && fragment.optics.a == std::array<float, 3>{};
  return opaque ? fragment.near + 4.0 * fragment.slack() : infinity;
}

/// Aggregate the segments in a sorted range that touch, and drop what opaque hits hide. This loses
/// nothing, whatever other ranks hold. Returns how many fragments are left, at the front.
std::size_t merge_touching(Span<Fragment> sorted);

/// All that lies on one ray.
struct RayResult
{
  Segment optics;
  double depth = infinity; ///< Of the nearest hit.
};

/// Combine all fragments of one ray, which must be sorted, and are used as scratch space. Segments
/// that overlap are averaged.
RayResult composite_ray(Span<Fragment> sorted);
} // namespace dealii_raycast::detail
