// Compiled once for each of Highway's targets.
#if defined(RAYCAST_KNOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_KNOTS_INL_H
#undef RAYCAST_KNOTS_INL_H
#else
#define RAYCAST_KNOTS_INL_H
#endif

#include "trace/packet/curve-inl.h"
#include "trace/packet/pieces-inl.h"
#include "trace/patch/patch_job.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// On the chord as [-1, 1], a shorter step would drown in roundoff.
inline constexpr float least_step = 1.0F / (1 << 20);

/// The first h > 0 at which slope h + bend h^2 reaches a positive distance, or a huge one.
HWY_INLINE Floats first_reach(Floats slope, Floats bend, Floats distance)
{
  const Floats discriminant = slope * slope + 4 * bend * distance;
  const Floats sum = abs(slope) + sqrt(max(discriminant, 0));

  // Each form of the root is used where it does not cancel.
  const Mask rising = slope > 0;
  const Floats divisor = select(rising, sum, 2 * bend);
  return select((discriminant >= 0) & (divisor > 0) & (distance < 0.1F * huge),
                select(rising, 2 * distance, sum) / divisor, huge);
}

/// A field value relative to a piece's anchor, where the piece's polynomials are still good.
HWY_INLINE Floats within(const VolumeJob &volume, const PieceLanes &in, Floats value)
{
  return clamp(value, in.anchor - volume.reach, in.upper + volume.reach) - in.anchor;
}

/// A volume's field at the start of a step.
class StepStart
{
public:
  /// @p last_step led here, or is zero.
  template <unsigned int degree>
  HWY_INLINE StepStart(const VolumeJob &volume, const Curve<degree> &curve, Floats x,
                       Floats last_step)
      : volume(volume), field(curve.template taylor<3>(x)),
        bounds(curve.template taylor_bounds<4>()), ahead(field[0])
  {
    if (volume.window.pieces.size() == 1)
      return;

    // Looking ahead avoids a tiny step up to an edge that the last one fell short of. If the field
    // is sure to cross it, the wrong piece serves for a short way only, and the last step's share
    // of the overshoot pays for that.
    const Floats speed = abs(field[1]);
    const Floats paid = sqrt(volume.overshoot * speed * last_step),
                 sure = speed * speed / (8 * bounds[2] + 1 / huge);
    ahead +=
        copy_sign(max(min(min(paid, sure), volume.reach), 0.75F * volume.edge_noise), field[1]);
  }

  /// The piece for the next step of some of the lanes: of those that lag, so that they catch up.
  HWY_INLINE PieceLanes next_piece(Mask lanes) const
  {
    return {volume.window, ahead, lanes, any(lanes & (field[1] > 0))};
  }

  /// Calls @p use with each piece that holds some of the lanes.
  template <typename Use>
  HWY_INLINE void for_each_piece(Mask lanes, Use &&use) const
  {
    for_each_piece_of(volume.window, ahead, lanes, use);
  }

  /// Shorten @p step so that the field cannot get out of its piece by more than the edge's noise.
  /// It stays between two parabolas, given the bounds on its Taylor coefficients.
  HWY_INLINE Floats stop_at_edge(const PieceLanes &in, Floats step) const
  {
    if (volume.window.pieces.size() == 1)
      return step;
    const Floats up = max(in.upper - field[0], 0) + volume.edge_noise,
                 down = max(field[0] - in.lower, 0) + volume.edge_noise;
    const Floats bend_up = min(field[2] + bounds[3] * step, bounds[2]),
                 bend_down = min(bounds[3] * step - field[2], bounds[2]);
    const Mask rises_out = in.lanes & ((max(field[1], 0) + max(bend_up, 0) * step) * step > up);
    const Mask falls_out =
        in.lanes & ((max(-field[1], 0) + max(bend_down, 0) * step) * step > down);
    if (!any(rises_out | falls_out))
      return step;

    // A ray can seldom leave both ways.
    const Floats first =
        first_reach(select(rises_out, field[1], -field[1]), select(rises_out, bend_up, bend_down),
                    select(rises_out, up, down));
    step = select(rises_out | falls_out, min(step, first), step);
    if (const Mask both = rises_out & falls_out; HWY_UNLIKELY(any(both)))
      step = select(both, min(step, first_reach(-field[1], bend_down, down)), step);
    return step;
  }

private:
  const VolumeJob &volume;
  const std::array<Floats, 3> field;  ///< Taylor coefficients.
  const std::array<Floats, 4> bounds; ///< On them, along the whole chord.
  Floats ahead;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
