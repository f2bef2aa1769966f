#pragma once

#include "api/access.h"
#include "api/survey.h"
#include "optics/user_optics.h"

namespace dealii_raycast::detail
{
/// Lets the tracer call a user's medium or material, which must outlive the result.
UserOptics adapt(const UserFunction &user, const Survey &survey);
} // namespace dealii_raycast::detail
