#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Reading and writing words and numbers, whatever the host program's locale is.
namespace dealii_raycast::detail
{
inline std::string_view trimmed(std::string_view text)
{
  const std::size_t first = text.find_first_not_of(" \t\n\r");
  if (first == std::string_view::npos)
    return {};
  return text.substr(first, text.find_last_not_of(" \t\n\r") + 1 - first);
}

/// The text before, between and after any of the @p separators. Some parts may be empty.
inline std::vector<std::string_view> parts_between(std::string_view text,
                                                   std::string_view separators)
{
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1))
    parts.push_back(text.substr(0, end = text.find_first_of(separators)));
  return parts;
}

/// A name in lower case and without blanks, hyphens and underscores, to compare it with others.
inline std::string folded(std::string_view name)
{
  std::string result;
  for (const char c : name)
    if (c != ' ' && c != '\t' && c != '-' && c != '_')
      result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

/// The number that is all of @p text, but for blanks around it: a double in decimal notation, an
/// int or an unsigned int.
template <typename Number>
std::optional<Number> to_number(std::string_view text);

/// printf's %g and %f.
enum class Notation
{
  general,
  fixed
};

/// As printf would write it in the C locale. The precision is at most 30.
std::string to_text(double number, int precision = 6, Notation notation = Notation::general);

/// With no more digits than it takes to read the same number back.
std::string to_exact_text(double number);
} // namespace dealii_raycast::detail
