#include "parameters/parameter_values.h"

#include "base/messages.h"
#include "base/words.h"
#include "parameters/parameter_tree.h"

namespace dealii_raycast::detail
{
namespace
{
std::vector<std::string> words_of(const std::string &text)
{
  std::vector<std::string> words;
  for (const std::string_view word : parts_between(text, " \t\n\r\v\f"))
    if (!word.empty())
      words.emplace_back(word);
  return words;
}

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
    for (const std::string &word : words_of(part))
      if (const std::optional<T> value = parse(word))
        values.push_back(*value);
      else
        return std::nullopt;
  }
  return values;
}

/// What stands between the brackets, if the text has a pair around it.
std::optional<std::string> in_brackets(const std::string &text)
{
  for (const std::string_view pair : {"()", "[]", "{}"})
    if (text.size() >= 2 && text.front() == pair[0] && text.back() == pair[1])
      return text.substr(1, text.size() - 2);
  return std::nullopt;
}

/// The first word that could be one number, as "0,5" and "1,000,000" could.
std::optional<std::string> ambiguous_word(const std::string &text)
{
  if (text.find('.') != std::string::npos)
    return std::nullopt;
  for (const std::string &word : words_of(text))
  {
    const std::vector<std::string> parts = split(word, ',');
    const auto is_padded = [](const std::string &part)
    { return part.size() == 3 && part[0] == '0' && parse_count(part); };
    if (parts.size() == 2
            ? !parts[0].empty() && !parts[1].empty() && parse_number(parts[0] + "." + parts[1])
            : parts.size() > 2 && std::any_of(parts.begin() + 1, parts.end(), is_padded))
      return word.substr(0, word.find_last_not_of(',') + 1);
  }
  return std::nullopt;
}

/// As in "#ff8800".
std::optional<Rgb> parse_hexadecimal(const std::string &text)
{
  constexpr std::string_view digits = "0123456789abcdef";
  const std::string word = folded(text);
  if (text.size() != 7 || word.size() != 7 || word[0] != '#' ||
      word.find_first_not_of(digits, 1) != std::string::npos)
    return std::nullopt;
  Rgb color{};
  for (std::size_t c = 0; c < 3; ++c)
    color[c] = double(16 * digits.find(word[1 + 2 * c]) + digits.find(word[2 + 2 * c])) / 255;
  return color;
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
  const std::optional<std::string> inner = in_brackets(text);
  auto values = parse_list(inner.value_or(text), parse_number);
  if (!values || (n == 0 ? !inner && ambiguous_word(text) : values->size() != n))
    return std::nullopt;
  return values;
}

std::string about_decimal_commas(const std::string &text)
{
  const std::optional<std::string> word = ambiguous_word(text);
  if (!word)
    return "";
  return in_quotes(*word) +
         " could be one number with a comma in it, or a list. Numbers have a "
         "decimal point and no commas; in a list, put a blank after each comma. ";
}

std::optional<std::vector<unsigned int>> parse_counts(const std::string &text)
{
  return parse_list(in_brackets(text).value_or(text), parse_count);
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
  if (const std::optional<Rgb> color = parse_hexadecimal(text))
    return color;
  const auto values = parse_numbers(text, 3);
  if (!values ||
      std::any_of(values->begin(), values->end(), [](double v) { return v < 0 || v > 1; }))
    return std::nullopt;
  return Rgb{(*values)[0], (*values)[1], (*values)[2]};
}

std::vector<std::string> split(const std::string &text, char separator)
{
  std::vector<std::string> parts;
  for (const std::string_view part : parts_between(text, {&separator, 1}))
    parts.emplace_back(trimmed(part));
  if (parts.back().empty())
    parts.pop_back();
  return parts;
}
} // namespace dealii_raycast::detail
