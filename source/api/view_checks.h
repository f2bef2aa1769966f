#pragma once

#include "extract/input.h"

#include <dealii_raycast/render_view.h>

#include <functional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// What the input offers to views.
struct Catalogue
{
  unsigned int dim = 3;
  std::vector<std::string> fields, cell_data;
  std::function<std::vector<std::string>(const std::string &)> components;
};

/// As in `View 2` or `View 2 ("top")`.
std::string view_label(const RenderView &view, std::size_t index);

/// Returns @p view with a camera, with layers that suit the dimension, with every field named, and
/// with its displacement given by components. Adds the names that it uses to @p request. Throws an
/// Error that names the view if it cannot be drawn. Does not communicate.
RenderView checked_view(RenderView view, std::size_t index, const Catalogue &catalogue,
                        FrameRequest &request);
} // namespace dealii_raycast::detail
