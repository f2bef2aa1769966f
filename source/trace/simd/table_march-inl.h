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

  /// Aggregate with what lies behind.
  HWY_INLINE void append(const GreySegments &far)
  {
    for (unsigned int c = 0; c < 3; ++c)
      b[c] += a * far.b[c];
    a = a * far.a;
  }
};

/// The implicit Gauss step, as the shares of the colours at its two nodes in what it emits. They
/// add up to its opacity. The arguments are the extinctions at the nodes times half the length.
HWY_INLINE std::array<Floats, 2> gauss_weights(Floats near, Floats far)
{
  const Floats product = near * far, scale = 1 / ((1 + 0.5F * (near + far)) + (1.0F / 3) * product);
  return {(near + (2 * gauss_offset) * product) * scale,
          (far - (2 * gauss_offset) * product) * scale};
}

/// What a stretch within one piece does: how much it absorbs, and the field weighted by that.
struct PieceIntegrals
{
  Floats opacity, moment;

  /// One step. @p near and @p far are the field at its two nodes, relative to the piece's anchor.
  /// If
  /// @p may_be_thick, the step may be one that could not be shortened enough.
  template <bool may_be_thick>
  HWY_INLINE static PieceIntegrals of_step(const Piece &piece, Floats near, Floats far,
                                           Floats length)
  {
    Floats tau_near = (piece.beta + piece.beta_slope * near) * (0.5F * length);
    Floats tau_far = (piece.beta + piece.beta_slope * far) * (0.5F * length);
    if constexpr (may_be_thick)
    {
      // Beyond this, the method would turn clear again.
      tau_near = min(tau_near, 1.5F);
      tau_far = min(tau_far, 1.5F);
    }
    const auto [near_weight, far_weight] = gauss_weights(tau_near, tau_far);
    return {near_weight + far_weight, near_weight * near + far_weight * far};
  }

  /// The colour is linear in the field.
  HWY_INLINE GreySegments segments(const Piece &piece) const
  {
    GreySegments result{1 - opacity, {}};
    for (unsigned int c = 0; c < 3; ++c)
      result.b[c] = piece.color[c] * opacity + piece.color_slope[c] * moment;
    return result;
  }
};

/// Equal steps from @p x to @p end, within one piece.
template <unsigned int degree>
HWY_INLINE GreySegments equal_steps(const Piece &piece, Curve<degree> curve, unsigned int n_steps,
                                    Floats x, Floats end, Floats stretch)
{
  curve.c[0] = curve.c[0] - piece.anchor;
  const Floats step = (end - x) * (1.0F / float(n_steps));
  PieceIntegrals total{0, 0};
  for (unsigned int i = 0; i < n_steps; ++i, x += step)
  {
    const auto next =
        PieceIntegrals::of_step<false>(piece, curve(x + (0.5 - gauss_offset) * step),
                                       curve(x + (0.5 + gauss_offset) * step), step * stretch);
    const Floats passing = 1 - total.opacity;
    total = {total.opacity + passing * next.opacity, total.moment + passing * next.moment};
  }
  return total.segments(piece);
}

/// Equal steps from @p x to @p end through a table whose knots bend it only a little.
template <unsigned int degree>
HWY_INLINE GreySegments blind_steps(const VolumeJob &volume, const Curve<degree> &curve, Floats x,
                                    Floats end, Floats stretch)
{
  const Floats step = (end - x) * (1.0F / float(volume.n_blind_steps)),
               half_length = 0.5F * step * stretch;
  GreySegments total{1, {0, 0, 0}};
  for (unsigned int i = 0; i < volume.n_blind_steps; ++i, x += step)
  {
    std::array<Floats, 2> tau;
    std::array<Floats3, 2> color;
#pragma GCC unroll 2
    for (unsigned int node = 0; node < 2; ++node)
    {
      const Floats value = curve(x + (node == 0 ? 0.5 - gauss_offset : 0.5 + gauss_offset) * step);
      const Piece piece = PieceIndex(volume, value).piece();
      tau[node] = (piece.beta + piece.beta_slope * (value - piece.anchor)) * half_length;
      for (unsigned int c = 0; c < 3; ++c)
        color[node][c] = piece.color[c] + piece.color_slope[c] * (value - piece.anchor);
    }

    const auto [near, far] = gauss_weights(tau[0], tau[1]);
    GreySegments next{1 - (near + far), {}};
    for (unsigned int c = 0; c < 3; ++c)
      next.b[c] = near * color[0][c] + far * color[1][c];
    total.append(next);
  }
  return total;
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
    if (volume.n_steps != 1)
      step = accurate_step(outlook, piece, bounds, step, stretch, volume, budget, lanes);
    step = select(lanes, min(max(step, least_step), rest), 0);

    const Floats near =
        outlook.within(curve(x + (0.5 - gauss_offset) * step), piece, volume.extension);
    const Floats far =
        outlook.within(curve(x + (0.5 + gauss_offset) * step), piece, volume.extension);
    total.append(PieceIntegrals::of_step<true>(piece, near, far, step * stretch).segments(piece));

    x += step;
    lanes &= (step < rest) & (total.a > 0.1F * least_transmission);
    if (!any(lanes))
      return total;
  }
}

