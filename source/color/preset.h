#pragma once

#include "color/color_scale.h"

#include <string>

namespace dealii_raycast::detail
{
inline constexpr std::size_t max_preset_file_size = std::size_t(4) << 20;
inline constexpr std::size_t max_preset_points = 16384;
inline constexpr int max_preset_nesting = 32;

/// Reads the ParaView preset called @p name, from the JSON or XML in @p text, which is what
/// read_text_file() returns. Without a name, it takes the first continuous preset, or else the
/// first. A list of categories becomes a scale of equal bands. Errors name @p file.
ColorScale parse_preset(const std::string &text, const std::string &file,
                        const std::string &name = "");

/// parse_preset() of a file's text. Does not communicate.
ColorScale load_preset(const std::string &file, const std::string &name = "");
} // namespace dealii_raycast::detail
