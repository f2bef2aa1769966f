#include "base/words.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <type_traits>

#ifdef __APPLE__
#include <xlocale.h>
#endif

// Doubles go through the C library, since std::from_chars and std::to_chars take them only from
// GCC 11 and libc++ 20 on.
namespace dealii_raycast::detail
{
namespace
{
/// Gives this thread the C locale for a while. Other threads keep theirs.
class ScopedCLocale
{
public:
  ScopedCLocale() : hosts(::uselocale(c_locale())) {}
  ScopedCLocale(const ScopedCLocale &) = delete;
  ScopedCLocale &operator=(const ScopedCLocale &) = delete;
  ~ScopedCLocale() { ::uselocale(hosts); }

private:
  static locale_t c_locale()
  {
    static const locale_t locale = ::newlocale(LC_ALL_MASK, "C", locale_t{});
    return locale;
  }

  locale_t hosts;
};

std::optional<double> to_double(const std::string &text)
{
  // strtod() would also take hexadecimal numbers, and skip these two blanks.
  if (text.empty() || text.find_first_of("xX\f\v") != std::string::npos)
    return std::nullopt;
  const ScopedCLocale locale;
  char *end = nullptr;
  errno = 0;
  const double number = std::strtod(text.c_str(), &end);
  const bool out_of_range = errno == ERANGE && (number == 0 || std::isinf(number));
  if (out_of_range || end != text.c_str() + text.size())
    return std::nullopt;
  return number;
}

std::string printed(const char *format, int precision, double number)
{
  const ScopedCLocale locale;
  std::array<char, 344> buffer{};
  std::snprintf(buffer.data(), buffer.size(), format, precision, number);
  return buffer.data();
}
} // namespace

template <typename Number>
std::optional<Number> to_number(std::string_view text)
{
  text = trimmed(text);
  if constexpr (std::is_same_v<Number, double>)
    return to_double(std::string(text));
  else
  {
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
      text.remove_prefix(1);
    Number number{};
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (fault != std::errc() || end != text.data() + text.size())
      return std::nullopt;
    return number;
  }
}

template std::optional<double> to_number(std::string_view);
template std::optional<int> to_number(std::string_view);
template std::optional<unsigned int> to_number(std::string_view);

std::string to_text(double number, int precision, Notation notation)
{
  return printed(notation == Notation::fixed ? "%.*f" : "%.*g", precision, number);
}

std::string to_exact_text(double number)
{
  if (!std::isfinite(number))
    return to_text(number);
  int n_digits = 1;
  while (n_digits < std::numeric_limits<double>::max_digits10 &&
         to_double(to_text(number, n_digits)) != number)
    ++n_digits;

  const std::string scientific = printed("%.*e", n_digits - 1, number);
  const int exponent = to_number<int>(scientific.substr(scientific.find('e') + 1)).value_or(0);
  const std::string fixed = to_text(number, std::max(0, n_digits - 1 - exponent), Notation::fixed);
  return fixed.size() <= scientific.size() ? fixed : scientific;
}
} // namespace dealii_raycast::detail
