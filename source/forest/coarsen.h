#pragma once

#include "forest/workload.h"
#include "parallel/frame.h"

namespace dealii_raycast::detail
{
/// Cycles of coarsening, aggregation, repartition and transfer, up to the workload's count or until
/// too few clusters are left to be balanced. Then the fragments of a rank's clusters are merged.
/// Collective.
void coarsen(Frame &frame, Workload &work);
} // namespace dealii_raycast::detail
