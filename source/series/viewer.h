#pragma once

#include "series/cinema_table.h"

namespace dealii_raycast::detail
{
/// The page index.html, which ends with a list of frames.
StepList::Form viewer_form();

/// The lines of that list, for the PNG frames of @p table.
std::string viewer_lines(const CinemaTable &table);

/// Whether @p page is one of ours, and so may be replaced.
bool is_viewer_page(std::string_view page);

/// The text of viewer.html, which the build puts into the library.
std::string_view embedded_viewer();
} // namespace dealii_raycast::detail
