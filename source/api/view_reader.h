#pragma once

#include "api/parameter_tree.h"

#include <dealii_raycast/render_view.h>

#include <functional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// Gives the text of a file that the parameters name, or throws an Error.
using FileReader = std::function<std::string(const std::string &)>;

/// The views that @p tree describes by view_schema(). Throws an Error that says where a mistake is.
/// What depends on the mesh and its fields is checked when the views are rendered.
std::vector<RenderView> read_views(const ParameterTree &tree, const FileReader &read_file);
} // namespace dealii_raycast::detail
