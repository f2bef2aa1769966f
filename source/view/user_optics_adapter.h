#pragma once

#include "input/field_request.h"
#include "optics/user_optics.h"
#include "view/parts/access.h"

namespace dealii_raycast::detail
{
/// Lets the tracer call a user's medium or material, which must outlive the result.
UserOptics adapt(const UserFunction &user, const FieldRequest &request);
} // namespace dealii_raycast::detail
