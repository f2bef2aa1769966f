#include "parameters/parameter_values.h"

#include "base/words.h"
#include "parameters/parameter_tree.h"

#include <sstream>

namespace dealii_raycast::detail
{
namespace
{
/// Applies @p parse to the words between commas and blanks.
template <typename T>
std::optional<std::vector<T>> parse_list(const std::string &text,
                                         std::optional<T> (*parse)(const std::string &))
{
  std::vector<T> values;
  for (const std::string &part : split(text, ','))
  {
    if (part.empty())
      return std::nullopt;
    std::istringstream words(part);
    for (std::string word; words >> word;)
      if (const std::optional<T> value = parse(word))
        values.push_back(*value);
      else
        return std::nullopt;
  }
  return values;
}

/// Whether "0,5" could be meant as a half.
bool may_have_decimal_comma(const std::string &text)
{
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  if (text.find('.') != std::string::npos)
    return false;
  for (std::size_t i = 1; i + 1 < text.size(); ++i)
    if (text[i] == ',' && is_digit(text[i - 1]) && is_digit(text[i + 1]))
      return true;
  return false;
}
} // namespace

std::optional<bool> parse_boolean(const std::string &text)
{
  const std::string word = plain_name(text);
  if (word == "true" || word == "yes" || word == "on")
    return true;
  if (word == "false" || word == "no" || word == "off")
    return false;
  return std::nullopt;
}

std::optional<double> parse_number(const std::string &text)
{
  const std::optional<double> value = to_number<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<unsigned int> parse_count(const std::string &text)
{
  return to_number<unsigned int>(text);
}

std::optional<std::vector<double>> parse_numbers(const std::string &text, std::size_t n)
{
  auto values = parse_list(text, parse_number);
  if (!values || (n == 0 ? may_have_decimal_comma(text) : values->size() != n))
    return std::nullopt;
  return values;
}

std::optional<std::vector<unsigned int>> parse_counts(const std::string &text)
{
  return parse_list(text, parse_count);
}

std::optional<std::vector<std::vector<double>>> parse_rows(const std::string &text, std::size_t n)
{
  std::vector<std::vector<double>> rows;
  for (const std::string &part : split(text, ';'))
    if (auto row = parse_numbers(part, n))
      rows.push_back(std::move(*row));
    else if (!part.empty())
      return std::nullopt;
  return rows;
}

std::optional<Rgb> parse_color(const std::string &text)
{
  static const std::map<std::string, Rgb> names = {
      {"black", {0, 0, 0}}, {"white", {1, 1, 1}},  {"grey", {.5, .5, .5}}, {"gray", {.5, .5, .5}},
      {"red", {1, 0, 0}},   {"green", {0, 1, 0}},  {"blue", {0, 0, 1}},    {"yellow", {1, 1, 0}},
      {"cyan", {0, 1, 1}},  {"magenta", {1, 0, 1}}};
  if (const auto named = names.find(plain_name(text)); named != names.end())
    return named->second;
  const auto values = parse_numbers(text, 3);
  if (!values ||
      std::any_of(values->begin(), values->end(), [](double v) { return v < 0 || v > 1; }))
    return std::nullopt;
  return Rgb{(*values)[0], (*values)[1], (*values)[2]};
}

std::vector<std::string> split(const std::string &text, char separator)
{
  std::vector<std::string> parts;
  std::istringstream stream(stripped(text));
  for (std::string part; std::getline(stream, part, separator);)
    parts.push_back(stripped(part));
  return parts;
}
} // namespace dealii_raycast::detail
