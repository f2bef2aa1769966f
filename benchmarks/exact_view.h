#pragma once

#include "support/reference/scene.h"
#include "view/complete/completed_view.h"

namespace dealii_raycast::benchmark
{
/// A view in the terms of the reference renderer, whose scenes have one ray in each pixel.
struct ExactView
{
  reference::Scene scene;
  unsigned int rays_per_pixel_side = 1;
};

/// The view must draw the first field alone, with no warp and no optics of the user's, and its
/// clips must be planes. Lines are left out.
ExactView exact_view(const detail::CompletedView &completed);
} // namespace dealii_raycast::benchmark
