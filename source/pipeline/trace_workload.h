#pragma once

#include "composite/phase_context.h"
#include "forest/workload.h"
#include "trace/trace_counts.h"

namespace dealii_raycast::detail
{
/// Turn the elements into fragments, and free them. If coarsening cycles follow, each cluster keeps
/// its own fragments. Collective, but only to agree on errors and to count. Returns the marks of
/// each view, over all ranks.
std::vector<LayerMarks> trace(PhaseContext &context, Workload &work);
} // namespace dealii_raycast::detail
