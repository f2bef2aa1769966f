#pragma once

#include <dealii_raycast/render_view.h>

#include <map>
#include <string>
#include <vector>

namespace dealii_raycast::testing
{
/// Values as text, by names such as "layers[1].opacity". Numbers have all their digits.
using Members = std::map<std::string, std::string>;

/// Every member of a view, functions aside. The list is written out here, and owes nothing to the
/// library's table of options, so it shows a row that is missing there or bound to a wrong member.
Members members_of(const RenderView &view);
} // namespace dealii_raycast::testing
