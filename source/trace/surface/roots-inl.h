// Compiled once for each of Highway's targets.
#if defined(RAYCAST_ROOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_ROOTS_INL_H
#undef RAYCAST_ROOTS_INL_H
#else
#define RAYCAST_ROOTS_INL_H
#endif

#include "trace/packet/curve-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The root of a curve that is monotone between two places, and changes its sign between the values
/// there. Newton's method, with bisection wherever it would leave the bracket.
template <unsigned int degree>
HWY_INLINE Floats solve_monotone(const Curve<degree> &curve, Floats lower, Floats upper,
                                 Floats lower_value, Floats upper_value, Mask lanes)
{
  constexpr unsigned int most_iterations = 30;
  constexpr float accuracy = 1e-7F;
  const Mask rises = lower_value < upper_value;
  Floats x = lower + (upper - lower) * (lower_value / (lower_value - upper_value));
  const Floats bend = curve.template taylor_bounds<3>()[2];
  for (unsigned int iteration = 0; iteration < most_iterations && any(lanes); ++iteration)
  {
    const auto [value, slope] = curve.template taylor<2>(x);
    const Mask root_is_above = (value > 0) ^ rises;
    lower = select(root_is_above, x, lower);
    upper = select(root_is_above, upper, x);

    const Floats step = value / slope, next = x - step;
    const Mask inside = (lower <= next) & (next <= upper);
    x = select(lanes, select(inside, next, 0.5F * (lower + upper)), x);
    lanes &=
        (!(inside & (bend * step * step <= accuracy * abs(slope)))) & (upper - lower > accuracy);
  }
  return x;
}

/// Places from -1 to 1 between which a curve is monotone. Some may be equal.
template <unsigned int degree>
HWY_INLINE std::array<Floats, degree + 1> monotone_stretches(const Curve<degree> &curve, Mask lanes)
{
  std::array<Floats, degree + 1> ends;
  for (unsigned int i = 0; i <= degree; ++i)
    ends[i] = i == 0 ? -1 : 1;
  if constexpr (degree > 1)
  {
    lanes &= !curve.is_surely_monotone();
    if (!any(lanes))
      return ends;

    // The extrema are the roots of the derivative, which has one at most on each of its own
    // stretches.
    const Curve<degree - 1> slope = curve.derivative();
    const std::array<Floats, degree> inner = monotone_stretches(slope, lanes);
    Floats before = slope(-1);
    for (unsigned int i = 1; i < degree; ++i)
    {
      const Floats after = slope(inner[i]);
      const Mask turns = lanes & ((before < 0) ^ (after < 0));
      ends[i] = select(lanes & (inner[i - 1] < 1), ends[i - 1], 1);
      if (any(turns))
        ends[i] = select(turns, solve_monotone(slope, inner[i - 1], inner[i], before, after, turns),
                         ends[i]);
      before = after;
    }
  }
  return ends;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
