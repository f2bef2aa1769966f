#pragma once

#include "view/complete/camera_fit.h"
#include "view/complete/completed_view.h"

namespace dealii_raycast::detail
{
/// Decides what is automatic in the glyphs of a view that has its camera, and makes this rank's
/// solids. So it does for the layers of a one-dimensional mesh. Collective.
void make_glyphs(CompletedView &completed, const FitTarget &target, Survey &survey,
                 SteadyValues &steady);
} // namespace dealii_raycast::detail
