#pragma once

#include "api/survey.h"
#include "api/value_range.h"
#include "scene/scene.h"

#include <dealii_raycast/render_view.h>

#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// How one layer shows a field.
struct Coloring
{
  std::string field;
  ValueRange range;
  ColorTable table;
};

/// Gives @p scene, which has its warp, the volumes and surfaces of a checked view. Surfaces of a
/// @p flat mesh are unlit by default. @p key names the view in a series. Returns the colourings in
/// the order of their layers. Collective.
std::vector<Coloring> add_layers(const RenderView &view, bool flat, const std::string &key,
                                 Survey &survey, Scene &scene);
} // namespace dealii_raycast::detail
