#pragma once

#include "composite/footprints.h"
#include "composite/phase_context.h"
#include "forest/workload.h"

namespace dealii_raycast::detail
{
/// Cut the forest into blocks by a traversal of its partition markers, and agree on their bounds in
/// one reduction. Without a forest each rank is a block. Collective.
Footprints find_footprints(const PhaseContext &context, const Workload &work);
} // namespace dealii_raycast::detail
