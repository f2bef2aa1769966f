// Compiled once for each of Highway's targets.
#if defined(RAYCAST_TABLE_MARCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_TABLE_MARCH_INL_H
#undef RAYCAST_TABLE_MARCH_INL_H
#else
#define RAYCAST_TABLE_MARCH_INL_H
#endif

#include "optics/gauss_error-inl.h"
#include "optics/scheme.h"
#include "trace/simd/pieces-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// A segment that absorbs all channels alike.
struct GreySegments
{
  Floats a;
  Floats3 b;
};

/// The implicit Gauss step, for a colour that is linear in the field. @p near and @p far are the
/// field at the two nodes, relative to the piece's anchor.
HWY_INLINE GreySegments gauss_step(const Piece &piece, Floats near, Floats far, Floats length)
{
  // Only a step that cannot be shortened reaches the limit, beyond which the method turns clear.
  const Floats tau_near = min((piece.beta + piece.beta_slope * near) * length, 3);
  const Floats tau_far = min((piece.beta + piece.beta_slope * far) * length, 3);
  const Floats mean = 0.5F * (tau_near + tau_far), product = tau_near * tau_far;
  const Floats scale = 1 / (1 + 0.5F * mean + (1.0F / 12) * product);
  const Floats opacity = mean * scale;
  const Floats moment =
      (0.5F * (tau_near * near + tau_far * far) + (0.5 * gauss_offset) * product * (near - far)) *
      scale;

  GreySegments step{1 - opacity, {}};
  for (unsigned int c = 0; c < 3; ++c)
    step.b[c] = piece.color[c] * opacity + piece.color_slope[c] * moment;
  return step;
}

/// Shorten @p step until gauss_error() is within the budget. @p stretch is the length per unit of
/// x.
HWY_INLINE Floats accurate_step(const Outlook &outlook, const Piece &piece,
                                const std::array<Floats, 5> &bounds, Floats step, Floats stretch,
                                const VolumeJob &volume, const ErrorBudget &budget, Mask lanes)
{
  const Floats half = 0.5F * step, half2 = half * half, length = step * stretch;
  const Floats second = min(abs(outlook.field[2]) + 3 * bounds[3] * step, bounds[2]);
  const Floats first = min(abs(outlook.field[1]) + 2 * second * step, bounds[1]);
  const std::array<Floats, 4> u = {first * half, second * half2, bounds[3] * half2 * half,
                                   bounds[4] * half2 * half2};

  const Floats beta = abs(
      piece.beta + piece.beta_slope * outlook.within(outlook.field[0], piece, volume.extension));
  const Floats slope = abs(piece.beta_slope), change = slope * u[0];
  const Floats error = gauss_error(u, min(beta + 2 * change, volume.max_beta) * length,
                                   slope * length, outlook.index.color_rate());
  const Floats allowed = ErrorBudget::quadrature * budget.tolerance / volume.ramp->brightness *
                         length * (1 / budget.domain_size + max(beta - change, 0.5F * beta));

  const Mask too_long = lanes & (error > allowed);
  if (!any(too_long))
    return step;

  // The error per length falls at least with the fourth power.
  return select(too_long, step * sqrt(sqrt(allowed / error)), step);
}

/// Integrate one unlit volume with a colour table from @p x to @p end, in steps that stop at its
/// knots and meet the error budget.
template <unsigned int degree>
HWY_INLINE GreySegments march_table(const VolumeJob &volume, const ErrorBudget &budget,
                                    const Curve<degree> &curve, Floats x, Floats end,
                                    Floats stretch, Mask lanes)
{
  const std::array<Floats, 5> bounds = curve.template taylor_bounds<5>();
  GreySegments total{1, {0, 0, 0}};
  while (true)
  {
    const Outlook outlook(volume, curve, x);
    const Piece piece = outlook.index.piece();
    const Floats rest = end - x;
    Floats step = outlook.limit(rest, bounds[2], bounds[3], volume.overshoot, lanes);
    if (!volume.one_step)
      step = accurate_step(outlook, piece, bounds, step, stretch, volume, budget, lanes);
    step = select(lanes, min(max(step, least_step), rest), 0);

    const Floats near =
        outlook.within(curve(x + (0.5 - gauss_offset) * step), piece, volume.extension);
    const Floats far =
        outlook.within(curve(x + (0.5 + gauss_offset) * step), piece, volume.extension);
    const GreySegments next = gauss_step(piece, near, far, step * stretch);
    for (unsigned int c = 0; c < 3; ++c)
      total.b[c] += total.a * next.b[c];
    total.a = total.a * next.a;

    x += step;
    lanes &= (step < rest) & (total.a > 0.1F * least_transmission);
    if (!any(lanes))
      return total;
  }
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
