#pragma once

#include "series/cinema_table.h"

namespace dealii_raycast::detail
{
/// The page index.html, with the PNG frames of @p table listed in it.
std::string viewer_page(const CinemaTable &table);

/// Whether @p page is one of ours, and so may be replaced.
bool is_viewer_page(std::string_view page);

/// The text of viewer.html, which the build puts into the library.
std::string_view embedded_viewer();
} // namespace dealii_raycast::detail
