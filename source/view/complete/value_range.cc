#include "view/complete/value_range.h"

#include "base/words.h"
#include "view/complete/sampling.h"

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

/// The values that the data give for the ends of a range.
Interval data_range(const ColorRange &range, const std::string &field, Survey &survey,
                    SteadyValues &steady)
{
  const Interval all = survey.range(field);
  if (!range.percents)
    return steady.range("range/" + field, all);

  constexpr double n_points = 65536;
  const auto [lower, upper] = *range.percents;
  const Distribution distribution(survey, {}, field, n_points);
  const Interval most{lower > 0 ? distribution.quantile(lower / 100) : all.lower,
                      upper < 100 ? distribution.quantile(upper / 100) : all.upper};

  // A field that has one value nearly everywhere has nothing but its outliers to show.
  const bool has_width = most.width() > rounding * std::max(-most.lower, most.upper);
  return steady.range("percentiles " + to_exact_text(lower) + " " + to_exact_text(upper) + "/" +
                          field,
                      has_width ? most : all);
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
  return {{lower - half, lower + half}, {}, true};
}

ValueRange linear(const ColorRange &range, const std::string &field, Survey &survey,
                  SteadyValues &steady)
{
  if (range.lower && range.upper)
    return spanning(*range.lower, *range.upper);
  Interval data = data_range(range, field, survey, steady);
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
                            : data_range(range, field, survey, steady);
  const double size = std::max(std::abs(ends.lower), std::abs(ends.upper));
  return std::isfinite(size) ? spanning(-size, size) : spanning(-1, 1);
}

/// Falls back to a linear range where nothing is positive.
ValueRange logarithmic(const ColorRange &range, const std::string &field, Survey &survey,
                       SteadyValues &steady)
{
  const bool has_lower = range.lower.value_or(0) > 0;
  Interval data = has_lower && range.upper
                      ? Interval()
                      : steady.range("positive range/" + field, survey.positive_range(field));
  if (range.percents && !data.empty())
    if (const Interval most = data_range(range, field, survey, steady); most.upper > 0)
      data = {std::max(data.lower, most.lower), most.upper};
  const double upper =
      std::min(range.upper.value_or(std::max(data.upper, range.lower.value_or(0))), largest_value);
  if (!(upper > 1 / largest_value))
    return linear(range, field, survey, steady);
  const double lower = has_lower            ? range.lower.value_or(0)
                       : data.lower > upper ? upper / fallback_ratio
                                            : std::max(data.lower, least_ratio * upper);
  if (upper - lower > rounding * upper)
    return {{lower, upper}, {true}};
  const double half = std::sqrt(fallback_ratio);
  return {{upper / half, upper * half}, {true}, true};
}

ValueRange signed_logarithmic(const ColorRange &range, const std::string &field, Survey &survey,
                              SteadyValues &steady)
{
  ValueRange result = linear(range, field, survey, steady);
  if (const Interval ends = result.values;
      !range.lower && !range.upper && ends.lower < 0 && ends.upper > 0)
    result.values = {std::min(ends.lower, -ends.upper), std::max(-ends.lower, ends.upper)};
  result.spacing = {!result.constant, range.threshold};
  return result;
}

ValueRange categorical(const std::string &field, Survey &survey, SteadyValues &steady)
{
  std::vector<double> values =
      steady.categories("categories/" + field, survey.distinct_values(field));
  ValueRange result = values.empty() ? spanning(0, 1) : spanning(values.front(), values.back());
  result.categories = std::move(values);
  return result;
}
} // namespace

std::vector<double> ValueRange::divide(unsigned int n) const
{
  std::vector<double> levels;
  for (std::size_t i = 1; i < categories.size() && n > 0; ++i)
    levels.push_back(Interval{categories[i - 1], categories[i]}.center());
  for (unsigned int i = 1; i <= n && categories.empty(); ++i)
    levels.push_back(spacing.logarithmic ? spacing.value_at(i / (n + 1.), values)
                                         : values.lower + i / (n + 1.) * values.width());
  return levels;
}

ValueRange complete_range(const ColorRange &range, const std::string &field, Survey &survey,
                          SteadyValues &steady)
{
  if (range.scale == ColorRange::Scale::symmetric)
    return symmetric(range, field, survey, steady);
  if (range.scale == ColorRange::Scale::logarithmic)
    return logarithmic(range, field, survey, steady);
  if (range.scale == ColorRange::Scale::signed_logarithmic)
    return signed_logarithmic(range, field, survey, steady);
  if (range.scale == ColorRange::Scale::categorical)
    return categorical(field, survey, steady);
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
