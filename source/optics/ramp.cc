#include "optics/ramp.h"

#include "base/floats.h"

#include <optional>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
using Knot = ColorTable::Knot;
using Cubic = std::array<double, Ramp::color_degree + 1>;

/// The Taylor coefficients of a cubic about @p x.
Cubic about(Cubic c, double x)
{
  for (unsigned int order = 0; order < Ramp::color_degree; ++order)
    for (unsigned int j = Ramp::color_degree; j > order; --j)
      c[j - 1] += x * c[j];
  return c;
}

/// The cubic through four points, of which the first is at zero, by divided differences.
Cubic interpolate(const Cubic &x, Cubic y)
{
  for (unsigned int order = 1; order < y.size(); ++order)
    for (unsigned int j = y.size() - 1; j >= order; --j)
      y[j] = (y[j] - y[j - 1]) / (x[j] - x[j - order]);
  return {y[0], y[1] - x[1] * (y[2] - x[2] * y[3]), y[2] - (x[1] + x[2]) * y[3], y[3]};
}
} // namespace

/// Polynomials of the distance from the lower edge, in units.
struct Ramp::Piece
{
  double width = 0, beta = 0, beta_slope = 0;
  std::array<Cubic, 3> color{};

  static Piece line(const Knot &from, const Knot &to, double unit)
  {
    Piece piece{(to.value - from.value) / unit, from.extinction, 0, {}};
    const double per_width = piece.width > 0 ? 1 / piece.width : 0;
    piece.beta_slope = (to.extinction - from.extinction) * per_width;
    for (unsigned int c = 0; c < 3; ++c)
      piece.color[c] = {from.color[c], (to.color[c] - from.color[c]) * per_width, 0, 0};
    return piece;
  }
};

/// Finds the longest pieces that stay within the budget of a table.
class Ramp::Fitter
{
public:
  Fitter(const ColorTable &table, const ErrorBudget &budget, double unit)
      : table(table), knots(table.knots), budget(budget), unit(unit)
  {
  }

