#pragma once

#include "output/frame_table.h"

namespace dealii_raycast::detail
{
/// The page index.html, with the PNG frames of @p table listed in it.
std::string viewer_page(const FrameTable &table);

/// Whether @p page is one of ours, and so may be replaced.
bool is_viewer_page(std::string_view page);
} // namespace dealii_raycast::detail
