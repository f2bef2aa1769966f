#include "trace/roots.h"

namespace dealii_raycast::detail
{
ChordPolynomial ChordPolynomial::derivative() const
{
  ChordPolynomial slope;
  slope.degree = degree > 0 ? degree - 1 : 0;
  for (unsigned int j = 1; j <= degree; ++j)
    slope.c[j - 1] = j * c[j];
  return slope;
}

MonotonePieces monotone_pieces(const ChordPolynomial &p)
{
  MonotonePieces pieces;
  const auto add = [&](double x)
  {
    pieces.x[pieces.n_points] = x;
    pieces.value[pieces.n_points++] = p(x);
  };

  double bending = 0;
  for (unsigned int j = 2; j <= p.degree; ++j)
    bending += j * std::abs(p.c[j]);

  add(-1);
  if (bending > std::abs(p.c[1]))
  {
    // The extrema are the roots of the derivative, which has one at most on each of its own pieces.
    const ChordPolynomial slope = p.derivative();
    const MonotonePieces inner = monotone_pieces(slope);
    for (unsigned int i = 0; i + 1 < inner.n_points; ++i)
      if ((inner.value[i] < 0) != (inner.value[i + 1] < 0))
        add(solve_monotone(slope, inner, i, 0));
  }
  add(1);
  return pieces;
}

double solve_monotone(const ChordPolynomial &p, const MonotonePieces &pieces, unsigned int i,
                      double level)
{
  double lower = pieces.x[i], upper = pieces.x[i + 1];
  const double rise = pieces.value[i + 1] - pieces.value[i];
  double x = rise != 0 ? lower + (upper - lower) * (level - pieces.value[i]) / rise : lower;

  // Newton's method, with bisection wherever it would leave the bracket.
  for (unsigned int iteration = 0; iteration < 60 && upper - lower > 1e-9; ++iteration)
  {
    double value = p.c[p.degree], slope = 0;
    for (unsigned int j = p.degree; j-- > 0;)
    {
      slope = slope * x + value;
      value = value * x + p.c[j];
    }
    value -= level;
    if (value == 0)
      break;
    ((value > 0) == (rise > 0) ? upper : lower) = x;

    const double step = value / slope;
    if (std::abs(step) < 1e-7)
      return std::clamp(x - step, lower, upper);
    x = x - step > lower && x - step < upper ? x - step : 0.5 * (lower + upper);
  }
  return x;
}
} // namespace dealii_raycast::detail
