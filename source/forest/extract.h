#pragma once

#include "forest/cull.h"
#include "forest/workload.h"

namespace dealii_raycast::detail
{
/// Read the elements of the visible cells, and group them into clusters that are small enough to be
/// balanced. The boxes are released. Collective, with small reductions only.
Workload extract(PhaseContext &context, CellSource &source, VisibleCells visible);
} // namespace dealii_raycast::detail
