#pragma once

#include "base/large_vector.h"
#include "comm/team.h"

#include <map>

namespace dealii_raycast::detail
{
/// Numbers by the rank that they go to, or came from. Indices up to 2^53 travel exactly.
using Mail = std::map<unsigned int, LargeVector<double>>;

/// Deliver @p outgoing, and return what others sent. No rank needs to know its senders, and the
/// cost follows the messages, not the size of the team. Collective.
Mail deliver(const Mail &outgoing, const Team &team);
} // namespace dealii_raycast::detail
