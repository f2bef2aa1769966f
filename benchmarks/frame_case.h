#pragma once

#include "support/problem.h"

#include <dealii_raycast/render_view.h>

#include <optional>
#include <string>

namespace dealii_raycast::benchmark
{
/// One picture of a case.
struct Shot
{
  std::string file; ///< A PPM or a PNG file.
  std::optional<RenderView> view;
};

/// What the command line asks for.
struct FrameCase
{
  testing::Problem problem;
  std::vector<Shot> shots;
  unsigned int n_threads = 1;
  unsigned int n_repeats = 5;
  unsigned int n_error_pixels = 0;
  std::string target; ///< Of Highway. Empty for the best.
  bool data_out = false;
  bool json = false;
};

/// Throws std::invalid_argument, with the usage, for arguments that make no sense.
FrameCase parse_case(const std::vector<std::string> &arguments);
} // namespace dealii_raycast::benchmark
