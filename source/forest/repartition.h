#pragma once

#include "forest/workload.h"
#include "parallel/frame.h"

namespace dealii_raycast::detail
{
/// Build the visualization forest and balance the clusters over the ranks, as far as the settings
/// ask for it or it pays. Collective.
void repartition(Frame &frame, Workload &work);
} // namespace dealii_raycast::detail
