// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PIECES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PIECES_INL_H
#undef RAYCAST_PIECES_INL_H
#else
#define RAYCAST_PIECES_INL_H
#endif

#include "trace/packet/lanes-inl.h"
#include "trace/patch/ramp_window.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// A piece of a window of a ramp, with the lanes whose values lie in it. Neighbouring rays mostly
/// share their piece, so a packet takes one at a time, and needs no table lookups.
class PieceLanes
{
public:
  /// The lowest piece that holds any of some values, or else the highest.
  HWY_INLINE PieceLanes(const RampWindow &window, Floats value, Mask all, bool lowest) : lanes(all)
  {
    std::size_t first = 0, end = window.pieces.size();
    while (end - first > 1)
    {
      const std::size_t middle = (first + end) / 2;
      const Mask below = lanes & (value < window.edges[middle]), above = lanes ^ below;
      const bool goes_up = lowest ? !any(below) : any(above);
      (goes_up ? first : end) = middle;
      lanes = goes_up ? above : below;
    }
    piece = &window.pieces[first];
    anchor = window.edges[first];
    lower = first == 0 ? -huge : anchor;
    upper = window.edges[end];
  }

  Mask lanes;
  const Ramp::Piece *piece;
  float anchor;       ///< The piece's functions take the field minus this.
  float lower, upper; ///< The field cannot leave the window's outer pieces outwards.

  /// Whether all values within @p spread of one are in the piece.
  HWY_INLINE Mask holds(Floats value, Floats spread) const
  {
    return (lower <= value - spread) & (value + spread < upper);
  }

  HWY_INLINE Floats beta_at(Floats offset) const
  {
    return piece->beta + piece->beta_slope * offset;
  }

  template <std::size_t n>
  HWY_INLINE std::array<Floats3, n> colors_at(const std::array<Floats, n> &offsets) const
  {
    switch (piece->color_degree)
    {
    case 1:
      return colors_of_degree<1>(offsets);
    case 3:
      return colors_of_degree<3>(offsets);
    default:
      return colors_of_degree<Ramp::max_color_degree>(offsets);
    }
  }

private:
  template <unsigned int degree, std::size_t n>
  HWY_INLINE std::array<Floats3, n> colors_of_degree(const std::array<Floats, n> &offsets) const
  {
    std::array<Floats3, n> colors;
#pragma GCC unroll 3
    for (unsigned int c = 0; c < 3; ++c)
#pragma GCC unroll 8
      for (unsigned int done = 0; done <= degree; ++done)
#pragma GCC unroll 5
        for (std::size_t i = 0; i < n; ++i)
        {
          const Floats term = piece->color[c][degree - done];
          colors[i][c] = done == 0 ? term : colors[i][c] * (offsets[i] - piece->half_width) + term;
        }
    return colors;
  }
};

/// Calls @p use with each piece that holds some of the lanes' values.
template <typename Use>
HWY_INLINE void for_each_piece_of(const RampWindow &window, Floats value, Mask lanes, Use &&use)
{
  do
  {
    const PieceLanes in(window, value, lanes, true);
    use(in);
    lanes = lanes ^ in.lanes;
  } while (any(lanes));
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