  /// The piece that starts at the knot @p first, and the knot at which it ends.
  std::pair<Piece, std::size_t> longest_from(std::size_t first) const
  {
    std::pair best{Piece::line(knots[first], knots[first + 1], unit), first + 1};
    const auto extends_to = [&](std::size_t last)
    {
      const std::optional<Piece> piece = last < knots.size() ? fit(first, last) : std::nullopt;
      if (piece)
        best = {*piece, last};
      return piece.has_value();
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
  std::optional<Piece> fit(std::size_t first, std::size_t last) const
  {
    Piece piece = Piece::line(knots[first], knots[last], unit);
    if (follows(piece, first, last))
      return piece;

    // The cubic terms of a narrower piece would not fit into a float.
    constexpr double least_width = 1e-7;
    if (piece.width < least_width)
      return std::nullopt;

    // The ends are among the nodes, so that neighbouring pieces meet.
    const Cubic x = {0, 0.25 * piece.width, 0.75 * piece.width, piece.width};
    const Knot inner = table.at(knots[first].value + unit * x[1]),
               outer = table.at(knots[first].value + unit * x[2]);
    for (unsigned int c = 0; c < 3; ++c)
      piece.color[c] = interpolate(
          x, {knots[first].color[c], inner.color[c], outer.color[c], knots[last].color[c]});
    return follows(piece, first, last) ? std::optional(piece) : std::nullopt;
  }

  /// Whether a piece is close to the table at its knots, and at the thirds between them.
  bool follows(const Piece &piece, std::size_t first, std::size_t last) const
  {
    for (std::size_t i = first; i < last; ++i)
      for (const double w : {1. / 3, 2. / 3, 1.})
      {
        const Knot &a = knots[i], &b = knots[i + 1];
        const auto mix = [w](double p, double q) { return p + w * (q - p); };
        const double x = mix(a.value - knots[first].value, b.value - knots[first].value) / unit;
        const double beta = mix(a.extinction, b.extinction);
        if (!(std::abs(piece.beta + x * piece.beta_slope - beta) <=
              budget.rate(ErrorBudget::dropped_extinctions, std::abs(beta))))
          return false;
        for (unsigned int c = 0; c < 3; ++c)
          if (!(std::abs(about(piece.color[c], x)[0] - mix(a.color[c], b.color[c])) <=
                2 * ErrorBudget::dropped_colors * budget.tolerance))
            return false;
      }
    return true;
  }

  const ColorTable &table;
  const std::vector<Knot> &knots;
  const ErrorBudget &budget;
  double unit;
};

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

  Piece below = Piece::line(knots.front(), knots.front(), unit);
  edges.push_back(-infinity);
  add(below, budget);
  const auto append = [&](double edge, const Piece &piece)
  {
    edges.push_back(edge);
    add(piece, budget);
    limit_overshoot(std::exchange(below, piece), piece, budget);
  };

  const Fitter fitter(table, budget, unit);
  for (std::size_t first = 0; first + 1 < knots.size();)
    if (knots[first].value == knots[first + 1].value)
      ++first;
    else
    {
      const auto [piece, last] = fitter.longest_from(first);
      append(knots[std::exchange(first, last)].value, piece);
    }
  append(knots.back().value, Piece::line(knots.back(), knots.back(), unit));
  edges.push_back(infinity);

  nan_piece = static_cast<unsigned int>(limits.size());
  const Knot not_finite{0, table.nan_color, table.nan_extinction};
  for (unsigned int i = 0; i <= padding; ++i)
    add(Piece::line(not_finite, not_finite, unit), budget);
}

void Ramp::add(const Piece &piece, const ErrorBudget &budget)
{
  beta.push_back(to_finite_float(piece.beta));
  beta_slope.push_back(to_finite_float(piece.beta_slope));
  Cubic rates{};
  for (unsigned int c = 0; c < 3; ++c)
  {
    Cubic sizes = about(piece.color[c], 0.5 * piece.width);
    for (double &size : sizes)
      size = std::abs(size);
    sizes = about(sizes, 0.5 * piece.width);
    for (unsigned int j = 0; j <= color_degree; ++j)
    {
      color[c][j].push_back(to_finite_float(piece.color[c][j]));
      rates[j] = std::max(rates[j], sizes[j] / brightness);
    }
  }
  for (unsigned int j = 0; j < color_degree; ++j)
    color_rates[j].push_back(to_finite_float(rates[j + 1]));

  const double last_beta = piece.beta + piece.width * piece.beta_slope;
  const double min_beta = std::max(0.0, std::min(piece.beta, last_beta));
  const auto steepness = [&](double extinction)
  { return std::abs(piece.beta_slope) + extinction * rates[1]; };
  Limits &own = limits.emplace_back();
  own.max_beta = std::max(std::abs(piece.beta), std::abs(last_beta));
  own.steepness = steepness(own.max_beta);

  // The ratio is monotone in the extinction, so that one of the ends is the worst place.
  own.value_error = infinity;
  if (own.steepness > 0)
    for (const double extinction : {min_beta, own.max_beta})
      own.value_error = std::min(own.value_error, budget.rate(ErrorBudget::field, extinction) /
                                                      std::max(steepness(extinction), 1e-300));
}

/// For the edge between the last two pieces.
void Ramp::limit_overshoot(const Piece &below, const Piece &above, const ErrorBudget &budget)
{
  // How much absorption and emission differ between the two pieces, by the power of the distance.
  const double extinction = std::abs(above.beta);
  Cubic mismatch{};
  for (unsigned int c = 0; c < 3; ++c)
  {
    const Cubic from_below = about(below.color[c], below.width);
    for (unsigned int j = 0; j <= color_degree; ++j)
      mismatch[j] = std::max(mismatch[j],
                             extinction * std::abs(from_below[j] - above.color[c][j]) / brightness);
  }
  mismatch[0] += std::abs(below.beta + below.width * below.beta_slope - above.beta);
  mismatch[1] += std::abs(below.beta_slope - above.beta_slope);

  const double allowed = budget.rate(ErrorBudget::overshoot, extinction) - mismatch[0];
  double reach = 0.25;
  for (const double width : {below.width, above.width})
    reach = width > 0 ? std::min(reach, 0.25 * width) : reach;
  for (unsigned int j = 1; j <= color_degree && allowed > 0; ++j)
    if (mismatch[j] > 0)
      reach = std::min(reach, std::pow(allowed / (j * j * mismatch[j]), 1.0 / j));
  limits.back().overshoot = allowed > 0 ? reach : 0;

  // Where the table jumps, the place of the jump must be as exact as a float can give it.
  if (allowed <= 0)
    limits.back().value_error = limits[limits.size() - 2].value_error = 0;
}
} // namespace dealii_raycast::detail
