#pragma once

#include "parameters/parameter_tree.h"
#include "parameters/view_arguments.h"

#include <dealii_raycast/render_view.h>

#include <vector>

namespace dealii_raycast::detail
{
/// The views that @p tree describes by view_schema(). Throws an Error that says where a mistake is.
/// What depends on the mesh and its fields is checked when the views are rendered.
std::vector<RenderView> read_views(ParameterTree tree, ReadingContext &context);

/// Prints one line to std::cerr.
void warn(const std::string &text);
} // namespace dealii_raycast::detail
