#include "trace/glyphs/glyph_tracer.h"

#include "trace/glyphs/solids.h"
#include "trace/packet/shaded_hit.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

namespace dealii_raycast::detail
{
namespace
{
/// The side of a square in pixels. Its hits stay in the cache.
constexpr int square_pixels = 32;

/// The slack of a hit, as a share of the domain. It lets a glyph that a clip cuts lie on the cut.
constexpr double slack_share = 1e-6;

struct SolidIndex
{
  std::uint32_t set, index; ///< The balls of a set count first.
};

bool load(Solid &solid, const GlyphSet &set, std::size_t index)
{
  return index < set.balls.size() ? solid.load(set.balls[index])
                                  : solid.load(set.rods[index - set.balls.size()]);
}

Rgb color_of(const GlyphSet &set, double value)
{
  if (!set.table)
    return set.color;
  return std::isfinite(value) ? set.table->at(value).color : set.table->nan_color;
}

/// The nearest hits in one square of the image.
class Square
{
public:
  Square(const ViewPlan &plan, const Glyphs &glyphs, const Rect &rect)
      : plan(plan), glyphs(glyphs), rect(rect), depths(rect.area(), infinity),
        places(rect.area(), none), is_met(glyphs.size())
  {
  }

  void trace(const Solid &solid, std::uint32_t set)
  {
    const Rect wanted = intersection(solid.rays(), rect);
    for (int row = wanted.y0; row < wanted.y1; ++row)
    {
      const Rect part = intersection(solid.rays_in_row(row), wanted);
      for (int column = part.x0; column < part.x1; ++column)
      {
        const std::size_t ray = index_of(column, row);
        if (solid.least_depth() > depths[ray] && is_met[set] != 0)
          continue;
        if (const std::optional<GlyphHit> hit = solid.hit(plan.ray(column, row)))
          offer(ray, {*hit, set, column, row});
      }
    }
  }

  FragmentRun finish(Rect &rays) const
  {
    // The keys of a square have no gaps.
    const unsigned int samples = plan.scene.projection.samples;
    const std::uint32_t first_key = ray_key(rect.x0, rect.y0, samples);
    std::vector<std::uint32_t> by_key(hits.empty() ? 0 : places.size(), none);
    for (std::uint32_t i = 0; i < hits.size(); ++i)
      by_key[ray_key(hits[i].column, hits[i].row, samples) - first_key] = i;

    const std::vector<ShadedHit> shaded = shade();
    FragmentRun run;
    run.reserve(hits.size());
    for (std::uint32_t key = 0; key < by_key.size(); ++key)
      if (const std::uint32_t i = by_key[key]; i != none)
      {
        const Hit &hit = hits[i];
        Fragment &fragment = run.emplace_back();
        fragment.near = fragment.far = hit.depth;
        fragment.optics = {{0, 0, 0}, shaded[i].color};
        fragment.ray = first_key + key;
        fragment.set_slack(float(slack_share * plan.scene.domain_size));
        fragment.tag = Fragment::is_hit | (max_surfaces + hit.set) << Fragment::surface_shift;
        rays = hull(rays, {hit.column, hit.row, hit.column + 1, hit.row + 1});
      }
    return run;
  }

  const std::vector<std::uint64_t> &sets_met() const { return is_met; }

private:
  struct Hit : GlyphHit
  {
    std::uint32_t set;
    int column, row;
  };
  static constexpr std::uint32_t none = ~0U;

  std::size_t index_of(int column, int row) const
  {
    return std::size_t(row - rect.y0) * (rect.x1 - rect.x0) + (column - rect.x0);
  }

  void offer(std::size_t ray, const Hit &hit)
  {
    is_met[hit.set] = 1;
    if (hit.depth > depths[ray])
      return;
    if (places[ray] == none)
    {
      places[ray] = hits.size();
      hits.push_back(hit);
    }
    // Sets come in their order. Within one, a tie is settled as the composite does between ranks.
    else if (Hit &old = hits[places[ray]];
             hit.depth < old.depth || hit.set != old.set ||
             color_of(glyphs[hit.set], hit.value) < color_of(glyphs[old.set], old.value))
      old = hit;
    depths[ray] = hit.depth;
  }

