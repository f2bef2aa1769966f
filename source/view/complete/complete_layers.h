#pragma once

#include "view/complete/completed_view.h"

namespace dealii_raycast::detail
{
/// Completes the layers and the glyphs' styles of a view that has its warp and its domain size, and
/// gives it their colourings. Surfaces of a @p flat mesh are unlit by default. @p key names the
/// view in a series. Collective.
void complete_layers(CompletedView &completed, bool flat, const std::string &key, Survey &survey,
                     SteadyValues &steady);
} // namespace dealii_raycast::detail
