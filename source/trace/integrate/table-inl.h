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
HWY_INLINE GreySegments gauss_step(const PieceLanes &piece, Floats near, Floats far, Floats length)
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
  const auto [near_color, far_color] = piece.colors_at<2>({near, far});
  return {{1 - (near_share + far_share)}, near_share * near_color + far_share * far_color};
}

/// The error of a Gauss step, relative to its budget. @p field runs over the step from -1 to 1.
template <unsigned int degree>
HWY_INLINE Floats gauss_excess(const VolumeJob &volume, const PieceLanes &in,
                               const Curve<degree> &field, Floats length)
{
  const auto [unused, u1, u2, u3, u4] = field.template taylor_bounds<5>();
  const Floats beta = abs(in.beta_at(within(volume, in, field.c[0])));
  const Floats slope = std::abs(in.piece->beta_slope), change = slope * u1;
  const std::array<float, 4> &q = in.piece->color_rates;
  const Floats error =
      gauss_error<Floats>({u1, u2, u3, u4}, min(beta + change, volume.max_beta) * length,
                          slope * length, {q[0], q[1], q[2], q[3]});
  const Floats allowed =
      volume.allowed_per_length + volume.allowed_per_thickness * max(beta - change, 0.5F * beta);
  return error / (length * allowed + 1 / huge);
}

/// Steps that stop at the edges of the pieces, and where the error budget demands it.
template <unsigned int degree>
HWY_NOINLINE GreySegments march_table(const VolumeJob &volume, const Curve<degree> &curve, Floats x,
                                      Floats end, Floats stretch, Mask lanes)
{
  GreySegments total = GreySegments::filled(1, 0);
  Floats last_step = 0;

  do
  {

    const StepStart start(volume, curve, x, last_step);
    const PieceLanes in = start.next_piece(lanes);
    const Floats rest = end - x;
    Floats step = start.stop_at_edge(in, rest);
    if (!volume.takes_one_step)
    {
      // The error per length falls at least with the fourth power.
      const Floats excess = gauss_excess(volume, in, curve.between(x, x + step), step * stretch);
      if (any(in.lanes & (excess > 1)))
        step = step / sqrt(sqrt(max(excess, 1)));
    }
    step = min(max(step, least_step), rest);

    total.append(gauss_step(in, within(volume, in, curve(x + near_node * step)),
                            within(volume, in, curve(x + far_node * step)), step * stretch),
                 in.lanes);
    x = select(in.lanes, x + step, x);
    last_step = select(in.lanes, step, last_step);
    lanes &= (!in.lanes) | ((step < rest) & (total.a[0] > 0.1F * least_transmission));
  } while (any(lanes));
  return total;
}

/// Integrate one unlit volume with a colour table from @p x to @p end.
template <unsigned int degree>
HWY_INLINE GreySegments integrate_table(const VolumeJob &volume, const Curve<degree> &curve,
                                        Floats x, Floats end, Floats stretch, Mask lanes)
{
  // Most packets need one step through one piece.
  const PieceLanes first(volume.window, curve.c[0], lanes, true);
  if ((volume.window.pieces.size() > 1 &&
       any(lanes & !(first.lanes & first.holds(curve.c[0], curve.spread() - volume.overshoot)))) ||
      (!volume.takes_one_step &&
       any(lanes & (gauss_excess(volume, first, curve, 2 * stretch) > 1))))
    // The copy lets the curve stay in registers for the others.
    return march_table(volume, Curve<degree>(curve), x, end, stretch, lanes);
  return gauss_step(first, curve((1 - near_node) * x + near_node * end) - first.anchor,
                    curve((1 - far_node) * x + far_node * end) - first.anchor, (end - x) * stretch);
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
