// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PIECES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PIECES_INL_H
#undef RAYCAST_PIECES_INL_H
#else
#define RAYCAST_PIECES_INL_H
#endif

#include "trace/simd/polynomials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// For each lane, a piece of a ramp: extinction and colour as lines over the field.
struct Piece
{
  Floats anchor; ///< The lines are functions of the field minus this.
  Floats beta, beta_slope;
  Floats3 color, color_slope;

  /// The first piece of a volume, in all lanes.
  HWY_INLINE static Piece first_of(const VolumeJob &volume)
  {
    const Ramp &ramp = *volume.ramp;
    const unsigned int i = volume.first_piece;
    return {volume.edges[0],
            ramp.beta[i],
            ramp.beta_slope[i],
            {ramp.color[0][i], ramp.color[1][i], ramp.color[2][i]},
            {ramp.color_slope[0][i], ramp.color_slope[1][i], ramp.color_slope[2][i]}};
  }
};

/// For each lane, one of the pieces that a volume's field can reach on the patch.
class PieceIndex
{
public:
  /// The pieces that hold @p value, by binary search.
  HWY_INLINE PieceIndex(const VolumeJob &volume, Floats value)
      : volume(volume), index(hn::Zero(IntTag()))
  {
    unsigned int step = 1;
    while (step < volume.n_pieces)
      step *= 2;
    while ((step /= 2) > 0)
    {
      const auto above = hn::RebindMask(IntTag(), (look_up(&volume.edges[step]) <= value).m);
      index = hn::Add(index, hn::IfThenElseZero(above, hn::Set(IntTag(), std::int32_t(step))));
    }
  }

  HWY_INLINE Piece piece() const
  {
    const Ramp &ramp = *volume.ramp;
    const unsigned int i = volume.first_piece;
    Piece result{
        look_up(volume.edges.data()), look_up(&ramp.beta[i]), look_up(&ramp.beta_slope[i]), {}, {}};
    for (unsigned int c = 0; c < 3; ++c)
    {
      result.color[c] = look_up(&ramp.color[c][i]);
      result.color_slope[c] = look_up(&ramp.color_slope[c][i]);
    }
    return result;
  }

  HWY_INLINE Floats color_rate() const
  {
    return look_up(&volume.ramp->color_rate[volume.first_piece]);
  }

  /// The values between which the pieces hold. The field cannot leave the outer ones outwards.
  HWY_INLINE Floats lower() const
  {
    return select({hn::RebindMask(FloatTag(), hn::Eq(index, hn::Zero(IntTag())))}, -huge,
                  look_up(volume.edges.data()));
  }
  HWY_INLINE Floats upper() const { return look_up(&volume.edges[1]); }

private:
  /// A table that fits into a few registers is far quicker to read than memory.
  HWY_INLINE Floats look_up(const float *table) const
  {
    if (volume.n_pieces <= n_lanes)
      return hn::TableLookupLanes(load(table).v, hn::IndicesFromVec(FloatTag(), index));
    if (n_lanes < 8 || volume.n_pieces > 4 * n_lanes)
      return hn::GatherIndex(FloatTag(), table, index);

    const auto within =
        hn::IndicesFromVec(FloatTag(), hn::And(index, hn::Set(IntTag(), n_lanes - 1)));
    auto result = hn::TableLookupLanes(load(table).v, within);
    for (unsigned int first = n_lanes; first < volume.n_pieces; first += n_lanes)
    {
      const auto later =
          hn::RebindMask(FloatTag(), hn::Gt(index, hn::Set(IntTag(), std::int32_t(first) - 1)));
      result = hn::IfThenElse(later, hn::TableLookupLanes(load(table + first).v, within), result);
    }
    return result;
  }

  const VolumeJob &volume;
  Ints index;
};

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

/// A field near a point of the chords, and the piece that it is about to run through.
struct Outlook
{
  std::array<Floats, 3> field; ///< Taylor coefficients.
  PieceIndex index;
  Floats lower, upper;

  /// Looking ahead avoids a tiny step up to an edge that the last one just fell short of.
  template <unsigned int degree>
  HWY_INLINE Outlook(const VolumeJob &volume, const Curve<degree> &curve, Floats x)
      : field(curve.template taylor<3>(x)),
        index(volume, field[0] + copy_sign(0.75F * volume.overshoot, field[1])),
        lower(index.lower()), upper(index.upper())
  {
  }

  /// Shorten @p step so that the field cannot get farther out of its piece than the overshoot.
  /// It stays between two parabolas, given bounds on its second and third Taylor coefficient.
  HWY_INLINE Floats limit(Floats step, Floats second, Floats third, float overshoot,
                          Mask lanes) const
  {
    const Floats up = upper - field[0] + overshoot, down = field[0] - lower + overshoot;
    const Floats bend_up = min(field[2] + third * step, second),
                 bend_down = min(third * step - field[2], second);
    const Mask rises_out = (max(field[1], 0) + max(bend_up, 0) * step) * step > up;
    const Mask falls_out = (max(-field[1], 0) + max(bend_down, 0) * step) * step > down;
    if (!any(lanes & (rises_out | falls_out)))
      return step;
    return min(step,
               min(first_reach(field[1], bend_up, up), first_reach(-field[1], bend_down, down)));
  }

  /// A field value relative to the piece's anchor, where the piece's lines are still good.
  HWY_INLINE Floats within(Floats value, const Piece &piece, float extension) const
  {
    return clamp(value, piece.anchor - extension, upper + extension) - piece.anchor;
  }
};

/// On the chord as [-1, 1], a shorter step would drown in roundoff.
inline constexpr float least_step = 1.0F / (1 << 20);
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
