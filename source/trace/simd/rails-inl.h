// Compiled once for each of Highway's targets.
#if defined(RAYCAST_RAILS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_RAILS_INL_H
#undef RAYCAST_RAILS_INL_H
#else
#define RAYCAST_RAILS_INL_H
#endif

#include "trace/simd/polynomials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Polynomials with the box's axes turned so that a given one comes first. Most patches need only
/// one of the three turns.
template <std::size_t n>
class TurnedTerms
{
public:
  HWY_INLINE const std::array<BoxTerms, n> &of(const std::array<BoxTerms, n> &terms,
                                               unsigned int degree, unsigned int axis)
  {
    if (axis == 0)
      return terms;
    if (axis != turned_axis)
      turn(terms, degree, axis);
    return turned;
  }

private:
  HWY_NOINLINE void turn(const std::array<BoxTerms, n> &terms, unsigned int degree,
                         unsigned int axis)
  {
    const auto &sources = turned_monomials[axis - 1];
    for (unsigned int term = 0; term < n_monomials(degree); ++term)
      for (std::size_t f = 0; f < n; ++f)
        turned[f][term] = terms[f][sources[term]];
    turned_axis = axis;
  }

  std::array<BoxTerms, n> turned;
  unsigned int turned_axis = 0;
};

/// Rays with their fastest box coordinate w as the parameter. A polynomial's dependence on w then
/// needs no work, which halves the cost of restricting it to a ray.
class Rails
{
public:
  HWY_INLINE Rails(const Lines &rays, unsigned int axis) : axis(axis)
  {
    if (axis == 0)
      set<0>(rays);
    else if (axis == 1)
      set<1>(rays);
    else
      set<2>(rays);
  }

  /// A polynomial from TurnedTerms between two depths, as s runs from -1 to 1.
  template <unsigned int degree>
  HWY_INLINE Curve<degree> restrict(const BoxTerms &terms, Floats near, Floats far) const
  {
    const Floats half = 0.5F * (far - near);
    return horner<degree>(terms.data()).zoom(w_start + (near + half) * w_slope, half * w_slope);
  }

  /// The rays along which w is far from the fastest coordinate.
  HWY_INLINE Mask too_steep() const { return !(abs(slope[0]) + abs(slope[1]) < 4); }

  unsigned int axis;

private:
  template <unsigned int first>
  HWY_INLINE void set(const Lines &rays)
  {
    w_start = rays.start[first];
    w_slope = rays.slope[first];
    const Floats inverse = 1 / w_slope;
    for (unsigned int d = 0; d < 2; ++d)
    {
      const unsigned int other = (first + 1 + d) % 3;
      slope[d] = rays.slope[other] * inverse;
      start[d] = rays.start[other] - w_start * slope[d];
    }
  }

  /// The terms that are y^j z^k times a power of w.
  template <unsigned int n, unsigned int j, unsigned int k, std::size_t... i>
  HWY_INLINE static Curve<n - j - k> in_w(const float *c, std::index_sequence<i...>)
  {
    return {{c[monomial_index(i, j, k)]...}};
  }

  /// The terms that are y^j z^k times powers of w and y.
  template <unsigned int n, unsigned int j, unsigned int k>
  HWY_INLINE Curve<n - j - k> in_y(const float *c) const
  {
    const auto low = in_w<n, j, k>(c, std::make_index_sequence<n - j - k + 1>());
    if constexpr (j + k == n)
      return low;
    else
      return multiply_add(in_y<n, j + 1, k>(c), start[0], slope[0], low);
  }

  /// The terms that are multiples of z^k.
  template <unsigned int n, unsigned int k = 0>
  HWY_INLINE Curve<n - k> horner(const float *c) const
  {
    if constexpr (k == n)
      return in_y<n, 0, k>(c);
    else
      return multiply_add(horner<n, k + 1>(c), start[1], slope[1], in_y<n, 0, k>(c));
  }

  Floats w_start, w_slope;            ///< As a function of the depth.
  std::array<Floats, 2> start, slope; ///< The other two coordinates as functions of w.
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