/// Equal steps for the rays that meet no knot, or one knot once, and on both sides of it. Takes
/// these rays out of @p lanes.
template <unsigned int degree>
HWY_INLINE GreySegments step_around_knot(const VolumeJob &volume, const Curve<degree> &curve,
                                         Floats x, Floats end, Floats stretch, Mask &lanes)
{
  Floats bending = 0, bulge = 0;
  for (unsigned int j = 2; j <= degree; ++j)
  {
    bending += int(j) * abs(curve.c[j]);
    bulge += abs(curve.c[j]);
  }
  const Floats first = curve(x), last = curve(end),
               spread = abs(curve.c[1]) + bulge - volume.extension;
  const PieceIndex near(volume, first);
  const Floats lower = near.lower(), upper = near.upper();
  const Mask monotone = abs(curve.c[1]) > bending;
  const Floats knot = clamp(last, lower, upper);
  const Mask crosses = lanes & monotone & (abs(last - knot) > volume.extension);
  Mask done = monotone | ((curve.c[0] - spread > lower) & (curve.c[0] + spread < upper));

  Floats stop = end;
  if (any(crosses))
  {
    Floats root = curve.guess_root(knot, 1 / curve.c[1]);
    for (unsigned int iteration = 0; iteration < (degree > 3 ? 2 : 1); ++iteration)
    {
      const auto [value, slope] = curve.template taylor<2>(root);
      root = clamp(root + (knot - value) / slope, x, end);
    }
    stop = select(crosses, root, end);
  }

  GreySegments result = equal_steps(near.piece(), curve, volume.n_steps, x, stop, stretch);
  if (any(crosses))
  {
    const PieceIndex far(volume, last);
    const Mask adjacent = (far.lower() == upper) | (far.upper() == lower);
    done &= (!crosses) | (adjacent & (abs(curve(stop) - knot) <= volume.overshoot));
    result.append(equal_steps(far.piece(), curve, volume.n_steps, stop, end, stretch));
  }
  lanes &= !done;
  return result;
}

/// Integrate one unlit volume with a colour table from @p x to @p end. Where few steps are known to
/// be enough for the patch, most rays need no error control of their own.
template <unsigned int degree>
HWY_INLINE GreySegments integrate_table(const VolumeJob &volume, const ErrorBudget &budget,
                                        const Curve<degree> &curve, Floats x, Floats end,
                                        Floats stretch, Mask lanes)
{
  if (volume.n_blind_steps > 0)
    return blind_steps(volume, curve, x, end, stretch);

  GreySegments result{1, {0, 0, 0}};
  if (volume.n_steps > 0)
  {
    if (volume.n_pieces == 1)
      return equal_steps(Piece::first_of(volume), curve, volume.n_steps, x, end, stretch);
    result = step_around_knot(volume, curve, x, end, stretch, lanes);
    if (!any(lanes))
      return result;
  }

  const GreySegments marched = march_table(volume, budget, curve, x, end, stretch, lanes);
  result.a = select(lanes, marched.a, result.a);
  for (unsigned int c = 0; c < 3; ++c)
    result.b[c] = select(lanes, marched.b[c], result.b[c]);
  return result;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
