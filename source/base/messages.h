#pragma once

#include <string>
#include <vector>

// Pieces of error messages.
namespace dealii_raycast::detail
{
/// A long text is cut short.
std::string in_quotes(const std::string &text);

/// The names with commas between them, or "none".
std::string listed(const std::vector<std::string> &names);
} // namespace dealii_raycast::detail
