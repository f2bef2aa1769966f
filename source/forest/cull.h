#pragma once

#include "composite/phase_context.h"
#include "forest/cell_boxes.h"
#include "forest/forest.h"

namespace dealii_raycast::detail
{
/// The local cells that a ray of some view can meet.
struct VisibleCells
{
  LargeVector<std::uint32_t> cells; ///< In increasing order.
  LargeVector<float> n_rays;        ///< For each, about the rays through its box in all views.

  std::unique_ptr<const Forest> forest; ///< The host's, or null.
  std::unique_ptr<CellBoxes> boxes;     ///< Of all local cells.
};

/// One top-down traversal for all views. Collective, but only to agree on errors and to count.
VisibleCells cull(PhaseContext &context, CellSource &source);
} // namespace dealii_raycast::detail
