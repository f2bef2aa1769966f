#include "output/ticks.h"

#include "base/words.h"

#include <cstdint>

namespace dealii_raycast::detail
{
namespace
{
/// Data that should end at a round number often miss it by a hair. This share of the bar beyond
/// each end still gets its tick.
constexpr double slack = 1e-3;

std::string with_true_minus(const std::string &number)
{
  return number[0] == '-' ? "−" + number.substr(1) : number;
}

std::string power_of_ten(int exponent)
{
  constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "10";
  for (const char c : std::to_string(exponent))
    text += c == '-' ? "⁻" : raised[c - '0'];
  return text;
}

int decade_of(double positive)
{
  constexpr double rounding = 1e-13; // A power of ten belongs to its own decade.
  return static_cast<int>(std::floor(std::log10(positive) + rounding));
}

/// A step of digits 10^exponent, and the multiples of it that lie in a range.
struct Steps
{
  int digits = 1, exponent = 0;
  std::int64_t first = 0, last = -1;

  double size() const { return digits * std::pow(10.0, exponent); }
};

/// The finest round step with at most @p max_labels multiples in @p range. If that leaves only one,
/// the step before it.
Steps choose_steps(const Interval &range, unsigned int max_labels)
{
  const double half_width = range.upper / 2 - range.lower / 2;
  Steps finer;
  for (int exponent = decade_of(half_width / max_labels) - 1;; ++exponent)
    for (const int digits : {1, 2, 5})
    {
      Steps steps{digits, exponent};
      const double margin = 2 * slack * half_width / steps.size();
      steps.first = static_cast<std::int64_t>(std::ceil(range.lower / steps.size() - margin));
      steps.last = static_cast<std::int64_t>(std::floor(range.upper / steps.size() + margin));
      if (steps.last - steps.first < max_labels)
        return steps.last > steps.first ? steps : finer;
      finer = steps;
    }
}

/// The number from @p first to @p last that ends in the most zeros. Both have the same sign.
std::int64_t roundest(std::int64_t first, std::int64_t last)
{
  if (last < 0)
    return -roundest(-last, -first);
  std::int64_t unit = 1;
  while (last / (10 * unit) * (10 * unit) >= first)
    unit *= 10;
  return (first + unit - 1) / unit * unit;
}

Ticks linear_ticks(const Interval &range, bool logarithmic, unsigned int max_labels)
{
  const Steps steps = choose_steps(range, max_labels);
  const auto n_digits = [&](std::int64_t offset)
  {
    const std::int64_t largest = std::max(std::abs(steps.first * steps.digits - offset),
                                          std::abs(steps.last * steps.digits - offset));
    return decade_of(double(largest)) + 1;
  };
  // Labels and the offset count units of 10^exponent.
  const std::int64_t offset =
      n_digits(0) > 7 ? roundest(steps.first * steps.digits, steps.last * steps.digits) : 0;
  const int decade = steps.exponent + n_digits(offset) - 1;
  const bool is_plain = decade >= -2 && (decade <= 3 || (steps.exponent <= 1 && decade <= 6));
  const int factor = is_plain ? 0 : decade;

  Ticks ticks;
  if (factor != 0)
    ticks.note = "×" + power_of_ten(factor);
  if (offset != 0)
    ticks.note += std::string(factor != 0 ? " " : "") + (offset > 0 ? "+ " : "− ") +
                  typeset(double(std::abs(offset)) * std::pow(10.0, steps.exponent), 15);

  for (std::int64_t k = steps.first; k <= steps.last; ++k)
  {
    const double value = double(k) * (steps.size() / 2);
    const double position = logarithmic
                                ? std::log(std::max(value, range.lower / 2) / (range.lower / 2)) /
                                      std::log(range.upper / range.lower)
                                : (value - range.lower / 2) / (range.upper / 2 - range.lower / 2);
    const double shown =
        double(k * steps.digits - offset) * std::pow(10.0, steps.exponent - factor);
    const std::string label = to_text(shown, std::max(0, factor - steps.exponent), Notation::fixed);
    ticks.marks.push_back({std::clamp(position, 0.0, 1.0), with_true_minus(label)});
  }
  return ticks;
}

/// Ticks at 1, 2, ..., 9 times the powers of ten, or only at the powers if @p with_minor is false.
template <typename Label>
Ticks decade_ticks(const Interval &decades, bool with_minor, const Label &label)
{
  Ticks ticks;
  for (int exponent = int(std::floor(decades.lower)) - 1; exponent <= decades.upper + 1; ++exponent)
    for (int digit = 1; digit <= (with_minor ? 9 : 1); ++digit)
      if (const double position = (exponent + std::log10(digit) - decades.lower) / decades.width();
          position >= -slack && position <= 1 + slack)
        ticks.marks.push_back({std::clamp(position, 0.0, 1.0), label(digit, exponent)});
  return ticks;
}

unsigned int n_labels(const Ticks &ticks)
{
  return std::count_if(ticks.marks.begin(), ticks.marks.end(),
                       [](const Tick &tick) { return !tick.label.empty(); });
}

/// Keeps every second label, or every third and so on, as far as need be.
void thin_labels(Ticks &ticks, unsigned int max_labels)
{
  const unsigned int stride = (n_labels(ticks) + max_labels - 1) / max_labels;
  unsigned int count = 0;
  for (Tick &tick : ticks.marks)
    if (!tick.label.empty() && count++ % stride != 0)
      tick.label.clear();
}

Ticks logarithmic_ticks(const Interval &range, unsigned int max_labels)
{
  if (range.upper / 5 < range.lower)
    return linear_ticks(range, true, max_labels);
  const Interval decades{std::log10(range.lower), std::log10(range.upper)};

  if (decades.width() < 2 - 2 * slack)
  {
    // From 0.001 to 10,000, numbers are shorter without a power of ten.
    const bool is_plain = decades.lower >= -3.001 && decades.upper <= 4.001;
    const auto one_two_five = [&](int digit, int exponent) -> std::string
    {
      if (digit != 1 && digit != 2 && digit != 5)
        return "";
      return is_plain ? typeset(digit * std::pow(10.0, exponent))
                      : (digit > 1 ? std::to_string(digit) + "×" : "") + power_of_ten(exponent);
    };
    return decade_ticks(decades, true, one_two_five);
  }

  Ticks ticks;
  for (const int stride : {1, 2, 3, 4, 5, 10, 20, 25, 50, 100, 200, 500})
  {
    Ticks coarser =
        decade_ticks(decades, stride == 1,
                     [&](int digit, int exponent) {
                       return digit == 1 && exponent % stride == 0 ? power_of_ten(exponent) : "";
                     });
    if (n_labels(coarser) >= 2 || stride == 1)
      ticks = std::move(coarser);
    if (n_labels(ticks) <= max_labels)
      break;
  }
  return ticks;
}

/// Zero, and the powers of ten beyond the threshold on both sides of it.
Ticks signed_logarithmic_ticks(const Interval &range, const Spacing &spacing,
                               unsigned int max_labels)
{
  const int first = decade_of(spacing.threshold * (1 - slack)) + 1;
  const int last = decade_of(std::max(-range.lower, range.upper) * (1 + slack));
  Ticks ticks;
  for (int stride = 1; stride == 1 || (n_labels(ticks) > max_labels && stride <= 1 + last - first);
       ++stride)
  {
    ticks = {};
    const auto add = [&](double value, const std::string &label)
    {
      if (const double position = spacing.position_of(value, range);
          position >= -slack && position <= 1 + slack)
        ticks.marks.push_back({std::clamp(position, 0.0, 1.0), label});
    };
    const auto is_labelled = [&](int exponent)
    { return (last - exponent) % stride == 0 && exponent - first >= stride / 2; };
    for (int exponent = last; exponent >= first; --exponent)
      add(-std::pow(10.0, exponent), is_labelled(exponent) ? "−" + power_of_ten(exponent) : "");
    add(0, "0");
    for (int exponent = first; exponent <= last; ++exponent)
      add(std::pow(10.0, exponent), is_labelled(exponent) ? power_of_ten(exponent) : "");
  }
  if (n_labels(ticks) >= std::min(3U, max_labels))
    return ticks;

  ticks = linear_ticks(range, false, max_labels);
  for (Tick &tick : ticks.marks)
    tick.position = spacing.position_of(Spacing().value_at(tick.position, range), range);
  return ticks;
}
} // namespace

Ticks choose_ticks(const Interval &range, const Spacing &spacing, unsigned int max_labels)
{
  const double magnitude = std::max(std::abs(range.lower), std::abs(range.upper));
  // Ends that differ by rounding alone, or by a step that would underflow, get one label.
  constexpr double rounding = 1e-14, least_width = 1e-300;
  if (range.upper / 2 - range.lower / 2 <= std::max(rounding * magnitude, least_width))
    return {{{0.5, typeset(range.center())}}, ""};
  max_labels = std::max(max_labels, 2U);
  Ticks ticks = !spacing.logarithmic    ? linear_ticks(range, false, max_labels)
                : spacing.threshold > 0 ? signed_logarithmic_ticks(range, spacing, max_labels)
                                        : logarithmic_ticks(range, max_labels);
  thin_labels(ticks, max_labels);
  return ticks;
}

std::string typeset(double number, int n_digits)
{
  if (!std::isfinite(number))
    return std::isnan(number) ? "NaN" : number > 0 ? "∞" : "−∞";
  const std::string text = to_text(number == 0 ? 0.0 : number, n_digits);
  const std::size_t e = text.find('e');
  if (e == std::string::npos)
    return with_true_minus(text);
  return with_true_minus(text.substr(0, e)) + "×" +
         power_of_ten(to_number<int>(text.substr(e + 1)).value_or(0));
}
} // namespace dealii_raycast::detail
