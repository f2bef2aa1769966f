#pragma once

#include <string_view>

// Files that the build puts into the library.
namespace dealii_raycast::detail
{
std::string_view embedded_font();
std::string_view embedded_viewer();
} // namespace dealii_raycast::detail
