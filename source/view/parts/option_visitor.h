#pragma once

#include "view/parts/access.h"
#include "view/parts/option_table.h"

#include <type_traits>

namespace dealii_raycast::detail
{
/// The calls that the table of options makes, and what they do unless a visitor has its own: they
/// walk through the values that are there. Each visitor adds
///
///     row(name, member, description, limits = {})
///
/// for one option, which is one entry in a file.
template <typename Visitor>
class OptionVisitor
{
public:
  /// Names the rows of a view from here on, for the message that ranks differ in them.
  void topic(const char * /*name*/) {}

  /// The rows of @p value stand in the present subsection.
  template <typename T>
  void part(T &value)
  {
    list_options(self(), value);
  }

  template <typename T>
  void part(std::optional<T> &value)
  {
    if (value)
      self().part(*value);
  }

  /// A flag that says whether @p value is set, followed by the rows of that value.
  template <typename T>
  void toggle(const char * /*name*/, std::optional<T> &value, const char * /*description*/)
  {
    self().part(value);
  }

  /// The rows of @p value form a subsection.
  template <typename T>
  void section(const char * /*name*/, T &value)
  {
    self().part(value);
  }

  /// Each of at most `max_count` items is a subsection, called "Name 0", "Name 1" and so on.
  template <typename T>
  void numbered(const char * /*name*/, std::vector<T> &items, unsigned int /*max_count*/,
                const char * /*noun*/)
  {
    for (T &item : items)
      self().part(item);
  }

  /// The entry "Type", which picks one of the kinds, followed by the rows of that kind.
  template <typename Kinds, typename Variant>
  void one_of(const Kinds & /*kinds*/, Variant &value, const char * /*description*/)
  {
    std::visit([this](auto &alternative) { self().part(alternative); }, value);
  }

  /// A medium or a material, which only a program can set.
  template <typename T>
  void function(std::optional<T> & /*user_optics*/)
  {
  }

private:
  Visitor &self() { return static_cast<Visitor &>(*this); }
};

/// All numbers in the value of an option, in the order in which a file gives them.
class Numbers
{
public:
  template <typename T>
  static std::vector<double> in(const T &value)
  {
    Numbers numbers;
    numbers.add(value);
    return std::move(numbers.all);
  }

private:
  void add(const Color &color) { all.insert(all.end(), {color.r, color.g, color.b}); }
  void add(const Background &background) { add(Access::backdrop(background).color); }
  void add(const ColorMap::Stop &stop) { add_each(stop.position, stop.color); }
  void add(const ColorMap::OpacityStop &stop) { add_each(stop.position, stop.opacity); }
  void add(const TransferFunction::Knot &knot)
  {
    add_each(knot.value, knot.color, knot.extinction);
  }

  template <typename T>
  void add(const std::optional<T> &value)
  {
    if (value)
      add(*value);
  }

  template <typename T>
  void add(const T &value)
  {
    if constexpr (std::is_arithmetic_v<T> || std::is_enum_v<T>)
      all.push_back(static_cast<double>(value));
    else if constexpr (std::is_base_of_v<dealii::Tensor<1, 3>, T>)
      add_each(value[0], value[1], value[2]);
    else
      for (const auto &entry : value)
        add(entry);
  }

  template <typename... Ts>
  void add_each(const Ts &...values)
  {
    (add(values), ...);
  }

  std::vector<double> all;
};
} // namespace dealii_raycast::detail
