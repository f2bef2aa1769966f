#pragma once

#include "base/digest.h"
#include "comm/team.h"

#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// Something that must be the same on all ranks.
struct Shared
{
  std::string name; ///< Completes "The ranks differ in ".
  Digest digest;
};

/// Throws an Error on all ranks that names the first of @p items in which they differ. All ranks
/// pass the same number of items. Collective.
void check_agreement(const Team &team, const std::vector<Shared> &items);
} // namespace dealii_raycast::detail
