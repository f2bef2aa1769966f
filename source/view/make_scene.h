#pragma once

#include "input/field_request.h"
#include "scene/scene.h"
#include "view/complete/completed_view.h"

namespace dealii_raycast::detail
{
/// The last of a view's three steps. It decides nothing, and only restates the view in the plain
/// types of the tracer, with slots for names. The scene calls the view's media and materials, so
/// the view must outlive it. Does not communicate.
Scene make_scene(const CompletedView &completed, const FieldRequest &request);
} // namespace dealii_raycast::detail
