// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PIECES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PIECES_INL_H
#undef RAYCAST_PIECES_INL_H
#else
#define RAYCAST_PIECES_INL_H
#endif

#include "trace/packet/curve-inl.h"
#include "trace/patch/ramp_window.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// For each lane, a piece of a ramp: extinction and colour as polynomials of the field.
struct Piece
{
  Floats anchor; ///< They are functions of the field minus this.
  Floats beta, beta_slope;
  std::array<Curve<Ramp::color_degree>, 3> color;

  /// The first piece of a window, in all lanes.
  HWY_INLINE static Piece first_of(const RampWindow &window)
  {
    const Ramp &ramp = *window.ramp;
    const unsigned int i = window.first_piece;
    Piece piece{window.edges[0], ramp.beta[i], ramp.beta_slope[i], {}};
    for (unsigned int c = 0; c < 3; ++c)
      for (unsigned int j = 0; j <= Ramp::color_degree; ++j)
        piece.color[c].c[j] = ramp.color[c][j][i];
    return piece;
  }

  HWY_INLINE Floats beta_at(Floats offset) const { return beta + beta_slope * offset; }
  HWY_INLINE Floats3 color_at(Floats offset) const
  {
    return {color[0](offset), color[1](offset), color[2](offset)};
  }
};

/// For each lane, one of the pieces in a window of a ramp.
class PieceIndex
{
public:
  /// The pieces that hold @p value, by binary search.
  HWY_INLINE PieceIndex(const RampWindow &window, Floats value)
      : window(&window), index(hn::Zero(IntTag()))
  {
    unsigned int step = 1;
    while (step < window.n_pieces)
      step *= 2;
    while ((step /= 2) > 0)
    {
      const Floats edge = look_up(&window.edges[step]);
      const auto above = hn::RebindMask(IntTag(), ((edge <= value) & (edge < huge)).m);
      index = hn::Add(index, hn::IfThenElseZero(above, hn::Set(IntTag(), std::int32_t(step))));
    }
  }

  HWY_INLINE Piece piece() const
  {
    if (window->n_pieces == 1)
      return Piece::first_of(*window);
    return window->n_pieces <= n_lanes ? read_piece<true>() : read_piece<false>();
  }

  /// See Ramp::color_rates.
  HWY_INLINE Floats color_rate(unsigned int order) const
  {
    return look_up(&window->ramp->color_rates[order][window->first_piece]);
  }

  /// The values between which the pieces hold. The field cannot leave the outer ones outwards.
  HWY_INLINE Floats lower() const
  {
    return select({hn::RebindMask(FloatTag(), hn::Eq(index, hn::Zero(IntTag())))}, -huge,
                  look_up(window->edges.data()));
  }
  HWY_INLINE Floats upper() const { return look_up(&window->edges[1]); }

private:
  /// A table that fits into a register is far quicker to read than memory.
  template <bool fits_register>
  HWY_INLINE Floats read(const float *table) const
  {
    if constexpr (fits_register)
      return hn::TableLookupLanes(load(table).v, hn::IndicesFromVec(FloatTag(), index));
    else
      return hn::GatherIndex(FloatTag(), table, index);
  }

  HWY_INLINE Floats look_up(const float *table) const
  {
    return window->n_pieces <= n_lanes ? read<true>(table) : read<false>(table);
  }

  template <bool fits_register>
  HWY_INLINE Piece read_piece() const
  {
    const Ramp &ramp = *window->ramp;
    const unsigned int i = window->first_piece;
    Piece piece{read<fits_register>(window->edges.data()),
                read<fits_register>(&ramp.beta[i]),
                read<fits_register>(&ramp.beta_slope[i]),
                {}};
    for (unsigned int c = 0; c < 3; ++c)
      for (unsigned int j = 0; j <= Ramp::color_degree; ++j)
        piece.color[c].c[j] = read<fits_register>(&ramp.color[c][j][i]);
    return piece;
  }

  const RampWindow *window;
  Ints index;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
