#include "optics/ramp.h"

#include "base/floats.h"

#include <optional>
#include <tuple>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
using Knot = ColorTable::Knot;
constexpr unsigned int max_degree = Ramp::max_color_degree;
using Polynomial = std::array<double, max_degree + 1>;

/// The Taylor coefficients about @p x.
Polynomial about(Polynomial c, double x)
{
  for (unsigned int order = 0; order < max_degree; ++order)
    for (unsigned int j = max_degree; j > order; --j)
      c[j - 1] += x * c[j];
  return c;
}

double value_at(const Polynomial &c, double x)
{
  double sum = 0;
  for (unsigned int j = max_degree + 1; j-- > 0;)
    sum = sum * x + c[j];
  return sum;
}

/// The polynomial of this degree through the first points, by divided differences.
Polynomial interpolate(const Polynomial &x, Polynomial y, unsigned int degree)
{
  for (unsigned int order = 1; order <= degree; ++order)
    for (unsigned int j = degree; j >= order; --j)
      y[j] = (y[j] - y[j - 1]) / (x[j] - x[j - order]);
  for (unsigned int i = degree; i-- > 0;)
    for (unsigned int j = i; j < degree; ++j)
      y[j] -= x[i] * y[j + 1];
  return y;
}

/// A Ramp::Piece in double precision.
struct Fit
{
  double width = 0, beta = 0, beta_slope = 0;
  unsigned int degree = 1;
  std::array<Polynomial, 3> color{};

  double last_beta() const { return beta + width * beta_slope; }

  static Fit line(const Knot &from, const Knot &to, double unit)
  {
    Fit fit{(to.value - from.value) / unit, from.extinction};
    const double per_width = fit.width > 0 ? 1 / fit.width : 0;
    fit.beta_slope = (to.extinction - from.extinction) * per_width;
    for (unsigned int c = 0; c < 3; ++c)
      fit.color[c] = {0.5 * (from.color[c] + to.color[c]),
                      (to.color[c] - from.color[c]) * per_width};
    return fit;
  }
};

/// Finds the longest pieces that stay within the budget of a table.
class Fitter
{
public:
  Fitter(const ColorTable &table, const ErrorBudget &budget, double unit)
      : table(table), knots(table.knots), budget(budget), unit(unit)
  {
  }

  /// The piece that starts at the knot @p first, and the knot at which it ends.
  std::pair<Fit, std::size_t> longest_from(std::size_t first) const
  {
    std::pair best{Fit::line(knots[first], knots[first + 1], unit), first + 1};
    const auto extends_to = [&](std::size_t last)
    {
      const std::optional<Fit> found = last < knots.size() ? fit(first, last) : std::nullopt;
      if (found)
        best = {*found, last};
      return found.has_value();
    };

    // Double the stride while the piece grows, and then halve it.
    std::size_t stride = 1;
    while (extends_to(best.second + stride))
      stride *= 2;
    while ((stride /= 2) > 0)
      extends_to(best.second + stride);
    return best;
  }

private:
  /// Of the lowest degree that will do.
  std::optional<Fit> fit(std::size_t first, std::size_t last) const
  {
    // The terms of a narrower piece would not fit into a float.
    constexpr double least_power = 1e-21;
    const double half_turn = std::acos(-1.0);

    Fit fit = Fit::line(knots[first], knots[last], unit);
    while (!follows(fit, first, last))
    {
      fit.degree += 2;
      if (fit.degree > max_degree || std::pow(fit.width, fit.degree) < least_power)
        return std::nullopt;

      // The Chebyshev extrema include the ends, so that neighbouring pieces meet.
      Polynomial x{};
      std::array<Polynomial, 3> y{};
      for (unsigned int i = 0; i <= fit.degree; ++i)
      {
        x[i] = -0.5 * fit.width * std::cos(half_turn * i / fit.degree);
        const Knot knot = i == 0 ? knots[first]
                          : i == fit.degree
                              ? knots[last]
                              : table.at(knots[first].value + unit * (0.5 * fit.width + x[i]));
        for (unsigned int c = 0; c < 3; ++c)
          y[c][i] = knot.color[c];
      }
      for (unsigned int c = 0; c < 3; ++c)
        fit.color[c] = interpolate(x, y[c], fit.degree);
    }
    return fit;
  }

  /// Whether a piece is close to the table at its knots, and often enough between them.
  bool follows(const Fit &fit, std::size_t first, std::size_t last) const
  {
    constexpr double least_checks = 8 * max_degree;
    for (std::size_t i = first; i < last; ++i)
    {
      const Knot &a = knots[i], &b = knots[i + 1];
      const int n = 2 + int(least_checks * ((b.value - a.value) / unit) / fit.width);
      for (int k = 1; k <= n; ++k)
      {
        const auto mix = [w = double(k) / n](double p, double q) { return p + w * (q - p); };
        const double x = mix(a.value - knots[first].value, b.value - knots[first].value) / unit;
        const double beta = mix(a.extinction, b.extinction);
        if (!(std::abs(fit.beta + x * fit.beta_slope - beta) <=
              budget.rate(ErrorBudget::dropped_extinctions, std::abs(beta))))
          return false;
        for (unsigned int c = 0; c < 3; ++c)
          if (!(std::abs(value_at(fit.color[c], x - 0.5 * fit.width) -
                         mix(a.color[c], b.color[c])) <=
                2 * ErrorBudget::dropped_colors * budget.tolerance))
            return false;
      }
    }
    return true;
  }

