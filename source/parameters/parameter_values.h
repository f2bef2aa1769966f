#pragma once

#include "base/vector.h"

#include <optional>
#include <string>
#include <vector>

// The values of parameters, from their text. No locale has any effect. Each function gives nothing
// if the text is not of its kind.
namespace dealii_raycast::detail
{
std::optional<bool> parse_boolean(const std::string &text);

/// A finite one.
std::optional<double> parse_number(const std::string &text);

std::optional<unsigned int> parse_count(const std::string &text);

/// Separated by commas or blanks, and perhaps in brackets. There must be @p n of them, unless that
/// is zero.
std::optional<std::vector<double>> parse_numbers(const std::string &text, std::size_t n = 0);
std::optional<std::vector<unsigned int>> parse_counts(const std::string &text);

/// For a message about text that was refused: a sentence or two if a comma in it is ambiguous.
std::string about_decimal_commas(const std::string &text);

/// Groups of @p n numbers, separated by semicolons.
std::optional<std::vector<std::vector<double>>> parse_rows(const std::string &text, std::size_t n);

/// Three numbers from 0 to 1, a name, or six hexadecimal digits after a #.
std::optional<Rgb> parse_color(const std::string &text);

/// The trimmed parts between separators. Empty text has none.
std::vector<std::string> split(const std::string &text, char separator);
} // namespace dealii_raycast::detail
