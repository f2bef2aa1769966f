#pragma once

#include <array>
#include <charconv>
#include <optional>
#include <string>
#include <string_view>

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

/// A name in lower case and without blanks, hyphens and underscores, to compare it with others.
inline std::string folded(std::string_view name)
{
  std::string result;
  for (const char c : name)
    if (c != ' ' && c != '\t' && c != '-' && c != '_')
      result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

/// The number that is all of @p text, but for blanks around it.
template <typename Number>
std::optional<Number> to_number(std::string_view text)
{
  text = trimmed(text);
  if (text.size() > 1 && text[0] == '+' && text[1] != '-')
    text.remove_prefix(1);
  Number number{};
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (fault != std::errc() || end != text.data() + text.size())
    return std::nullopt;
  return number;
}

/// As printf's %g, %f or %e would write it in the C locale. The precision is at most 30.
inline std::string to_text(double number, int precision = 6,
                           std::chars_format format = std::chars_format::general)
{
  std::array<char, 344> buffer{};
  return {
      buffer.data(),
      std::to_chars(buffer.data(), buffer.data() + buffer.size(), number, format, precision).ptr};
}
} // namespace dealii_raycast::detail
