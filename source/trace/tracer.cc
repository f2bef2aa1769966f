#include "trace/tracer.h"

#include "geometry/footprint.h"
#include "trace/element_tracer.h"
#include "trace/schedule.h"

#include <mutex>
#include <numeric>

namespace dealii_raycast::detail
{
namespace
{
/// Elements come in the order of their depth, not of their memory. Unless this is inlined, GCC
/// takes it for a function without effect.
[[gnu::always_inline]] inline void
prefetch(const ElementSet &elements, const LargeVector<ScheduledElement> &list, std::size_t i)
{
  // An element's offset is needed to fetch its numbers, and so is asked for earlier. The processor
  // fetches the rest of a long element by itself.
  constexpr std::size_t offsets_ahead = 4, numbers_ahead = 2, per_cache_line = 8,
                        most_numbers = 128;
  if (i + offsets_ahead >= list.size())
    return;
  __builtin_prefetch(&elements.offsets[list[i + offsets_ahead].index]);
  const std::size_t index = list[i + numbers_ahead].index, first = elements.offsets[index];
  const std::size_t last = std::min(elements.offsets[index + 1], first + most_numbers);
  for (std::size_t at = first; at < last; at += per_cache_line)
    __builtin_prefetch(&elements.numbers[at]);
  __builtin_prefetch(&elements.numbers[last - 1]);
}

/// In nanoseconds on one core. Only the rough size matters: see WorkEstimate.
struct Price
{
  double per_element, per_ray;

  void operator+=(const Price &more)
  {
    per_element += more.per_element;
    per_ray += more.per_ray;
  }
};

constexpr Price affine_chords{200, 1}, curved_chords{2000, 20};
constexpr double per_surface = 50;

/// @p n_terms is the size of the field's net.
Price price_of(const SceneVolume &volume, double n_terms, Scheme scheme)
{
  constexpr Price user_medium{0, 300};
  constexpr double trilinear_terms = 8, to_prepare_a_term = 20;
  constexpr double trilinear_step = 2, other_step = 7, to_march = 40, to_march_a_term = 2;
  if (volume.medium)
    return user_medium;
  const double to_prepare = to_prepare_a_term * (n_terms - trilinear_terms);
  if (volume.lit || scheme != Scheme::error_controlled)
    return {to_prepare, to_march + to_march_a_term * n_terms};
  return {to_prepare, n_terms > trilinear_terms ? other_step : trilinear_step};
}
} // namespace

struct Tracer::Implementation
{
  Implementation(const Scene &scene, const GlyphDepths *glyphs) : plan(scene, glyphs) {}

  /// Each thread borrows a tracer for a tile, so that their memory serves all tiles and calls.
  std::unique_ptr<ElementTracer> borrow()
  {
    const std::lock_guard<std::mutex> lock(mutex);
    if (idle.empty())
      return std::make_unique<ElementTracer>(plan);
    std::unique_ptr<ElementTracer> tracer = std::move(idle.back());
    idle.pop_back();
    return tracer;
  }

  void give_back(std::unique_ptr<ElementTracer> tracer)
  {
    const std::lock_guard<std::mutex> lock(mutex);
    idle.push_back(std::move(tracer));
  }

  const ViewPlan plan;
  std::mutex mutex;
  std::vector<std::unique_ptr<ElementTracer>> idle;
};

Tracer::Tracer(const Scene &scene, const GlyphDepths *glyphs)
    : implementation(std::make_unique<Implementation>(scene, glyphs))
{
}
Tracer::Tracer(Tracer &&) noexcept = default;
Tracer::~Tracer() = default;

WorkEstimate Tracer::estimate(const Element &element) const
{
  const ViewPlan &plan = implementation->plan;
  thread_local Patch patch;
  if (!patch.load(element, plan))
    return {};
  const double n_rays = expected_rays(patch.shape, plan.scene.projection);
  if (n_rays == 0)
    return {};

  Price price = patch.shape.affine ? affine_chords : curved_chords;
  for (const unsigned int v : patch.volumes)
    price += price_of(plan.scene.volumes[v], double(patch.volume_fields[v].net.c.size()),
                      plan.scene.scheme);
  price.per_ray += per_surface * double(patch.surfaces.size());
  return {n_rays, price.per_element + price.per_ray * n_rays};
}

TraceResult Tracer::trace(const ElementSet &elements, std::size_t begin, std::size_t end,
                          const Tasks &tasks) const
{
  TraceResult result;
  std::vector<TraceTile> tiles =
      make_tiles(elements, begin, end, implementation->plan, tasks, result.counts.layers);

  // The longest jobs go first, so that the threads finish together.
  std::vector<std::size_t> order(tiles.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&tiles](std::size_t a, std::size_t b) { return tiles[a].work > tiles[b].work; });

  result.runs.resize(tiles.size());
  std::vector<TraceCounts> counts(tiles.size());
  tasks.for_each(tiles.size(),
                 [&](std::size_t job)
                 {
                   TraceTile tile = std::move(tiles[order[job]]);
                   sort_front_to_back(tile.elements);

                   std::unique_ptr<ElementTracer> tracer = implementation->borrow();
                   tracer->begin_tile(tile.rect, tile.used);
                   for (std::size_t i = 0; i < tile.elements.size(); ++i)
                   {
                     prefetch(elements, tile.elements, i);
                     tracer->trace(elements[tile.elements[i].index], tile.elements[i].rays());
                   }
                   result.runs[order[job]] = tracer->finish_tile();
                   counts[job] = tracer->counts();
                   implementation->give_back(std::move(tracer));
                 });

  result.counts = std::accumulate(counts.begin(), counts.end(), result.counts);
  result.runs.erase(std::remove_if(result.runs.begin(), result.runs.end(),
                                   [](const FragmentRun &run) { return run.empty(); }),
                    result.runs.end());
  return result;
}
} // namespace dealii_raycast::detail
