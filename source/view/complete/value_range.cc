#include "view/complete/value_range.h"

namespace dealii_raycast::detail
{
namespace
{
/// Values that agree to this share of their size differ by rounding alone.
constexpr double rounding = 1e-12;

/// Differences of values up to this size do not overflow, nor do those above its inverse vanish.
constexpr double largest_value = 1e290;

/// An automatic logarithmic range ends here, as a share of its upper end, since a field that falls
/// to zero has values that are as small as any.
constexpr double least_ratio = 1e-8;

/// The width of a logarithmic range that the data cannot give, as the ratio of its ends.
constexpr double fallback_ratio = 100;

Interval data_range(const std::string &field, Survey &survey, SteadyValues &steady)
{
  return steady.range("range/" + field, survey.range(field));
}

/// Ends that agree are moved apart, and the range is marked as constant.
ValueRange spanning(double lower, double upper)
{
  lower = std::clamp(lower, -largest_value, largest_value);
  upper = std::clamp(upper, -largest_value, largest_value);
  const double size = std::max(std::abs(lower), std::abs(upper));
  if (upper - lower > std::max(rounding * size, 1 / largest_value))
    return {{lower, upper}};
  const double half = size > 1 / largest_value ? size / 2 : 1;
  return {{lower - half, lower + half}, false, true};
}

ValueRange linear(const ColorRange &range, const std::string &field, Survey &survey,
                  SteadyValues &steady)
{
  if (range.lower && range.upper)
    return spanning(*range.lower, *range.upper);
  Interval data = data_range(field, survey, steady);
  if (data.empty())
    data = {0, 1};
  if (range.lower)
    return spanning(*range.lower, std::max(*range.lower, data.upper));
  if (range.upper)
    return spanning(std::min(*range.upper, data.lower), *range.upper);
  return spanning(data.lower, data.upper);
}

ValueRange symmetric(const ColorRange &range, const std::string &field, Survey &survey,
                     SteadyValues &steady)
{
  const Interval ends = range.lower || range.upper
                            ? Interval{range.lower.value_or(0), range.upper.value_or(0)}
                            : data_range(field, survey, steady);
  const double size = std::max(std::abs(ends.lower), std::abs(ends.upper));
  return std::isfinite(size) ? spanning(-size, size) : spanning(-1, 1);
}

/// Falls back to a linear range where nothing is positive.
ValueRange logarithmic(const ColorRange &range, const std::string &field, Survey &survey,
                       SteadyValues &steady)
{
  const bool has_lower = range.lower.value_or(0) > 0;
  const Interval data = has_lower && range.upper
                            ? Interval()
                            : steady.range("positive range/" + field, survey.positive_range(field));
  const double upper =
      std::min(range.upper.value_or(std::max(data.upper, range.lower.value_or(0))), largest_value);
  if (!(upper > 1 / largest_value))
    return linear(range, field, survey, steady);
  const double lower = has_lower            ? range.lower.value_or(0)
                       : data.lower > upper ? upper / fallback_ratio
                                            : std::max(data.lower, least_ratio * upper);
  if (upper - lower > rounding * upper)
    return {{lower, upper}, true};
  const double half = std::sqrt(fallback_ratio);
  return {{upper / half, upper * half}, true, true};
}
} // namespace

std::vector<double> ValueRange::divide(unsigned int n) const
{
  std::vector<double> levels;
  for (unsigned int i = 1; i <= n; ++i)
  {
    const double share = i / (n + 1.);
    levels.push_back(logarithmic ? std::pow(values.lower, 1 - share) * std::pow(values.upper, share)
                                 : values.lower + share * values.width());
  }
  return levels;
}

ValueRange complete_range(const ColorRange &range, const std::string &field, Survey &survey,
                          SteadyValues &steady)
{
  if (range.scale == ColorRange::Scale::symmetric)
    return symmetric(range, field, survey, steady);
  if (range.scale == ColorRange::Scale::logarithmic)
    return logarithmic(range, field, survey, steady);
  return linear(range, field, survey, steady);
}

ValueRange complete_range(const TransferFunction &function, const std::string &field,
                          Survey &survey, SteadyValues &steady)
{
  if (function.knots.empty())
    return complete_range(function.range, field, survey, steady);
  return spanning(function.knots.front().value, function.knots.back().value);
}
} // namespace dealii_raycast::detail
