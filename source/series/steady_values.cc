#include "series/steady_values.h"

#include "base/finite.h"
#include "base/utf8.h"

namespace dealii_raycast::detail
{
std::vector<double> SteadyValues::camera(const std::string &key, const std::vector<double> &current)
{
  if (!hold_camera)
    return current;
  const auto old = held.find(printable(key));
  if (old != held.end() && old->second.size() == current.size())
    return old->second;
  if (all_finite(current))
    held[printable(key)] = current;
  return current;
}

Interval SteadyValues::range(const std::string &key, const Interval &current)
{
  if (ranges == TimeSeries::Ranges::follow)
    return current;
  Interval range =
      std::isfinite(current.lower) && std::isfinite(current.upper) ? current : Interval();
  if (const auto old = held.find(printable(key)); old != held.end() && old->second.size() == 2)
  {
    const Interval before{old->second[0], old->second[1]};
    if (ranges == TimeSeries::Ranges::hold && before.lower < before.upper)
      return before;
    if (ranges == TimeSeries::Ranges::widen || range.empty())
      range = {std::min(range.lower, before.lower), std::max(range.upper, before.upper)};
  }
  if (!range.empty())
    held[printable(key)] = {range.lower, range.upper};
  return range;
}
} // namespace dealii_raycast::detail
