#pragma once

#include "composite/phase_context.h"
#include "forest/workload.h"

namespace dealii_raycast::detail
{
/// Build the visualization forest and balance the clusters over the ranks, as far as the settings
/// ask for it or it pays. Collective.
void repartition(PhaseContext &context, Workload &work);
} // namespace dealii_raycast::detail
