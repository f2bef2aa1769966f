#pragma once

#include "composite/phase_context.h"
#include "forest/workload.h"

namespace dealii_raycast::detail
{
/// Cycles of coarsening, aggregation, repartition and transfer, up to the workload's count or until
/// too few clusters are left to be balanced. Then the fragments of a rank's clusters are merged.
/// Collective.
void coarsen(PhaseContext &context, Workload &work);
} // namespace dealii_raycast::detail
