#pragma once

#include "view/check/check_view.h"
#include "view/complete/completed_view.h"

namespace dealii_raycast::detail
{
/// The second of a view's three steps, and the only one that communicates. It decides all that is
/// automatic from what @p survey measures, passed through @p steady. Collective, and throws an
/// Error that names the view on all ranks alike.
CompletedView complete_view(CheckedView checked, Survey &survey, SteadyValues &steady);
} // namespace dealii_raycast::detail
