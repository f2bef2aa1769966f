// Compiled once for each of Highway's targets.
#if defined(RAYCAST_KNOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_KNOTS_INL_H
#undef RAYCAST_KNOTS_INL_H
#else
#define RAYCAST_KNOTS_INL_H
#endif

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

/// A volume's field at the start of a step, and the piece of its ramp that the step runs through.
struct StepStart
{
  std::array<Floats, 3> field; ///< Taylor coefficients.
  PieceIndex index;
  Floats upper;

  /// Looking ahead avoids a tiny step up to an edge that the last one just fell short of.
  template <unsigned int degree>
  HWY_INLINE StepStart(const VolumeJob &volume, const Curve<degree> &curve, Floats x)
      : field(curve.template taylor<3>(x)),
        index(volume.window, field[0] + copy_sign(0.75F * volume.overshoot, field[1])),
        upper(index.upper())
  {
  }

  /// Shorten @p step so that the field cannot get farther out of its piece than the overshoot.
  /// It stays between two parabolas, given bounds on its second and third Taylor coefficient.
  HWY_INLINE Floats stop_at_edge(Floats step, Floats second, Floats third, float overshoot,
                                 Mask lanes) const
  {
    const Floats up = upper - field[0] + overshoot, down = field[0] - index.lower() + overshoot;
    const Floats bend_up = min(field[2] + third * step, second),
                 bend_down = min(third * step - field[2], second);
    const Mask rises_out = lanes & ((max(field[1], 0) + max(bend_up, 0) * step) * step > up);
    const Mask falls_out = lanes & ((max(-field[1], 0) + max(bend_down, 0) * step) * step > down);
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

  /// A field value relative to the piece's anchor, where the piece's polynomials are still good.
  HWY_INLINE Floats within(Floats value, const Piece &piece, float extension) const
  {
    return clamp(value, piece.anchor - extension, upper + extension) - piece.anchor;
  }
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
