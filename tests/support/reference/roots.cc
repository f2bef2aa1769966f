#include "roots.h"

#include "vec.h"

#include <algorithm>

namespace reference
{
namespace
{
using Function = std::function<double(double)>;
constexpr unsigned int n_samples = 64;

/// The place in [a, b] where sign * f is largest, by ternary search.
double extremum(const Function &f, double a, double b, double sign)
{
  for (unsigned int i = 0; i < 24; ++i)
  {
    const double left = a + 0.45 * (b - a), right = a + 0.55 * (b - a);
    if (sign * f(left) > sign * f(right))
      b = right;
    else
      a = left;
  }
  return (a + b) / 2;
}

/// Places between which f is monotonic. The samples crowd at the ends, where no neighbour would
/// show an extremum.
std::vector<double> turning_points(const Function &f, double begin, double end)
{
  static const auto shares = []
  {
    std::array<double, n_samples + 1> s{};
    for (unsigned int i = 0; i <= n_samples; ++i)
      s[i] = (1 - std::cos(pi * i / n_samples)) / 2;
    return s;
  }();
  std::array<double, n_samples + 1> t{}, value{};
  for (unsigned int i = 0; i <= n_samples; ++i)
  {
    t[i] = begin + shares[i] * (end - begin);
    value[i] = f(t[i]);
  }
  std::vector<double> points = {begin, end};
  for (unsigned int i = 1; i < n_samples; ++i)
  {
    const double before = value[i] - value[i - 1], after = value[i + 1] - value[i];
    if (before != 0 && before * after <= 0)
      points.push_back(extremum(f, t[i - 1], t[i + 1], before > 0 ? 1 : -1));
  }
  std::sort(points.begin(), points.end());
  return points;
}
} // namespace

std::vector<double> level_crossings(const Function &f, double begin, double end,
                                    const std::vector<double> &levels)
{
  const std::vector<double> points = turning_points(f, begin, end);
  std::vector<double> crossings;
  for (std::size_t i = 0; i + 1 < points.size(); ++i)
  {
    const double first = f(points[i]), last = f(points[i + 1]);
    for (const double level : levels)
    {
      if ((first < level) == (last < level))
        continue;
      double a = points[i], b = points[i + 1];
      for (unsigned int step = 0; step < 40; ++step)
        ((f((a + b) / 2) < level) == (first < level) ? a : b) = (a + b) / 2;
      crossings.push_back((a + b) / 2);
    }
  }
  return crossings;
}
} // namespace reference
