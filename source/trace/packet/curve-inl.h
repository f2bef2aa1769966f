// Compiled once for each of Highway's targets.
#if defined(RAYCAST_CURVE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_CURVE_INL_H
#undef RAYCAST_CURVE_INL_H
#else
#define RAYCAST_CURVE_INL_H
#endif

#include "trace/packet/lanes-inl.h"
#include "trace/patch/patch_polynomial.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// A polynomial of one variable in each lane, in the monomial basis.
template <unsigned int degree>
struct Curve
{
  std::array<Floats, degree + 1> c;

  HWY_INLINE Floats operator()(Floats x) const
  {
    Floats sum = c[degree];
    for (unsigned int j = degree; j-- > 0;)
      sum = sum * x + c[j];
    return sum;
  }

  /// The first Taylor coefficients about @p x.
  template <unsigned int n>
  HWY_INLINE std::array<Floats, n> taylor(Floats x) const
  {
    std::array<Floats, degree + 1> work = c;
    std::array<Floats, n> result;
#pragma GCC unroll 9
    for (unsigned int order = 0; order < n; ++order)
    {
#pragma GCC unroll 9
      for (unsigned int j = degree; j > order; --j)
        work[j - 1] += work[j] * x;
      result[order] = order <= degree ? work[std::min(order, degree)] : Floats(0);
    }
    return result;
  }

  /// Bounds on the first Taylor coefficients about any point of [-1, 1].
  template <unsigned int n>
  HWY_INLINE std::array<Floats, n> taylor_bounds() const
  {
    Curve sizes;
    for (unsigned int j = 0; j <= degree; ++j)
      sizes.c[j] = abs(c[j]);
    return sizes.template taylor<n>(1);
  }

  /// The curve between two places, stretched to [-1, 1].
  HWY_INLINE Curve between(Floats from, Floats to) const
  {
    const Floats half = 0.5F * (to - from);
    Curve part{taylor<degree + 1>(from + half)};
    Floats scale = half;
    for (unsigned int j = 1; j <= degree; ++j, scale = scale * half)
      part.c[j] = scale * part.c[j];
    return part;
  }

  HWY_INLINE Curve<degree - 1> derivative() const
  {
    Curve<degree - 1> slope;
    for (unsigned int j = 1; j <= degree; ++j)
      slope.c[j - 1] = int(j) * c[j];
    return slope;
  }

  /// On [-1, 1], the curve is at most this far from c[0].
  HWY_INLINE Floats spread() const
  {
    Floats sum = abs(c[1]);
    for (unsigned int j = 2; j <= degree; ++j)
      sum += abs(c[j]);
    return sum;
  }

  /// On [-1, 1], the slope is at least this steep. Where that is positive, the curve is monotone.
  HWY_INLINE Floats least_slope() const
  {
    Floats slope = abs(c[1]);
    for (unsigned int j = 2; j <= degree; ++j)
      slope = slope - int(j) * abs(c[j]);
    return slope;
  }
};

using ChordCurve = Curve<chord_degree>;

/// A curve is sampled at the extrema of the Chebyshev polynomial of its degree: at the ends of its
/// chord, in the middle, and at this and its negative.
inline constexpr float inner_node = 0.70710678F;

/// From its values at these nodes, in ascending order.
HWY_INLINE ChordCurve interpolate(const std::array<Floats, chord_degree + 1> &v)
{
  const Floats even_outer = 0.5F * (v[0] + v[4]) - v[2], odd_outer = 0.5F * (v[4] - v[0]);
  const Floats quartic = 2 * (even_outer - ((v[1] - v[2]) + (v[3] - v[2])));
  const Floats cubic = 2 * (odd_outer - inner_node * (v[3] - v[1]));
  return {{v[2], odd_outer - cubic, even_outer - quartic, cubic, quartic}};
}

HWY_INLINE std::array<ChordCurve, 3> interpolate(const std::array<Floats3, chord_degree + 1> &v)
{
  const auto component = [&](unsigned int d) RAYCAST_INLINE_LAMBDA {
    return interpolate(std::array{v[0][d], v[1][d], v[2][d], v[3][d], v[4][d]});
  };
  return {component(0), component(1), component(2)};
}

/// The points start + s slope.
struct Lines
{
  Floats3 start, slope;

  /// From one point at s = -1 to another at s = 1.
  HWY_INLINE static Lines between(const Floats3 &from, const Floats3 &to)
  {
    const Floats3 slope = 0.5F * (to - from);
    return {from + slope, slope};
  }

  HWY_INLINE Floats3 operator()(Floats s) const
  {
    return {start[0] + s * slope[0], start[1] + s * slope[1], start[2] + s * slope[2]};
  }
};

/// low + (a + b s) high, where low has the degree of high or of the result.
template <unsigned int degree, unsigned int low_degree>
HWY_INLINE Curve<degree + 1> multiply_add(const Curve<degree> &high, Floats a, Floats b,
                                          const Curve<low_degree> &low)
{
  Curve<degree + 1> result;
#pragma GCC unroll 9
  for (unsigned int j = 0; j <= degree; ++j)
  {
    result.c[j] = a * high.c[j] + low.c[j];
    if (j != 0)
      result.c[j] += b * high.c[j - 1];
  }
  result.c[degree + 1] = b * high.c[degree];
  if constexpr (low_degree != degree)
    result.c[degree + 1] += low.c[degree + 1];
  return result;
}

/// A trilinear polynomial along lines.
HWY_INLINE Curve<3> trilinear_along_lines(const float *c, const Lines &lines)
{
  const auto &[a, b] = lines;
  std::array<Curve<1>, 4> edges;
  for (std::size_t e = 0; e < 4; ++e)
    edges[e] = {{c[2 * e] + c[2 * e + 1] * a[0], c[2 * e + 1] * b[0]}};
  return multiply_add(multiply_add(edges[3], a[1], b[1], edges[2]), a[2], b[2],
                      multiply_add(edges[1], a[1], b[1], edges[0]));
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
