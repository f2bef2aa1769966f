#include "composite/composite.h"

#include "base/error.h"
#include "composite/inbox.h"
#include "composite/shade_tile.h"

#include <iterator>

namespace dealii_raycast::detail
{
namespace
{
/// Merge what each writer of a view is to get into one run, and free the runs that go as a whole.
/// What stays on this rank is not copied.
void pack(const Frame &frame, const Tiling &tiling, const Routes &routes, std::size_t view,
          std::vector<FragmentRun> &runs, std::vector<FragmentRun> &outgoing)
{
  const std::size_t first = first_route(routes.to, view), end = first_route(routes.to, view + 1);
  std::vector<KeyRange> ranges;
  for (std::size_t route = first; route < end; ++route)
    ranges.push_back(tiling.keys(view, routes.to[route].rank));
  const KeyRange own = tiling.keys(view, frame.team.rank());

  const Slices all = slices_of(runs);
  const std::vector<Slices> parts = split(all, ranges);
  std::size_t n_placed = n_fragments(split(all, {own})[0]);
  for (const Slices &part : parts)
    n_placed += n_fragments(part);
  if (n_placed != n_fragments(all))
    throw Error("View " + std::to_string(view) +
                " has segments outside the bounds of their cells. Check that the mapping does not "
                "change during the call; otherwise this is a fault in dealii-raycast.");

  frame.tasks.for_each(parts.size(), [&](std::size_t i) { outgoing[first + i] = merge(parts[i]); });
  for (FragmentRun &run : runs)
    if (!run.empty() && (run.back().ray < own.begin || run.front().ray >= own.end))
      run = FragmentRun();
}

DistributedImage shade(const Frame &frame, const Tiling &tiling, std::size_t view,
                       const std::vector<FragmentRun> &runs, const Backdrop &backdrop,
                       PhaseCounts &counts)
{
  const Projection &projection = frame.scenes[view].projection;
  const Span<const Tile> tiles = tiling.tiles(view, frame.team.rank());
  std::vector<KeyRange> ranges;
  for (const Tile &tile : tiles)
    ranges.push_back(tile.keys);
  const std::vector<Slices> parts = split(slices_of(runs), ranges);
  for (const Slices &part : parts)
    counts.segments += n_fragments(part);

  DistributedImage image{projection.width, projection.height, backdrop.transparent,
                         std::vector<ImageTile>(tiles.size())};
  frame.tasks.for_each(
      tiles.size(), [&](std::size_t i)
      { image.tiles[i] = shade_tile(tiles[i].pixels, parts[i], projection, backdrop); });
  return image;
}
} // namespace

Compositor::Compositor(Frame &frame) : frame(frame)
{
  frame.log.begin("composite");
  frame.team.together([&] { exchange.emplace(frame.team, frame.limits.fragments_per_message); });
}

std::vector<DistributedImage> Compositor::run(std::vector<std::vector<FragmentRun>> runs,
                                              const Footprints &footprints,
                                              const std::vector<Backdrop> &backdrops)
{
  const Team &team = frame.team;
  const Tiling tiling(frame.scenes, footprints, frame.statistics.segments_per_cycle.back(),
                      team.size(), frame.settings.n_writers);
  const Routes routes = find_routes(footprints, tiling, frame.n_views(), team.rank());
  frame.statistics.n_writers = tiling.n_writers();

  // Other ranks now count on this one's messages, so a fault must wait for the end.
  std::exception_ptr fault;
  std::vector<FragmentRun> outgoing(routes.to.size());
  for (std::size_t view = 0; view < runs.size(); ++view)
    attempt(fault, [&] { pack(frame, tiling, routes, view, runs[view], outgoing); });

  Inbox inbox(routes.from);
  exchange->run(
      routes, outgoing,
      [&](std::size_t route, std::vector<FragmentRun> pieces)
      { inbox.deliver(route, std::move(pieces)); },
      fault, frame.log.counts());
  outgoing.clear();

  std::vector<DistributedImage> images;
  team.together(
      [&]
      {
        if (fault)
          std::rethrow_exception(fault);
        for (std::size_t view = 0; view < runs.size(); ++view)
        {
          std::vector<FragmentRun> all = inbox.take(view);
          std::move(runs[view].begin(), runs[view].end(), std::back_inserter(all));
          images.push_back(shade(frame, tiling, view, all, backdrops[view], frame.log.counts()));
        }
        frame.log.stop();
      });
  return images;
}
} // namespace dealii_raycast::detail
