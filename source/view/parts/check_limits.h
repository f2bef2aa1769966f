#pragma once

#include <dealii_raycast/render_view.h>

#include <cstddef>
#include <string>

namespace dealii_raycast::detail
{
/// Throws an Error that begins with @p label if an option of @p view is outside the limits that its
/// row of the table gives. The view is not changed.
void check_limits(RenderView &view, const std::string &label);
void check_limits(TransferFunction &function);

/// Throws an Error if there are more than @p limit of the @p things, which is a plural.
void check_count(std::size_t count, std::size_t limit, const std::string &things);
} // namespace dealii_raycast::detail
