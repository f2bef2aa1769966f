#pragma once

#include "api/survey.h"
#include "composite/backdrop.h"
#include "output/annotations.h"
#include "scene/scene.h"

#include <dealii_raycast/render_view.h>

namespace dealii_raycast::detail
{
/// A view with nothing left automatic.
struct BuiltView
{
  Scene scene;
  Backdrop backdrop;
  Annotations annotations;
  Camera camera = Camera::fit();
};

/// @p view comes from checked_view(), and must outlive the scene. With @p held_camera, a fit leaves
/// room for later frames. Collective, and throws on all ranks alike.
BuiltView build_view(const RenderView &view, std::size_t index, bool held_camera, Survey &survey);
} // namespace dealii_raycast::detail
