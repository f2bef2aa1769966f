#pragma once

#include "comm/agreement.h"

#include <dealii_raycast/render_view.h>

namespace dealii_raycast::detail
{
/// One digest for each topic in the table of options, so all views have equally many. Of a function
/// in the view, only its presence counts.
std::vector<Shared> shared_parts(RenderView view, std::size_t index);
} // namespace dealii_raycast::detail
