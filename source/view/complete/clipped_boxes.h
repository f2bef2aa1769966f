#pragma once

#include "input/elements/input_cells.h"

namespace dealii_raycast::detail
{
/// All clips of a view, in the space of its camera.
struct Clips
{
  std::vector<SceneClip> regions;
  std::vector<FieldClip> fields;

  bool empty() const { return regions.empty() && fields.empty(); }
};

/// For each of this rank's cells, a box around what the clips leave of it. A cell that they cut is
/// halved until its pieces are smaller than @p resolution. Does not communicate.
LargeVector<Box> clipped_boxes(InputCells &source, const Warp &warp, const Clips &clips,
                               double resolution);
} // namespace dealii_raycast::detail
