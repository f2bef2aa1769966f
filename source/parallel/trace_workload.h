#pragma once

#include "forest/workload.h"
#include "parallel/frame.h"

namespace dealii_raycast::detail
{
/// Turn the elements into fragments, and free them. If coarsening cycles follow, each cluster keeps
/// its own fragments. Collective, but only to agree on errors and to count.
void trace(Frame &frame, Workload &work);
} // namespace dealii_raycast::detail
