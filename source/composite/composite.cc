#include "composite/composite.h"

#include "base/error.h"
#include "composite/shade_tile.h"

#include <exception>

namespace dealii_raycast::detail
{
namespace
{
/// Run @p work unless there is a fault already, and keep what it throws for later.
template <typename Work>
void attempt(std::exception_ptr &fault, const Work &work)
{
  try
  {
    if (!fault)
      work();
  }
  catch (...)
  {
    fault = std::current_exception();
  }
}

void fill_outboxes(const PhaseContext &context, const Tiling &tiling, const Routes &routes,
                   std::size_t view, const Slices &slices, std::vector<Outbox> &outboxes)
{
  std::map<std::uint64_t, std::size_t> routes_by_key;
  for (std::size_t i = first_route(routes.to, view); i < first_route(routes.to, view + 1); ++i)
    routes_by_key[tiling.keys(view, routes.to[i].rank).begin] = i;
  std::vector<KeyRange> ranges;
  ranges.reserve(routes_by_key.size());
  for (const auto &[key, route] : routes_by_key)
    ranges.push_back(tiling.keys(view, routes.to[route].rank));
  const std::vector<Slices> parts = split(slices, ranges);

  std::size_t n_placed = n_fragments(split(slices, {tiling.keys(view, context.team.rank())})[0]);
  for (const Slices &part : parts)
    n_placed += n_fragments(part);
  if (n_placed != n_fragments(slices))
    throw Error("View " + std::to_string(view) +
                " has segments outside the bounds of their cells. Check that the mapping does not "
                "change during the call; otherwise this is a fault in dealii-raycast.");

  context.tasks.for_each(parts.size(),
                         [&](std::size_t i)
                         {
                           outboxes[routes_by_key.at(ranges[i].begin)] =
                               Outbox(parts[i], context.limits.fragments_per_message);
                         });
}

/// What stays on this rank, without a copy. Runs that stay as a whole are moved out of @p runs.
Inbox keep(std::vector<FragmentRun> &runs, const KeyRange &own)
{
  Inbox inbox;
  for (FragmentRun &run : runs)
    if (const Span<const Fragment> part = within(run, own); part.size() == run.size())
      inbox.add(std::move(run));
    else
      inbox.lend(part);
  return inbox;
}
} // namespace

Compositor::Compositor(PhaseContext &context) : context(context)
{
  PhaseCounts &counts = context.log.begin("composite");
  context.team.together(
      [&] { exchange.emplace(context.team, context.limits.fragments_per_message, counts); });
}

std::vector<DistributedImage> Compositor::run(std::vector<std::vector<FragmentRun>> runs,
                                              const Footprints &footprints,
                                              const std::vector<Backdrop> &backdrops)
{
  const Team &team = context.team;
  const Tiling tiling(context.scenes, footprints, team.size(), context.settings.n_writers);
  const Routes routes = find_routes(footprints, tiling, context.n_views(), team.rank());
  context.statistics.n_writers = tiling.n_writers();

  // Other ranks now count on this one's messages, so a fault must wait for the end.
  std::exception_ptr fault;
  std::vector<Outbox> outboxes(routes.to.size());
  for (std::size_t view = 0; view < runs.size(); ++view)
    attempt(fault,
            [&] { fill_outboxes(context, tiling, routes, view, slices_of(runs[view]), outboxes); });
  exchange->start(routes, outboxes);

  std::vector<DistributedImage> images;
  for (std::size_t view = 0; view < runs.size(); ++view)
    attempt(fault,
            [&]
            {
              Inbox inbox = keep(runs[view], tiling.keys(view, team.rank()));
              images.push_back(
                  shade(view, tiling.tiles(view, team.rank()), inbox, backdrops[view]));
            });
  exchange->finish();
  context.log.stop();

  team.together(
      [&]
      {
        if (fault)
          std::rethrow_exception(fault);
      });
  return images;
}

DistributedImage Compositor::shade(std::size_t view, Span<const Tile> tiles, Inbox &inbox,
                                   const Backdrop &backdrop)
{
  const Projection &projection = context.scenes[view].projection;
  DistributedImage image{projection.width, projection.height, backdrop.transparent,
                         std::vector<ImageTile>(tiles.size())};

  // A few tiles at a time: enough to keep the threads busy.
  const std::size_t batch = 8 * context.tasks.n_threads() - 7;
  for (std::size_t first = 0; first < tiles.size(); first += batch)
  {
    std::vector<Slices> parts;
    for (const Tile &tile : tiles.subspan(first, std::min(batch, tiles.size() - first)))
    {
      exchange->receive(view, tile.keys.end, inbox);
      parts.push_back(inbox.take_before(tile.keys.end));
      context.log.counts().segments += n_fragments(parts.back());
    }
    context.tasks.for_each(parts.size(),
                           [&](std::size_t i) {
                             image.tiles[first + i] = shade_tile(tiles[first + i].pixels, parts[i],
                                                                 projection, backdrop);
                           });
    inbox.free_taken();
  }
  return image;
}
} // namespace dealii_raycast::detail
