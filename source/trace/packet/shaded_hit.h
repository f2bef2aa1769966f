#pragma once

#include "base/span.h"
#include "trace/patch/view_plan.h"

#include <array>

namespace dealii_raycast::detail
{
/// A hit that scalar code has found, in camera coordinates.
struct ShadedHit
{
  std::array<float, 3> color, direction;
  std::array<float, 3> normal; ///< A unit vector to either side, or zero to face the eye.
  bool lit;
};

/// Changes the colours of those that are lit, with the vector code that lights surfaces.
void light_hits(const ViewPlan &plan, Span<ShadedHit> hits);
} // namespace dealii_raycast::detail
