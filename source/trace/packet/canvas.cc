#include "trace/packet/canvas.h"

#include "base/bits.h"
#include "base/error.h"

namespace dealii_raycast::detail
{
namespace
{
constexpr float never = std::numeric_limits<float>::infinity();
}

void Canvas::begin(const Rect &new_tile, const Rect &new_used)
{
  tile = new_tile;
  used = new_used;
  first_column = used.x0 >> 2;
  first_row = used.y0 >> 2;
  blocks_per_row = ((used.x1 + 3) >> 2) - first_column;
  n_block_rows = ((used.y1 + 3) >> 2) - first_row;
  if (const std::size_t n = std::size_t(blocks_per_row) * n_block_rows; n > blocks.size())
    blocks = LargeVector<RayBlock>(n);
  for (int row = 4 * first_row; row < used.y1; row += 4)
    for (int column = 4 * first_column; column < used.x1; column += 4)
      reset(block(column, row), column, row);

  nodes.clear();
  free_nodes = no_node;
  n_listed = n_hit_packets = n_stored_hits = 0;
}

void Canvas::reset(RayBlock &block, int column, int row) const
{
  block.far_high.fill(RayBlock::unused);
  block.far_low.fill(0);
  block.visitor.fill(-1);
  block.list.fill(no_node);
  block.last_hit.fill(-1);
  block.shadow.fill(never);
  if (column < used.x0 || column + 4 > used.x1 || row < used.y0 || row + 4 > used.y1)
    for (unsigned int lane = 0; lane < max_lanes; ++lane)
    {
      const int x = column + int(RayBlock::x_of(lane)), y = row + int(RayBlock::y_of(lane));
      if (x < used.x0 || x >= used.x1 || y < used.y0 || y >= used.y1)
        block.shadow[lane] = -never;
    }

  if (plan.glyphs != nullptr)
  {
    const std::vector<float> *depths = plan.glyphs->find(GlyphDepths::square_of(column, row));
    block.glyph.fill(never);
    for (unsigned int lane = 0; lane < max_lanes && depths != nullptr; ++lane)
    {
      block.glyph[lane] = (*depths)[GlyphDepths::index_of(column + int(RayBlock::x_of(lane)),
                                                          row + int(RayBlock::y_of(lane)))];
      block.shadow[lane] = std::min(block.shadow[lane], block.glyph[lane]);
    }
  }
  if (plan.scene.volumes.empty())
    return;
  const Vec3 first = plan.ray(column, row).direction;
  const auto step = float(plan.scene.projection.perspective ? plan.spacing : 0);
  for (unsigned int lane = 0; lane < max_lanes; ++lane)
  {
    const float x = float(first.x) + step * RayBlock::columns[lane],
                y = float(first.y) - step * RayBlock::rows[lane];
    block.stretch[lane] = std::sqrt(1 + x * x + y * y);
  }
}

bool Canvas::hides(const Rect &rect, double depth)
{
  const auto limit = float(depth - 1e-6 * std::abs(depth));
  for (int row = rect.y0 & ~3; row < rect.y1; row += 4)
    for (int column = rect.x0 & ~3; column < rect.x1; column += 4)
    {
      int n_open = 0;
      for (const float shadow : block(column, row).shadow)
        n_open += shadow >= limit ? 1 : 0;
      if (n_open > 0)
        return false;
    }
  return true;
}

void Canvas::add(RaySlot slot, const Fragment &fragment)
{
  std::uint32_t &head = slot.block->list[slot.lane];
  std::uint32_t behind = no_node, before = head;
  while (before != no_node && fragment < nodes[before].fragment)
    before = nodes[behind = before].next;
  const auto link = [&]() -> std::uint32_t &
  { return behind == no_node ? head : nodes[behind].next; };

  const bool joins_behind = behind != no_node && touch(fragment, nodes[behind].fragment);
  if (before != no_node && touch(nodes[before].fragment, fragment))
  {
    extend(nodes[before].fragment, fragment);
    if (joins_behind)
    {
      // The node behind takes over, since the link to it is not at hand.
      extend(nodes[before].fragment, nodes[behind].fragment);
      nodes[behind] = nodes[before];
      nodes[before].next = std::exchange(free_nodes, before);
      --n_listed;
    }
  }
  else if (joins_behind)
  {
    const Fragment rest = std::exchange(nodes[behind].fragment, fragment);
    extend(nodes[behind].fragment, rest);
  }
  else
  {
    std::uint32_t node = free_nodes;
    if (node == no_node)
    {
      node = static_cast<std::uint32_t>(nodes.size());
      nodes.emplace_back();
    }
    else
      free_nodes = nodes[node].next;
    nodes[node] = {fragment, before};
    link() = node;
    ++n_listed;
  }
}

Fragment Canvas::open_segment(RaySlot slot) const
{
  const auto &[block, lane] = slot;
  Fragment fragment;
  fragment.near = double(block->near_high[lane]) + block->near_low[lane];
  fragment.far = double(block->far_high[lane]) + block->far_low[lane];
  for (unsigned int c = 0; c < 3; ++c)
  {
    fragment.optics.a[c] = block->a[plan.grey ? 0 : c][lane];
    fragment.optics.b[c] = block->b[c][lane];
  }
  fragment.set_slack(block->slack[lane]);
  return fragment;
}

void Canvas::close(RayBlock &block, unsigned int lanes)
{
  for_each_bit(lanes,
               [&](unsigned int lane) {
                 add({&block, lane}, open_segment({&block, lane}));
               });
}

void Canvas::grow_hits()
{
  // The indices of hits pass through floats.
  constexpr std::size_t most_packets = std::size_t(1) << std::numeric_limits<float>::digits;
  if (n_hit_packets >= most_packets)
    throw Error("The rays of a view pass through too many surfaces. Draw fewer, or opaque ones.");
  hits.resize(std::max<std::size_t>(2 * n_hit_packets, 256) * n_hit_numbers * n_lanes);
}

/// They come from the last that was stored to the first.
void Canvas::emit_hits(RaySlot slot, std::uint32_t key, FragmentRun &run) const
{
  for (auto index = std::int32_t(slot.block->last_hit[slot.lane]); index >= 0;)
  {
    const float *numbers =
        &hits[std::size_t(index) * n_hit_numbers * n_lanes + (slot.lane & (n_lanes - 1))];
    const auto number = [&](std::size_t which) { return numbers[which * n_lanes]; };
    Fragment &hit = run.emplace_back();
    hit.near = hit.far = double(number(hit_base)) + number(hit_depth);
    for (unsigned int c = 0; c < 3; ++c)
    {
      hit.optics.a[c] = number(hit_a + c);
      hit.optics.b[c] = number(hit_b + c);
    }
    hit.ray = key;
    hit.set_slack(number(hit_slack));
    hit.tag = std::uint16_t(number(hit_tag));
    index = std::int32_t(number(earlier_hit));
  }
}

void Canvas::emit(RaySlot slot, std::uint32_t key, FragmentRun &run)
{
  const bool open = slot.block->far_high[slot.lane] != RayBlock::unused;
  if (slot.block->list[slot.lane] == no_node && slot.block->last_hit[slot.lane] < 0)
  {
    if (open)
      run.emplace_back(open_segment(slot)).ray = key;
    return;
  }

  if (open)
    add(slot, open_segment(slot));
  const std::size_t first = run.size();
  for (std::uint32_t node = slot.block->list[slot.lane]; node != no_node; node = nodes[node].next)
    run.emplace_back(nodes[node].fragment).ray = key;
  emit_hits(slot, key, run);
  if (run.size() == first + 1)
    return;

  // What was traced from front to back is nearly in order, which suits an insertion sort.
  const Span<Fragment> ray(run.data() + first, run.size() - first);
  std::reverse(ray.begin(), ray.end());
  for (std::size_t i = 1; i < ray.size(); ++i)
    for (std::size_t j = i; j > 0 && ray[j] < ray[j - 1]; --j)
      std::swap(ray[j], ray[j - 1]);
  if (plan.occludes || !plan.scene.volumes.empty())
    run.resize(first + merge_touching(ray));
}

FragmentRun Canvas::finish()
{
  std::size_t n_fragments = n_listed + n_stored_hits;
  for (const RayBlock &block :
       Span<const RayBlock>(blocks.data(), std::size_t(blocks_per_row) * n_block_rows))
    for (const float far : block.far_high)
      n_fragments += far != RayBlock::unused ? 1 : 0;

  FragmentRun run;
  if (n_fragments == 0)
    return run;
  run.reserve(n_fragments);

  // Go along the Z curve in groups of 4 x 4 pixels.
  const int samples = int(plan.scene.projection.samples), group = 4 * samples;
  const auto n_groups = std::uint32_t((tile.x1 - tile.x0) / group * ((tile.y1 - tile.y0) / group));
  for (std::uint32_t g = 0; g < n_groups; ++g)
  {
    const auto [group_x, group_y] = morton_pixel(g);
    const int x0 = tile.x0 + int(group_x) * group, y0 = tile.y0 + int(group_y) * group;
    if (intersection({x0, y0, x0 + group, y0 + group}, used).empty())
      continue;

    std::uint32_t key = ray_key(x0, y0, samples);
    if (samples == 1)
      for (unsigned int lane = 0; lane < max_lanes; ++lane)
        emit({&block(x0, y0), lane}, key++, run);
    else
      for (unsigned int pixel = 0; pixel < 16; ++pixel)
        for (int sample = 0; sample < samples * samples; ++sample, ++key)
        {
          const int x = x0 + int(RayBlock::x_of(pixel)) * samples + sample % samples;
          const int y = y0 + int(RayBlock::y_of(pixel)) * samples + sample / samples;
          if (x >= used.x0 && x < used.x1 && y >= used.y0 && y < used.y1)
            emit(slot(x, y), key, run);
        }
  }

  if (run.size() < run.capacity() / 4 * 3)
    run.shrink_to_fit();
  return run;
}
} // namespace dealii_raycast::detail
