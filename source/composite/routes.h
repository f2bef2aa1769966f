#pragma once

#include "composite/tiling.h"

namespace dealii_raycast::detail
{
/// The other end of the fragments of one view that go from one rank to another.
struct Route
{
  unsigned int view = 0, rank = 0;
};

/// Both lists are sorted by view and then by rank, and leave this rank out. A sender serves each of
/// its routes, also if it has nothing to send.
struct Routes
{
  std::vector<Route> to, from;
};

/// The index of the first route for this view or a later one.
std::size_t first_route(const std::vector<Route> &routes, std::size_t view);

/// An owner of a block sends to a writer if the block's footprint meets one of its tiles. Both ends
/// find that by themselves, without a message.
Routes find_routes(const Footprints &footprints, const Tiling &tiling, std::size_t n_views,
                   unsigned int rank);
} // namespace dealii_raycast::detail
