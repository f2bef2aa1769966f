#include "series/steady_values.h"

#include "base/finite.h"
#include "base/utf8.h"

#include <iterator>

namespace dealii_raycast::detail
{
namespace
{
/// A fit is held for each direction. For a camera that turns, the list would grow with each frame.
constexpr std::size_t most_siblings = 32;

/// How many keys agree with this one up to its last slash.
std::size_t n_siblings(const HeldValues &held, const std::string &key)
{
  const std::string stem = key.substr(0, key.rfind('/') + 1);
  return std::count_if(held.begin(), held.end(),
                       [&](const auto &item)
                       {
                         return item.first.rfind(stem, 0) == 0 &&
                                item.first.find('/', stem.size()) == std::string::npos;
                       });
}
} // namespace

std::vector<double> SteadyValues::camera(const std::string &key, const std::vector<double> &current)
{
  if (!hold_camera)
    return current;
  const auto old = held.find(printable(key));
  if (old != held.end() && old->second.size() == current.size())
    return old->second;
  if (all_finite(current) && n_siblings(held, printable(key)) < most_siblings)
    held[printable(key)] = current;
  return current;
}

std::vector<double> SteadyValues::categories(const std::string &key,
                                             const std::vector<double> &current)
{
  if (ranges == TimeSeries::Ranges::follow)
    return current;
  std::vector<double> &known = held[printable(key)], all;
  std::set_union(known.begin(), known.end(), current.begin(), current.end(),
                 std::back_inserter(all));
  return known = all;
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
