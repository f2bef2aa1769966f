#include "composite/inbox.h"

#include <iterator>

namespace dealii_raycast::detail
{
namespace
{
constexpr std::size_t group_size = 4;
} // namespace

Inbox::Inbox(const std::vector<Route> &routes) : routes(routes), runs(routes.size())
{
  for (std::size_t begin = 0; begin < routes.size(); begin = groups.back().end)
  {
    const std::size_t view = routes[begin].view, view_end = first_route(routes, view + 1);
    const std::size_t end = std::min(begin + group_size, view_end);
    groups.push_back(
        {begin, end, end - begin, view_end - first_route(routes, view) == end - begin});
  }
}

void Inbox::deliver(std::size_t route, std::vector<FragmentRun> pieces)
{
  runs[route] = std::move(pieces);
  Group &group = *std::partition_point(groups.begin(), groups.end(),
                                       [route](const Group &g) { return g.end <= route; });

  // A view's only group goes straight into the pixels, which saves a copy.
  if (--group.n_missing > 0 || group.only_one_of_view || group.end == group.begin + 1)
    return;
  FragmentRun merged = merge(slices_of(take_routes(group.begin, group.end)));
  merged.shrink_to_fit();
  runs[group.begin].push_back(std::move(merged));
}

std::vector<FragmentRun> Inbox::take(std::size_t view)
{
  return take_routes(first_route(routes, view), first_route(routes, view + 1));
}

std::vector<FragmentRun> Inbox::take_routes(std::size_t begin, std::size_t end)
{
  std::vector<FragmentRun> taken;
  for (std::size_t route = begin; route < end; ++route)
  {
    std::move(runs[route].begin(), runs[route].end(), std::back_inserter(taken));
    runs[route].clear();
  }
  return taken;
}
} // namespace dealii_raycast::detail
