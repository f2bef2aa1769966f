#pragma once

#include <dealii_raycast/render_view.h>

#include <string>
#include <vector>

namespace gallery
{
/// The views of a problem's solution, each named as its picture.
std::vector<dealii_raycast::RenderView> views_of(const std::string &problem);
} // namespace gallery
