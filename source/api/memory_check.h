#pragma once

#include "comm/team.h"
#include "view/check/check_view.h"

#include <optional>
#include <vector>

namespace dealii_raycast::detail
{
/// Refuses pictures whose pixels alone would not fit into their writers' memory, before any time is
/// spent on them. Collective.
void check_memory(const std::vector<CheckedView> &views, std::optional<unsigned int> most_writers,
                  const Team &team);
} // namespace dealii_raycast::detail
