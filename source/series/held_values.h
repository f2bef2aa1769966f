#pragma once

#include "series/step_list.h"

#include <map>
#include <string>
#include <vector>

// The file series.json. It has a line for each step at which something that is held changed.
namespace dealii_raycast::detail
{
/// Finite numbers by name.
using HeldValues = std::map<std::string, std::vector<double>>;

extern const StepList::Form held_form;

/// The line that has all that is held after @p step.
std::string held_line(unsigned int step, const HeldValues &values);

/// An empty line holds nothing. Throws an Error that names @p file if the line is damaged.
HeldValues parse_held_line(const std::string &line, const std::string &file);

/// The lines for a file that is not in `held_form`: one of version 1, one that was laid out anew,
/// or one whose last line is unfinished. Throws an Error if @p text is damaged or of a later
/// version.
std::string mended_held_lines(const std::string &text, const std::string &file);
} // namespace dealii_raycast::detail
