// Compiled once for each of Highway's targets.
#if defined(RAYCAST_POLYNOMIALS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_POLYNOMIALS_INL_H
#undef RAYCAST_POLYNOMIALS_INL_H
#else
#define RAYCAST_POLYNOMIALS_INL_H
#endif

#include "trace/patch_job.h"
#include "trace/simd/lanes-inl.h"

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

  /// About where in [-1, 1] a curve that bends little equals @p level, from the series of its
  /// inverse.
  HWY_INLINE Floats guess_root(Floats level, Floats inverse_slope) const
  {
    const Floats linear = clamp((level - c[0]) * inverse_slope, -1.5F, 1.5F);
    return clamp(linear - c[2] * inverse_slope * linear * linear, -1, 1);
  }

  /// The polynomial of s that this one is at middle + half s.
  HWY_INLINE Curve zoom(Floats middle, Floats half) const
  {
    Curve result{taylor<degree + 1>(middle)};
    Floats scale = half;
    for (unsigned int j = 1; j <= degree; ++j, scale = scale * half)
      result.c[j] = result.c[j] * scale;
    return result;
  }
};

/// The points start + s slope.
struct Lines
{
  Floats3 start, slope;

  HWY_INLINE Floats3 operator()(Floats s) const
  {
    return {start[0] + s * slope[0], start[1] + s * slope[1], start[2] + s * slope[2]};
  }

  /// The same lines between two values of s, as a new s runs from -1 to 1.
  HWY_INLINE Lines between(Floats from, Floats to) const
  {
    const Floats half = 0.5F * (to - from);
    return {(*this)(from + half), {half * slope[0], half * slope[1], half * slope[2]}};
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

/// Nested Horner schemes. A size that is not zero here is that of all three directions.
template <unsigned int fixed_size>
HWY_INLINE Floats evaluate_monomials(const NetSize &size, const float *c, const Floats3 &x)
{
  const unsigned int n0 = fixed_size != 0 ? fixed_size : size[0];
  const unsigned int n1 = fixed_size != 0 ? fixed_size : size[1];
  const unsigned int n2 = fixed_size != 0 ? fixed_size : size[2];
  c += n0 * n1 * n2;
  Floats solid = 0;
  for (unsigned int k = 0; k < n2; ++k)
  {
    Floats plane = 0;
#pragma GCC unroll 5
    for (unsigned int j = 0; j < n1; ++j)
    {
      Floats line = *--c;
#pragma GCC unroll 5
      for (unsigned int i = 1; i < n0; ++i)
        line = line * x[0] + *--c;
      plane = j == 0 ? line : plane * x[1] + line;
    }
    solid = k == 0 ? plane : solid * x[2] + plane;
  }
  return solid;
}

HWY_NOINLINE inline Floats evaluate_monomials(const Net<float> &net, Floats x0, Floats x1,
                                              Floats x2)
{
  const Floats3 x = {x0, x1, x2};
  switch (net.size[0] == net.size[2] ? net.size[0] : 0)
  {
  case 2:
    return evaluate_monomials<2>(net.size, net.c.data(), x);
  case 3:
    return evaluate_monomials<3>(net.size, net.c.data(), x);
  case 4:
    return evaluate_monomials<4>(net.size, net.c.data(), x);
  case 5:
    return evaluate_monomials<5>(net.size, net.c.data(), x);
  default:
    return evaluate_monomials<0>(net.size, net.c.data(), x);
  }
}

HWY_INLINE Floats evaluate_monomials(const Net<float> &net, const Floats3 &x)
{
  return evaluate_monomials(net, x[0], x[1], x[2]);
}

HWY_NOINLINE inline Floats3 monomial_gradient(const Net<float> &net, const Floats3 &x)
{
  const float *c = net.c.data() + net.c.size();
  Floats solid = 0;
  Floats3 gradient = {0, 0, 0};
  for (unsigned int k = 0; k < net.size[2]; ++k)
  {
    Floats plane = 0, plane_0 = 0, plane_1 = 0;
    for (unsigned int j = 0; j < net.size[1]; ++j)
    {
      Floats line = *--c, line_0 = 0;
      for (unsigned int i = 1; i < net.size[0]; ++i)
      {
        line_0 = line_0 * x[0] + line;
        line = line * x[0] + *--c;
      }
      plane_1 = plane_1 * x[1] + plane;
      plane_0 = plane_0 * x[1] + line_0;
      plane = plane * x[1] + line;
    }
    gradient = {gradient[0] * x[2] + plane_0, gradient[1] * x[2] + plane_1,
                gradient[2] * x[2] + solid};
    solid = solid * x[2] + plane;
  }
  return gradient;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
