#pragma once

#include "optics/fragment.h"
#include "trace/packet/per_lane.h"
#include "trace/patch/view_plan.h"

namespace dealii_raycast::detail
{
/// 4 x 4 rays along the Z curve, so that 16, 8, 4 or 1 neighbours make a packet. Each ray has one
/// open segment, which grows as long as what arrives touches its far end.
struct RayBlock
{
  PerLane<float> far_high, far_low; ///< `far_high` is `unused` if there is no open segment.
  PerLane<float> shadow;            ///< Nothing behind this depth can be seen.
  PerLane<float> stretch;           ///< The ray's length per unit of depth.
  std::array<PerLane<float>, 3> b;
  std::array<PerLane<float>, 3> a; ///< In a grey view, only the first.
  PerLane<float> near_high, near_low, slack;
  PerLane<float> visitor;      ///< The last element that the ray was counted for.
  PerLane<std::uint32_t> list; ///< The first of the ray's other segments.
  PerLane<float> last_hit;     ///< An index from Canvas::store_hits(), or -1.
  PerLane<float> glyph;        ///< See GlyphDepths. It is set only if the plan has them.

  static constexpr float unused = -3e38F;

  /// Each lane's place in the block.
  static constexpr std::array<float, max_lanes> columns = {0, 1, 0, 1, 2, 3, 2, 3,
                                                           0, 1, 0, 1, 2, 3, 2, 3};
  static constexpr std::array<float, max_lanes> rows = {0, 0, 1, 1, 0, 0, 1, 1,
                                                        2, 2, 3, 3, 2, 2, 3, 3};

  static constexpr unsigned int lane(unsigned int x, unsigned int y)
  {
    return (x & 1) | (y & 1) << 1 | (x & 2) << 1 | (y & 2) << 2;
  }
  static constexpr unsigned int x_of(unsigned int lane) { return (lane & 1) | (lane >> 1 & 2); }
  static constexpr unsigned int y_of(unsigned int lane)
  {
    return (lane >> 1 & 1) | (lane >> 2 & 2);
  }
};

/// A ray's place on the canvas.
struct RaySlot
{
  RayBlock *block;
  unsigned int lane;
};

/// Neighbouring rays of one block of the canvas.
struct PacketPlace
{
  RayBlock *block;
  unsigned int first_lane;
  int column, row; ///< Of the first ray.

  RaySlot slot(unsigned int lane) const { return {block, first_lane + lane}; }
  Ray ray(unsigned int lane, const ViewPlan &plan) const
  {
    return plan.ray(column + int(RayBlock::x_of(lane)), row + int(RayBlock::y_of(lane)));
  }
};

/// Collects the fragments of a square of the image while its cells are traced, roughly from front
/// to back. What arrives out of order costs time, and changes nothing.
class Canvas
{
public:
  /// The longest side of a tile, in rays.
  static constexpr int max_side = 256;

  Canvas(const ViewPlan &plan, unsigned int n_lanes) : plan(plan), n_lanes(n_lanes) {}

  /// Start on a tile, which is an aligned square of 2^t pixels a side. Only the rays in @p used
  /// will be traced.
  void begin(const Rect &tile, const Rect &used);

  /// The rays that may be traced.
  const Rect &rays() const { return used; }

  RayBlock &block(int column, int row)
  {
    return blocks[std::size_t((row >> 2) - first_row) * blocks_per_row + (column >> 2) -
                  first_column];
  }
  RaySlot slot(int column, int row) { return {&block(column, row), RayBlock::lane(column, row)}; }

  /// Whether no ray in @p rect can see as far as @p depth.
  bool hides(const Rect &rect, double depth);

  /// The numbers that describe a hit. Its depth is the sum of the first two.
  enum HitNumber : unsigned int
  {
    hit_base,
    hit_depth,
    hit_slack,
    hit_tag,
    hit_a,
    hit_b = hit_a + 3,
    earlier_hit = hit_b + 3, ///< What the ray's `last_hit` was before.
    n_hit_numbers
  };

  /// Room for the hits of one packet: each HitNumber for all its lanes in turn. Returns the room's
  /// index, for `last_hit`, and its numbers.
  std::pair<std::int32_t, float *> store_hits(unsigned int n_hits)
  {
    const std::size_t size = std::size_t(n_hit_numbers) * n_lanes;
    if ((n_hit_packets + 1) * size > hits.size())
      grow_hits();
    n_stored_hits += n_hits;
    const std::size_t index = n_hit_packets++;
    return {std::int32_t(index), &hits[index * size]};
  }

  /// Store a segment. Its `ray` need not be set.
  void add(RaySlot slot, const Fragment &fragment);

  /// Store the open segments of the lanes in a bit mask, so that new ones can be opened.
  void close(RayBlock &block, unsigned int lanes);

  FragmentRun finish();

private:
  struct Node
  {
    Fragment fragment;
    std::uint32_t next;
  };
  static constexpr std::uint32_t no_node = ~0U;

  void reset(RayBlock &block, int column, int row) const;
  Fragment open_segment(RaySlot slot) const;
  void grow_hits();
  void emit_hits(RaySlot slot, std::uint32_t key, FragmentRun &run) const;
  void emit(RaySlot slot, std::uint32_t key, FragmentRun &run);

  const ViewPlan &plan;
  unsigned int n_lanes; ///< Of a packet.
  Rect tile, used;
  int first_column = 0, first_row = 0, blocks_per_row = 0, n_block_rows = 0;
  LargeVector<RayBlock> blocks;

  /// Each ray's list runs from back to front, since most fragments arrive behind all others.
  LargeVector<Node> nodes;
  std::uint32_t free_nodes = no_node;
  std::size_t n_listed = 0;

  LargeVector<float> hits;
  std::size_t n_hit_packets = 0, n_stored_hits = 0;
};
} // namespace dealii_raycast::detail
