#include "trace/schedule.h"

#include "geometry/footprint.h"
#include "trace/packet/canvas.h"
#include "trace/patch/patch.h"

#include <map>

namespace dealii_raycast::detail
{
namespace
{
/// An integer with the order of the floats.
std::uint32_t order_of(float distance)
{
  std::uint32_t bits = 0;
  std::memcpy(&bits, &distance, sizeof bits);
  return bits >> 31 != 0 ? ~bits : bits | 1U << 31;
}

LargeVector<ScheduledElement> find_visible(const ElementSet &elements, std::size_t begin,
                                           std::size_t end, const ViewPlan &plan,
                                           LayerMarks &result)
{
  LayerMarks marks;
  const Projection &projection = plan.scene.projection;
  LargeVector<ScheduledElement> visible;
  visible.reserve(end - begin);
  Patch patch;
  for (std::size_t i = begin; i < end; ++i)
  {
    const bool has_values = patch.load_fields(elements[i], plan);
    marks.has_values |= patch.layers(plan.scene);
    if (!has_values || !patch.load_shape(elements[i], plan))
      continue;
    const Vec3 center = patch.shape.center();
    const double distance = projection.perspective ? norm(center) : center.z;
    const Rect rays = footprint(patch.shape, projection, tracing_margin);
    if (rays.empty() || !std::isfinite(center.x + center.y + center.z))
      continue;
    marks.may_show |= patch.layers(plan.scene);
    visible.push_back({static_cast<std::uint32_t>(i),
                       order_of(float(distance)),
                       {std::uint16_t(rays.x0), std::uint16_t(rays.y0), std::uint16_t(rays.x1 - 1),
                        std::uint16_t(rays.y1 - 1)}});
  }
  result = marks;
  return visible;
}

/// Small tiles stay in the cache and balance threads. Large ones cut fewer elements in two.
int tile_side(double mean_width, const Projection &projection, unsigned int n_threads)
{
  const int wanted = mean_width < 24 || n_threads > 1 ? Canvas::max_side / 2 : Canvas::max_side;
  int side = 4 * int(projection.samples);
  while (2 * side <= wanted)
    side *= 2;
  return side;
}
} // namespace

std::vector<TraceTile> make_tiles(const ElementSet &elements, std::size_t begin, std::size_t end,
                                  const ViewPlan &plan, const Tasks &tasks, LayerMarks &marks)
{
  constexpr std::size_t chunk = 4096;
  std::vector<LargeVector<ScheduledElement>> visible((end - begin + chunk - 1) / chunk);
  std::vector<LayerMarks> found(visible.size());
  tasks.for_each(visible.size(),
                 [&](std::size_t i)
                 {
                   const std::size_t first = begin + i * chunk;
                   visible[i] =
                       find_visible(elements, first, std::min(first + chunk, end), plan, found[i]);
                 });
  for (const LayerMarks &part : found)
    marks = marks | part;

  double n_visible = 0, total_width = 0;
  for (const auto &part : visible)
    for (const ScheduledElement &element : part)
    {
      ++n_visible;
      total_width += element.corners[2] - element.corners[0];
    }
  const int side =
      tile_side(total_width / std::max(n_visible, 1.0), plan.scene.projection, tasks.n_threads());

  std::map<std::uint32_t, TraceTile> tiles;
  TraceTile *tile = nullptr; // Consecutive elements mostly fall into the same tile.
  const auto add = [&](const ScheduledElement &element, const Rect &part)
  {
    tile->used = hull(tile->used, part);
    tile->elements.push_back(element);
    tile->work += 50 + double(part.area());
  };
  for (auto &part : visible)
    for (const ScheduledElement &element : std::exchange(part, {}))
    {
      const Rect rays = element.rays();
      if (tile != nullptr && intersection(rays, tile->rect).area() == rays.area())
      {
        add(element, rays);
        continue;
      }
      for (int y = rays.y0 / side; y * side < rays.y1; ++y)
        for (int x = rays.x0 / side; x * side < rays.x1; ++x)
        {
          tile = &tiles[morton_index(x, y)];
          tile->rect = {x * side, y * side, (x + 1) * side, (y + 1) * side};
          add(element, intersection(rays, tile->rect));
        }
    }

  std::vector<TraceTile> ordered;
  ordered.reserve(tiles.size());
  for (auto &entry : tiles)
    ordered.push_back(std::move(entry.second));
  return ordered;
}

void sort_front_to_back(LargeVector<ScheduledElement> &elements)
{
  if (elements.size() < 256)
  {
    std::stable_sort(elements.begin(), elements.end(),
                     [](const auto &a, const auto &b) { return a.order < b.order; });
    return;
  }

  // A radix sort.
  constexpr unsigned int bits = 11, mask = (1U << bits) - 1;
  LargeVector<ScheduledElement> other(elements.size());
  for (unsigned int shift = 0; shift < 32; shift += bits)
  {
    std::array<std::uint32_t, mask + 1> start{};
    for (const ScheduledElement &element : elements)
      ++start[element.order >> shift & mask];
    std::uint32_t sum = 0;
    for (std::uint32_t &entry : start)
      entry = std::exchange(sum, sum + entry);
    for (const ScheduledElement &element : elements)
      other[start[element.order >> shift & mask]++] = element;
    elements.swap(other);
  }
}
} // namespace dealii_raycast::detail
