// Compiled once for each of Highway's targets.
#if defined(RAYCAST_TABLE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_TABLE_INL_H
#undef RAYCAST_TABLE_INL_H
#else
#define RAYCAST_TABLE_INL_H
#endif

#include "optics/gauss_error-inl.h"
#include "optics/scheme.h"
#include "trace/integrate/knots-inl.h"
#include "trace/integrate/segments-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Where the implicit Gauss method samples a step from 0 to 1.
inline constexpr float near_node = 0.5 - gauss_offset, far_node = 0.5 + gauss_offset;

/// One step of that method within a piece, from the field at its nodes, relative to the anchor.
HWY_INLINE GreySegments gauss_step(const Piece &piece, Floats near, Floats far, Floats length)
{
  // Only a step that cannot be shortened gets this thick. Beyond, the method would turn clear
  // again.
  constexpr float thickest_half = 1.5F;
  const Floats half = 0.5F * length;
  const Floats tau_near = min(piece.beta_at(near) * half, thickest_half),
               tau_far = min(piece.beta_at(far) * half, thickest_half);

  // The shares of the two colours in what the step emits add up to its opacity.
  const Floats product = tau_near * tau_far;
  const Floats scale = 1 / ((1 + 0.5F * (tau_near + tau_far)) + (1.0F / 3) * product);
  const Floats near_share = (tau_near + (2 * gauss_offset) * product) * scale,
               far_share = (tau_far - (2 * gauss_offset) * product) * scale;
  return {{1 - (near_share + far_share)},
          near_share * piece.color_at(near) + far_share * piece.color_at(far)};
}

/// Shorten @p step until gauss_error() is within the budget. @p stretch is the length per unit of
/// x.
HWY_INLINE Floats accurate_step(const StepStart &start, const Piece &piece,
                                const std::array<Floats, 5> &bounds, Floats step, Floats stretch,
                                const VolumeJob &volume, Mask lanes)
{
  const Floats half = 0.5F * step, half2 = half * half, length = step * stretch;
  const Floats second = min(abs(start.field[2]) + 3 * bounds[3] * step, bounds[2]);
  const Floats first = min(abs(start.field[1]) + 2 * second * step, bounds[1]);
  const std::array<Floats, 4> u = {first * half, second * half2, bounds[3] * half2 * half,
                                   bounds[4] * half2 * half2};

  const Floats beta = abs(piece.beta_at(start.within(start.field[0], piece, volume.extension)));
  const Floats slope = abs(piece.beta_slope), change = slope * u[0];
  const Floats error = gauss_error<Floats>(
      u, min(beta + 2 * change, volume.max_beta) * length, slope * length,
      {start.index.color_rate(0), start.index.color_rate(1), start.index.color_rate(2)});
  const Floats allowed = length * (volume.allowed_per_length +
                                   volume.allowed_per_thickness * max(beta - change, 0.5F * beta));

  const Mask too_long = lanes & (error > allowed);
  if (!any(too_long))
    return step;

  // The error per length falls at least with the fourth power.
  return select(too_long, step * sqrt(sqrt(allowed / error)), step);
}

/// Integrate one unlit volume with a colour table from @p x to @p end, in steps that stop at the
/// edges of its pieces and meet the error budget.
template <unsigned int degree>
HWY_INLINE GreySegments integrate_table(const VolumeJob &volume, const Curve<degree> &curve,
                                        Floats x, Floats end, Floats stretch, Mask lanes)
{
  const std::array<Floats, 5> bounds = curve.template taylor_bounds<5>();
  GreySegments total = GreySegments::filled(1, 0);
  do
  {
    const StepStart start(volume, curve, x);
    const Piece piece = start.index.piece();
    const Floats rest = end - x;
    Floats step = rest;
    if (volume.window.n_pieces > 1)
      step = start.stop_at_edge(step, bounds[2], bounds[3], volume.overshoot, lanes);
    if (!volume.takes_one_step)
      step = accurate_step(start, piece, bounds, step, stretch, volume, lanes);
    step = min(max(step, least_step), rest);

    total.append(gauss_step(piece,
                            start.within(curve(x + near_node * step), piece, volume.extension),
                            start.within(curve(x + far_node * step), piece, volume.extension),
                            step * stretch),
                 lanes);
    x += step;
    lanes &= (step < rest) & (total.a[0] > 0.1F * least_transmission);
  } while (any(lanes));
  return total;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