  std::vector<ShadedHit> shade() const
  {
    const auto to_floats = [](const Vec3 &v) {
      return std::array{float(v.x), float(v.y), float(v.z)};
    };
    std::vector<ShadedHit> shaded;
    shaded.reserve(hits.size());
    for (const Hit &hit : hits)
    {
      const auto [r, g, b] = color_of(glyphs[hit.set], hit.value);
      const Vec3 direction = plan.ray(hit.column, hit.row).direction;
      const double size = norm(hit.normal);
      shaded.push_back({to_floats({r, g, b}), to_floats(direction),
                        to_floats(std::isnormal(size) ? (1 / size) * hit.normal : Vec3()),
                        glyphs[hit.set].lit});
    }
    light_hits(plan, shaded);
    return shaded;
  }

  const ViewPlan &plan;
  const Glyphs &glyphs;
  Rect rect;
  std::vector<double> depths;
  std::vector<std::uint32_t> places; ///< For each ray, in `hits`.
  std::vector<Hit> hits;
  std::vector<std::uint64_t> is_met;
};
} // namespace

GlyphImage trace_glyphs(const Scene &scene, const Glyphs &glyphs, const Tasks &tasks)
{
  const ViewPlan plan(scene);
  const Rect all = scene.projection.all_rays();
  const int side = square_pixels * int(scene.projection.samples),
            n_columns = (all.x1 + side - 1) / side;

  std::vector<std::vector<SolidIndex>> lists(std::size_t(n_columns) * ((all.y1 + side - 1) / side));
  Solid solid(plan);
  for (std::uint32_t s = 0; s < glyphs.size(); ++s)
    for (std::uint32_t i = 0; i < glyphs[s].balls.size() + glyphs[s].rods.size(); ++i)
      if (load(solid, glyphs[s], i))
        for (int y = solid.rays().y0 / side; y * side < solid.rays().y1; ++y)
          for (int x = solid.rays().x0 / side; x * side < solid.rays().x1; ++x)
            lists[std::size_t(y) * n_columns + x].push_back({s, i});

  // By their place along the Z curve.
  std::map<std::uint32_t, Rect> in_use;
  for (int i = 0; i < int(lists.size()); ++i)
    if (const int x = i % n_columns, y = i / n_columns; !lists[i].empty())
      in_use[morton_index(x, y)] = {x * side, y * side, (x + 1) * side, (y + 1) * side};
  const std::vector<std::pair<std::uint32_t, Rect>> squares(in_use.begin(), in_use.end());

  GlyphImage image{
      std::vector<FragmentRun>(squares.size()), {}, std::vector<std::uint64_t>(glyphs.size())};
  std::mutex mutex;
  tasks.for_each(squares.size(),
                 [&](std::size_t job)
                 {
                   const Rect &rect = squares[job].second;
                   Square square(plan, glyphs, rect);
                   Solid own(plan);
                   for (const auto [set, index] :
                        lists[std::size_t(rect.y0 / side) * n_columns + rect.x0 / side])
                     if (load(own, glyphs[set], index))
                       square.trace(own, set);
                   Rect rays;
                   image.runs[job] = square.finish(rays);

                   const std::lock_guard lock(mutex);
                   image.rays = hull(image.rays, rays);
                   for (std::size_t s = 0; s < glyphs.size(); ++s)
                     image.is_met[s] |= square.sets_met()[s];
                 });
  image.runs.erase(std::remove_if(image.runs.begin(), image.runs.end(),
                                  [](const FragmentRun &run) { return run.empty(); }),
                   image.runs.end());
  return image;
}
} // namespace dealii_raycast::detail
