#pragma once

#include "input/catalogue.h"
#include "input/field_request.h"

#include <dealii_raycast/render_view.h>

namespace dealii_raycast::detail
{
/// A view that can be drawn on the mesh at hand. Its options are within their limits, it has layers
/// that suit the dimension, every field in it is named, and its vectors are given by
/// components. What depends on the data may still be automatic.
struct CheckedView
{
  RenderView view;
  std::size_t index = 0; ///< Among the views of the frame.
  std::string label;     ///< For messages, as in `View 2` or `View 2 ("top")`.

  /// It is default_view(). Unlike the views that users add, it may look better in each release.
  bool is_default = false;

  bool is_graph =
      false; ///< The mesh is a part of the real line, and the layers are graphs over it.
};

/// What a program gets that adds no view.
RenderView default_view();

/// The first of a view's three steps. Adds the names that the view uses to @p request. Throws an
/// Error that names the view if it cannot be drawn. Does not communicate.
CheckedView check_view(RenderView view, std::size_t index, const Catalogue &catalogue,
                       FieldRequest &request);

/// The same for default_view(), with the glyphs that suit the input.
CheckedView check_default_view(const Catalogue &catalogue, FieldRequest &request);
} // namespace dealii_raycast::detail
