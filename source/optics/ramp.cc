#include "optics/ramp.h"

namespace dealii_raycast::detail
{
namespace
{
using Knot = ColorTable::Knot;

double color_distance(const Rgb &a, const Rgb &b)
{
  return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

/// Whether the line between two knots passes close enough to those between them.
bool can_bridge(const std::vector<Knot> &knots, std::size_t first, std::size_t last,
                const ErrorBudget &budget)
{
  if (knots[first].value == knots[last].value)
    return false;

  const ColorTable line{{knots[first], knots[last]}};
  for (std::size_t i = first + 1; i < last; ++i)
  {
    const Knot on_line = line.at(knots[i].value);
    if (color_distance(on_line.color, knots[i].color) >
            2 * ErrorBudget::dropped_colors * budget.tolerance ||
        std::abs(on_line.extinction - knots[i].extinction) >
            budget.rate(ErrorBudget::dropped_extinctions, std::abs(knots[i].extinction)))
      return false;
  }
  return true;
}

std::vector<Knot> needed_knots(const std::vector<Knot> &knots, const ErrorBudget &budget)
{
  constexpr std::size_t longest_bridge = 256; // The search is quadratic in this.
  std::vector<Knot> kept = {knots.front()};
  for (std::size_t first = 0; first + 1 < knots.size();)
  {
    std::size_t last = first + 1;
    while (last + 1 < std::min(knots.size(), first + longest_bridge) &&
           can_bridge(knots, first, last + 1, budget))
      ++last;
    kept.push_back(knots[last]);
    first = last;
  }
  return kept;
}

float bounded(double x)
{
  return float(std::clamp(x, -1e30, 1e30));
}
} // namespace

Ramp::Ramp(const ColorTable &table, const ErrorBudget &view_budget)
{
  for (const Knot &knot : table.knots)
    brightness = std::max(brightness, color_distance(knot.color, {}));
  const ErrorBudget budget{view_budget.tolerance / brightness, view_budget.domain_size};

  const std::vector<Knot> knots = needed_knots(table.knots, budget);
  const double width = 0.5 * knots.back().value - 0.5 * knots.front().value;
  unit = width > 0 ? width : knots.front().value != 0 ? std::abs(knots.front().value) : 1;

  per_unit = 1 / unit;

  edges.push_back(-infinity);
  add_piece(knots.front(), knots.front(), budget);
  for (std::size_t i = 0; i + 1 < knots.size(); ++i)
    if (knots[i].value < knots[i + 1].value)
    {
      edges.push_back(knots[i].value);
      add_piece(knots[i], knots[i + 1], budget);
    }
  edges.push_back(knots.back().value);
  add_piece(knots.back(), knots.back(), budget);
  edges.push_back(infinity);

  nan_piece = static_cast<unsigned int>(limits.size());
  for (unsigned int piece = 1; piece < nan_piece; ++piece)
    limit_overshoot(piece, budget);

  const Knot not_finite{0, table.nan_color, table.nan_extinction};
  for (unsigned int i = 0; i <= padding; ++i)
    add_piece(not_finite, not_finite, budget);
}

void Ramp::add_piece(const Knot &from, const Knot &to, const ErrorBudget &budget)
{
  const double per_width = to.value > from.value ? unit / (to.value - from.value) : 0;
  beta.push_back(bounded(from.extinction));
  beta_slope.push_back(bounded((to.extinction - from.extinction) * per_width));
  for (unsigned int c = 0; c < 3; ++c)
  {
    color[c].push_back(bounded(from.color[c]));
    color_slope[c].push_back(bounded((to.color[c] - from.color[c]) * per_width));
  }
  color_rate.push_back(bounded(color_distance(from.color, to.color) * per_width / brightness));

  Limits piece;
  piece.max_beta = std::max(std::abs(from.extinction), std::abs(to.extinction));
  piece.min_beta = std::max(0.0, std::min(from.extinction, to.extinction));
  const auto steepness = [this](double extinction)
  { return std::abs(beta_slope.back()) + extinction * color_rate.back(); };
  piece.steepness = steepness(piece.max_beta);

  // The ratio is monotone in the extinction, so that one of the ends is the worst place.
  piece.value_error = infinity;
  if (piece.steepness > 0)
    for (const double extinction : {piece.min_beta, piece.max_beta})
      piece.value_error = std::min(piece.value_error, budget.rate(ErrorBudget::field, extinction) /
                                                          std::max(steepness(extinction), 1e-300));
  limits.push_back(piece);
}

void Ramp::limit_overshoot(unsigned int piece, const ErrorBudget &budget)
{
  const unsigned int below = piece - 1;
  const double below_width = (edges[piece] - edges[below]) / unit;
  const double width = (edges[piece + 1] - edges[piece]) / unit;
  const double run = below == 0 ? 0 : below_width;

  double color_jump = 0, color_bend = 0;
  for (unsigned int c = 0; c < 3; ++c)
  {
    color_jump = std::max(
        color_jump, std::abs(color[c][below] + run * color_slope[c][below] - color[c][piece]));
    color_bend =
        std::max<double>(color_bend, std::abs(color_slope[c][below] - color_slope[c][piece]));
  }
  const double extinction = std::abs(beta[piece]);
  const double jump = std::abs(beta[below] + run * beta_slope[below] - beta[piece]) +
                      extinction * color_jump / brightness;
  const double bend =
      std::abs(beta_slope[below] - beta_slope[piece]) + extinction * color_bend / brightness;

  const double allowed = budget.rate(ErrorBudget::overshoot, extinction) - jump;
  limits[piece].bend = jump <= 1e-6 * (extinction + std::abs(beta[below])) ? bend : infinity;
  limits[piece].overshoot =
      std::clamp(allowed / std::max(bend, 1e-300), 0.0, 0.25 * std::min({below_width, width, 1.0}));

  // Where the table jumps, the place of the jump must be as exact as a float can give it.
  if (allowed <= 0)
    limits[piece].value_error = limits[below].value_error = 0;
}
} // namespace dealii_raycast::detail
