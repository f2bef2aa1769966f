#include "composite/composite.h"

#include "base/error.h"
#include "composite/shade_tile.h"

#include <exception>

namespace dealii_raycast::detail
{
namespace
{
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
  context.log.begin("composite");
}

std::vector<DistributedImage> Compositor::run(std::vector<std::vector<FragmentRun>> runs,
                                              const Footprints &footprints,
                                              const std::vector<Backdrop> &backdrops)
{
  const Team &team = context.team;
  std::optional<Tiling> tiling;
  std::vector<Outbox> outboxes;
  team.together(
      [&]
      {
        tiling.emplace(context.scenes, footprints, team.size(), context.settings.n_writers);
        context.statistics.n_writers = tiling->n_writers();
        const Routes routes = find_routes(footprints, *tiling, context.n_views(), team.rank());
        outboxes.resize(routes.to.size());
        for (std::size_t view = 0; view < runs.size(); ++view)
          fill_outboxes(context, *tiling, routes, view, slices_of(runs[view]), outboxes);
        exchange.emplace(team, routes, outboxes, context.limits.fragments_per_message,
                         context.log.counts());
      });

  // Other ranks now count on this one to take their messages, so a fault must wait for the end.
  exchange->start();
  std::exception_ptr fault;
  std::vector<DistributedImage> images;
  try
  {
    for (std::size_t view = 0; view < runs.size(); ++view)
    {
      Inbox inbox = keep(runs[view], tiling->keys(view, team.rank()));
      images.push_back(shade(view, tiling->tiles(view, team.rank()), inbox, backdrops[view]));
    }
  }
  catch (...)
  {
    fault = std::current_exception();
  }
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
