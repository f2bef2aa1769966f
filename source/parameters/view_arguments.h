#pragma once

#include "view/parts/option_table.h"

#include <functional>
#include <string>

namespace dealii_raycast::detail
{
/// Gives the text of a file that the parameters name, or throws an Error.
using FileReader = std::function<std::string(const std::string &)>;

/// These call the public functions that @p arguments ask for. They throw an Error if the arguments
/// contradict each other, and a deal.II exception if such a function refuses them.
Camera make_camera(const CameraArguments &arguments);
Clip make_clip(const ClipArguments &arguments);
ColorMap make_color_map(const ColorMapArguments &arguments, const FileReader &read_file);
} // namespace dealii_raycast::detail
