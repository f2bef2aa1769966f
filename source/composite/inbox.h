#pragma once

#include "composite/routes.h"

namespace dealii_raycast::detail
{
/// What a writer has received. The runs of a few senders with consecutive ranks, whose segments
/// often touch, are merged as soon as the last of them arrives. Since these groups are fixed
/// beforehand, the order of arrival does not change even the rounding of a picture.
class Inbox
{
public:
  /// @p routes must outlive this object.
  explicit Inbox(const std::vector<Route> &routes);

  void deliver(std::size_t route, std::vector<FragmentRun> pieces);

  /// All that has come for a view.
  std::vector<FragmentRun> take(std::size_t view);

private:
  /// The routes [begin, end).
  struct Group
  {
    std::size_t begin = 0, end = 0, n_missing = 0;
    bool only_one_of_view = false;
  };

  std::vector<FragmentRun> take_routes(std::size_t begin, std::size_t end);

  const std::vector<Route> &routes;
  std::vector<std::vector<FragmentRun>> runs; ///< For each route.
  std::vector<Group> groups;
};
} // namespace dealii_raycast::detail
