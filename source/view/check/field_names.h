#pragma once

#include "input/catalogue.h"
#include "input/field_request.h"

#include <dealii_raycast/render_view.h>

namespace dealii_raycast::detail
{
/// Fills in the field names that @p view leaves empty, gives its vectors by components, and
/// adds every name that it uses to @p request. Throws an Error that begins with @p label if the
/// catalogue lacks one.
void resolve_names(RenderView &view, const std::string &label, const Catalogue &catalogue,
                   FieldRequest &request);
} // namespace dealii_raycast::detail