  const ColorTable &table;
  const std::vector<Knot> &knots;
  const ErrorBudget &budget;
  double unit;
};

Ramp::Piece make_piece(const Fit &fit, double brightness, const ErrorBudget &budget)
{
  Ramp::Piece piece{to_finite_float(fit.beta), to_finite_float(fit.beta_slope)};
  piece.color_degree = fit.degree;
  piece.half_width = float(0.5 * fit.width);

  // Derivatives are largest at the ends, or change slowly.
  const int n_checks = 4 * int(fit.degree) - 3;
  for (unsigned int c = 0; c < 3; ++c)
  {
    std::transform(fit.color[c].begin(), fit.color[c].end(), piece.color[c].begin(),
                   to_finite_float);
    for (int i = 0; i <= n_checks; ++i)
    {
      const Polynomial local = about(fit.color[c], (double(i) / n_checks - 0.5) * fit.width);
      for (unsigned int j = 0; j < piece.color_rates.size(); ++j)
        piece.color_rates[j] =
            std::max(piece.color_rates[j], to_finite_float(std::abs(local[j + 1]) / brightness));
    }
  }

  const double min_beta = std::max(0.0, std::min(fit.beta, fit.last_beta()));
  const auto steepness = [&](double extinction)
  { return std::abs(fit.beta_slope) + extinction * piece.color_rates[0]; };
  piece.max_beta = std::max(std::abs(fit.beta), std::abs(fit.last_beta()));
  piece.steepness = steepness(piece.max_beta);

  // The ratio is monotone in the extinction, so that one of the ends is the worst place.
  piece.value_error = infinity;
  if (piece.steepness > 0)
    for (const double extinction : {min_beta, piece.max_beta})
      piece.value_error = std::min(piece.value_error, budget.rate(ErrorBudget::field, extinction) /
                                                          std::max(steepness(extinction), 1e-300));
  return piece;
}

/// The `overshoot` and the `reach` at the edge between two pieces.
std::pair<double, double> overshoot_between(const Fit &below, const Fit &above, double brightness,
                                            const ErrorBudget &budget)
{
  // How much absorption and emission differ between the two pieces, by the power of the distance.
  const double extinction = std::abs(above.beta);
  Polynomial mismatch{};
  for (unsigned int c = 0; c < 3; ++c)
  {
    const Polynomial from_below = about(below.color[c], 0.5 * below.width),
                     from_above = about(above.color[c], -0.5 * above.width);
    for (unsigned int j = 0; j <= max_degree; ++j)
      mismatch[j] =
          std::max(mismatch[j], extinction * std::abs(from_below[j] - from_above[j]) / brightness);
  }
  mismatch[1] += std::abs(below.beta_slope - above.beta_slope);
  const double allowed = budget.rate(ErrorBudget::overshoot, extinction) -
                         std::exchange(mismatch[0], 0) - std::abs(below.last_beta() - above.beta);

  // A polynomial strays quickly outside the interval that it was fitted on.
  double reach = 0.25;
  for (const Fit &fit : {below, above})
    reach = fit.width > 0 ? std::min(reach, 0.25 * fit.width / fit.degree) : reach;
  if (!(allowed > 0))
    return {0, 0};
  return {reach * std::min(1.0, allowed / (value_at(mismatch, reach) + 1e-300)), reach};
}
} // namespace

Ramp::Ramp(const ColorTable &table, const ErrorBudget &view_budget)
{
  const std::vector<Knot> &knots = table.knots;
  for (const Knot &knot : knots)
    for (const double channel : knot.color)
      brightness = std::max(brightness, std::abs(channel));
  const ErrorBudget budget{view_budget.tolerance / brightness, view_budget.domain_size};

  const double width = 0.5 * knots.back().value - 0.5 * knots.front().value;
  unit = width > 0 ? width : knots.front().value != 0 ? std::abs(knots.front().value) : 1;
  per_unit = 1 / unit;

  Fit below = Fit::line(knots.front(), knots.front(), unit);
  edges.push_back(-infinity);
  pieces.push_back(make_piece(below, brightness, budget));
  const auto append = [&](double edge, const Fit &fit)
  {
    Piece piece = make_piece(fit, brightness, budget);
    std::tie(piece.overshoot, piece.reach) =
        overshoot_between(std::exchange(below, fit), fit, brightness, budget);

    // Where the table jumps, the place of the jump must be as exact as a float can give it.
    if (piece.reach == 0)
      piece.value_error = pieces.back().value_error = 0;
    edges.push_back(edge);
    pieces.push_back(piece);
  };

  const Fitter fitter(table, budget, unit);
  for (std::size_t first = 0; first + 1 < knots.size();)
    if (knots[first].value == knots[first + 1].value)
      ++first;
    else
    {
      const auto [fit, last] = fitter.longest_from(first);
      append(knots[std::exchange(first, last)].value, fit);
    }
  append(knots.back().value, Fit::line(knots.back(), knots.back(), unit));
  edges.push_back(infinity);

  const Knot not_finite{0, table.nan_color, table.nan_extinction};
  pieces.push_back(make_piece(Fit::line(not_finite, not_finite, unit), brightness, budget));
}
} // namespace dealii_raycast::detail
