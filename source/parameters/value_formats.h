#pragma once

#include "base/messages.h"
#include "parameters/parameter_tree.h"
#include "parameters/parameter_values.h"
#include "view/parts/option_visitor.h"

namespace dealii_raycast::detail
{
/// The position of the word that @p text names, in any spelling.
inline std::optional<std::size_t> find_choice(const std::string &text,
                                              const std::vector<std::string> &words)
{
  for (std::size_t i = 0; i < words.size(); ++i)
    if (plain_name(words[i]) == plain_name(text))
      return i;
  return std::nullopt;
}

/// How a file writes a member of the type T. Each has
///
///     static std::string description();                        // completes "Give "
///     static std::optional<T> parse(const std::string &text);  // nothing for any other text
///
/// This general one is for enumerations, which have choices().
template <typename T>
struct Format
{
  static_assert(std::is_enum_v<T>, "Give this type of option a Format.");

  static std::string description() { return "one of: " + listed(choices(T())); }
  static std::optional<T> parse(const std::string &text)
  {
    if (const auto index = find_choice(text, choices(T())))
      return static_cast<T>(*index);
    return std::nullopt;
  }
};

template <typename T>
struct Format<std::optional<T>> : Format<T>
{
};

template <>
struct Format<std::string>
{
  static std::string description() { return "text"; }
  static std::optional<std::string> parse(const std::string &text) { return text; }
};

template <>
struct Format<bool>
{
  static std::string description() { return "true or false"; }
  static auto parse(const std::string &text) { return parse_boolean(text); }
};

template <>
struct Format<unsigned int>
{
  static std::string description() { return "a whole number"; }
  static auto parse(const std::string &text) { return parse_count(text); }
};

template <>
struct Format<double>
{
  static std::string description() { return "a number, such as 0.5"; }
  static auto parse(const std::string &text) { return parse_number(text); }
};

template <>
struct Format<std::vector<unsigned int>>
{
  static std::string description() { return "whole numbers"; }
  static auto parse(const std::string &text) { return parse_counts(text); }
};

template <>
struct Format<std::vector<double>>
{
  static std::string description()
  {
    return "numbers, such as 0.5, 1, 2 (not 0,5, which is ambiguous)";
  }
  static auto parse(const std::string &text) { return parse_numbers(text); }
};

template <>
struct Format<std::array<double, 2>>
{
  static std::string description() { return "two numbers"; }
  static std::optional<std::array<double, 2>> parse(const std::string &text)
  {
    if (const auto pair = parse_numbers(text, 2))
      return std::array{(*pair)[0], (*pair)[1]};
    return std::nullopt;
  }
};

/// Three numbers, of which the last is @p usual_z if it is left out.
inline std::optional<std::array<double, 3>> parse_xyz(const std::string &text, double usual_z)
{
  if (const auto xyz = parse_numbers(text, 3))
    return std::array{(*xyz)[0], (*xyz)[1], (*xyz)[2]};
  if (const auto xy = parse_numbers(text, 2))
    return std::array{(*xy)[0], (*xy)[1], usual_z};
  return std::nullopt;
}

template <>
struct Format<dealii::Point<3>>
{
  static std::string description() { return "x, y, z, or x, y"; }
  static std::optional<dealii::Point<3>> parse(const std::string &text)
  {
    if (const auto xyz = parse_xyz(text, 0))
      return dealii::Point<3>((*xyz)[0], (*xyz)[1], (*xyz)[2]);
    return std::nullopt;
  }
};

template <>
struct Format<std::vector<dealii::Point<3>>>
{
  static std::string description() { return "x, y, z; ..., or x, y; ..."; }
  static std::optional<std::vector<dealii::Point<3>>> parse(const std::string &text)
  {
    std::vector<dealii::Point<3>> points;
    for (const std::string &part : split(text, ';'))
      if (const auto point = Format<dealii::Point<3>>::parse(part))
        points.push_back(*point);
      else if (!part.empty())
        return std::nullopt;
    return points;
  }
};

template <>
struct Format<std::vector<std::string>>
{
  static std::string description() { return "names between commas"; }
  static std::optional<std::vector<std::string>> parse(const std::string &text)
  {
    return split(text, ',');
  }
};

/// A factor for each direction.
template <>
struct Format<std::array<double, 3>> : Format<dealii::Point<3>>
{
  static auto parse(const std::string &text) { return parse_xyz(text, 1); }
};

template <>
struct Format<dealii::Tensor<1, 3>> : Format<dealii::Point<3>>
{
};

template <>
struct Format<Color>
{
  static std::string description() { return "r, g, b from 0 to 1, a colour's name, or \\#rrggbb"; }
  static std::optional<Color> parse(const std::string &text)
  {
    if (const auto rgb = parse_color(text))
      return to_color(*rgb);
    return std::nullopt;
  }
};

template <>
struct Format<Background>
{
  static std::string description()
  {
    return Format<Color>::description() + ", or transparent or checkerboard";
  }
  static std::optional<Background> parse(const std::string &text)
  {
    if (plain_name(text) == "transparent")
      return Background::transparent();
    if (plain_name(text) == "checkerboard")
      return Background::checkerboard();
    return Format<Color>::parse(text);
  }
};

/// One name is a vector field, and several are its components.
template <>
struct Format<DisplacementField> : Format<std::string>
{
  static std::optional<DisplacementField> parse(const std::string &text)
  {
    DisplacementField displacement;
    const std::vector<std::string> names = split(text, ',');
    if (names.size() == 1)
      displacement.field = names[0];
    else
      displacement.components = names;
    return displacement;
  }
};

/// Groups of @p n numbers between semicolons, from each of which @p make makes an item.
template <typename Item, typename Make>
std::optional<std::vector<Item>> parse_items(const std::string &text, std::size_t n, Make make)
{
  const auto rows = parse_rows(text, n);
  if (!rows)
    return std::nullopt;
  std::vector<Item> items(rows->size());
  std::transform(rows->begin(), rows->end(), items.begin(), make);
  return items;
}

template <>
struct Format<std::vector<ColorMap::Stop>>
{
  using Stop = ColorMap::Stop;
  static std::string description() { return "position, r, g, b; ..."; }
  static auto parse(const std::string &text)
  {
    return parse_items<Stop>(text, 4, [](const auto &x) { return Stop{x[0], {x[1], x[2], x[3]}}; });
  }
};

template <>
struct Format<std::vector<ColorMap::OpacityStop>>
{
  using Stop = ColorMap::OpacityStop;
  static std::string description() { return "position, opacity; ..."; }
  static auto parse(const std::string &text)
  {
    return parse_items<Stop>(text, 2, [](const auto &x) { return Stop{x[0], x[1]}; });
  }
};

template <>
struct Format<std::vector<TransferFunction::Knot>>
{
  using Knot = TransferFunction::Knot;
  static std::string description() { return "value, r, g, b, extinction; ..."; }
  static auto parse(const std::string &text)
  {
    return parse_items<Knot>(text, 5,
                             [](const auto &x) {
                               return Knot{x[0], {x[1], x[2], x[3]}, x[4]};
                             });
  }
};
} // namespace dealii_raycast::detail
