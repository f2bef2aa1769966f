#pragma once

#include "parameters/parameter_tree.h"
#include "view/parts/option_table.h"

#include <string>

namespace dealii_raycast::detail
{
/// What reading views needs beside their parameters, and what it leaves beside the views.
struct ReadingContext
{
  FileReader read_preset;

  /// About entries that have no effect, though they seem meant to have one.
  std::vector<std::string> warnings = {};
};

/// These call the public functions that @p arguments ask for. They throw an Error if the arguments
/// contradict each other, and a deal.II exception if such a function refuses them.
Camera make_camera(const CameraArguments &arguments);
Clip make_clip(const ClipArguments &arguments);
ColorMap make_color_map(const ColorMapArguments &arguments, ReadingContext &context);
} // namespace dealii_raycast::detail
