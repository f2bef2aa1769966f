#pragma once

#include "view/complete/camera_fit.h"
#include "view/complete/completed_view.h"

namespace dealii_raycast::detail
{
/// Gives the layers of a view of graphs their colours, a legend and axes. If the camera is fitted,
/// it stretches the values so that the graphs fill the picture. Sets the target's box and warp.
/// Collective.
void complete_graphs(CompletedView &completed, FitTarget &target, Survey &survey,
                     SteadyValues &steady);
} // namespace dealii_raycast::detail
