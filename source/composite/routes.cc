#include "composite/routes.h"

#include <set>

namespace dealii_raycast::detail
{
namespace
{
std::set<unsigned int> receivers(const Footprints &footprints, const Tiling &tiling,
                                 std::size_t view, unsigned int sender)
{
  std::set<unsigned int> writers;
  for (std::size_t block = 0; block < footprints.owners.size(); ++block)
    if (const auto [first, last] = footprints.owners[block];
        first <= sender && sender <= last && footprints.takes_part[sender])
      tiling.for_each_writer(view, footprints.rays(view)[block],
                             [&](unsigned int writer) { writers.insert(writer); });
  return writers;
}

std::set<unsigned int> senders(const Footprints &footprints, const Tiling &tiling, std::size_t view,
                               unsigned int writer)
{
  std::set<unsigned int> ranks;
  const Rect around_tiles = tiling.rays(view, writer);
  for (std::size_t block = 0; block < footprints.owners.size() && !around_tiles.empty(); ++block)
  {
    bool meets = false;
    tiling.for_each_writer(view, intersection(footprints.rays(view)[block], around_tiles),
                           [&](unsigned int owner) { meets = meets || owner == writer; });
    const auto [first, last] = footprints.owners[block];
    for (unsigned int rank = first; meets && rank <= last; ++rank)
      if (footprints.takes_part[rank])
        ranks.insert(rank);
  }
  return ranks;
}
} // namespace

std::size_t first_route(const std::vector<Route> &routes, std::size_t view)
{
  return std::partition_point(routes.begin(), routes.end(),
                              [view](const Route &route) { return route.view < view; }) -
         routes.begin();
}

Routes find_routes(const Footprints &footprints, const Tiling &tiling, std::size_t n_views,
                   unsigned int rank)
{
  Routes routes;
  for (unsigned int view = 0; view < n_views; ++view)
  {
    for (const unsigned int writer : receivers(footprints, tiling, view, rank))
      if (writer != rank)
        routes.to.push_back({view, writer});
    for (const unsigned int sender : senders(footprints, tiling, view, rank))
      if (sender != rank)
        routes.from.push_back({view, sender});
  }
  return routes;
}
} // namespace dealii_raycast::detail
