#pragma once

#include "base/image.h"
#include "composite/backdrop.h"
#include "composite/ray_merger.h"

namespace dealii_raycast::detail
{
/// Finish a tile from all fragments of its rays. Each ray is put in front of the backdrop, and then
/// the rays of a pixel are averaged. Its depth is the least of theirs.
ImageTile shade_tile(const Rect &pixels, const Slices &slices, const Projection &projection,
                     const Backdrop &backdrop);
} // namespace dealii_raycast::detail
