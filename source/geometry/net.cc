#include "geometry/net.h"

namespace dealii_raycast::detail
{
namespace
{
constexpr unsigned int max_size = max_degree + 1;
using Row = std::array<double, max_size>;

/// The Bernstein polynomials at one point, and their derivatives.
template <unsigned int capacity>
struct Basis
{
  std::array<double, capacity> value, slope;

  Basis(unsigned int n, double x)
  {
    value[0] = 1;
    slope[0] = 0;
    for (unsigned int degree = 1; degree < n; ++degree)
    {
      double below = 0;
      for (unsigned int i = 0; i <= degree; ++i)
      {
        const double here = i < degree ? value[i] : 0;
        if (degree + 1 == n)
          slope[i] = degree * (below - here);
        value[i] = x * below + (1 - x) * here;
        below = here;
      }
    }
  }
};

/// Sum factorisation. Sizes that are not zero here are known to the compiler.
template <bool with_derivatives, unsigned int fixed_plane, unsigned int fixed_depth, typename T>
Jet<T> contract(const NetSize &size, const T *c, const Vec3 &x)
{
  constexpr unsigned int capacity = fixed_plane != 0 ? fixed_plane : max_size;
  const unsigned int n0 = fixed_plane != 0 ? fixed_plane : size[0];
  const unsigned int n1 = fixed_plane != 0 ? fixed_plane : size[1];
  const unsigned int n2 = fixed_depth != 0 ? fixed_depth : size[2];
  const Basis<capacity> b0(n0, x.x), b1(n1, x.y), b2(n2, x.z);

  Jet<T> jet;
  for (unsigned int k = 0; k < n2; ++k)
  {
    T plane{}, plane_0{}, plane_1{};
    for (unsigned int j = 0; j < n1; ++j)
    {
      T line{}, line_0{};
      for (unsigned int i = 0; i < n0; ++i, ++c)
      {
        line += b0.value[i] * *c;
        if constexpr (with_derivatives)
          line_0 += b0.slope[i] * *c;
      }
      plane += b1.value[j] * line;
      if constexpr (with_derivatives)
      {
        plane_0 += b1.value[j] * line_0;
        plane_1 += b1.slope[j] * line;
      }
    }
    jet.value += b2.value[k] * plane;
    if constexpr (with_derivatives)
    {
      jet.derivative[0] += b2.value[k] * plane_0;
      jet.derivative[1] += b2.value[k] * plane_1;
      jet.derivative[2] += b2.slope[k] * plane;
    }
  }
  return jet;
}

bool has_size(const NetSize &size, unsigned int plane, unsigned int depth)
{
  return size[0] == plane && size[1] == plane && size[2] == depth;
}

template <bool with_derivatives, typename T>
Jet<T> contract(const NetSize &size, const T *c, const Vec3 &x)
{
  if (has_size(size, 2, 2))
    return contract<with_derivatives, 2, 2>(size, c, x);
  if (has_size(size, 2, 1))
    return contract<with_derivatives, 2, 1>(size, c, x);
  if (has_size(size, 3, 3))
    return contract<with_derivatives, 3, 3>(size, c, x);
  if (has_size(size, 3, 1))
    return contract<with_derivatives, 3, 1>(size, c, x);
  return contract<with_derivatives, 0, 0>(size, c, x);
}

/// Entry [n][i][j] is the coefficient of x^j in the i-th of n Bernstein polynomials on [-1, 1].
using MonomialTable = std::array<std::array<Row, max_size>, max_size + 1>;

MonomialTable make_monomial_table()
{
  MonomialTable table{};
  table[1][0][0] = 1;
  for (unsigned int n = 1; n < max_size; ++n)
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j)
      {
        // Each polynomial passes (1 - x) / 2 of itself to its successor, and (1 + x) / 2 to the
        // next.
        const double half = 0.5 * table[n][i][j];
        table[n + 1][i][j] += half;
        table[n + 1][i][j + 1] -= half;
        table[n + 1][i + 1][j] += half;
        table[n + 1][i + 1][j + 1] += half;
      }
  return table;
}

const MonomialTable &monomial_table()
{
  static const MonomialTable table = make_monomial_table();
  return table;
}

/// A size that is not zero here is known to the compiler.
template <unsigned int fixed_size, typename T>
void lines_to_monomials(Net<T> &net, unsigned int d)
{
  const unsigned int n = fixed_size != 0 ? fixed_size : net.size[d];
  const std::array<Row, max_size> &matrix = monomial_table()[n];
  for_each_line(net, d,
                [&](T *c, std::size_t stride)
                {
                  // Mirrored polynomials have the same even coefficients, and opposite odd ones.
                  std::array<T, fixed_size != 0 ? fixed_size : max_size> sum{};
                  for (unsigned int i = 0; 2 * i < n; ++i)
                  {
                    const T low = c[i * stride], high = c[(n - 1 - i) * stride];
                    const std::array<T, 2> folded = {2 * i + 1 == n ? low : low + high, low - high};
                    for (unsigned int j = 0; j < n; ++j)
                      sum[j] += matrix[i][j] * folded[j % 2];
                  }
                  for (unsigned int j = 0; j < n; ++j)
                    c[j * stride] = sum[j];
                });
}

/// The same for all lines of a net of degree one or two, which is what most cells have.
template <unsigned int n, unsigned int dim, std::size_t stride = 1, typename T>
void short_net_to_monomials(T *c)
{
  constexpr std::size_t size = n_coefficients(dim, n - 1);
  for (std::size_t start = 0; start < size; start += n * stride)
    for (std::size_t i = start; i < start + stride; ++i)
    {
      const T low = c[i], high = c[i + (n - 1) * stride], mean = 0.5 * (low + high);
      if constexpr (n == 3)
      {
        c[i + 2 * stride] = 0.5 * (mean - c[i + stride]);
        c[i] = 0.5 * (mean + c[i + stride]);
      }
      else
        c[i] = mean;
      c[i + stride] = 0.5 * (high - low);
    }
  if constexpr (n * stride < size)
    short_net_to_monomials<n, dim, n * stride>(c);
}
} // namespace

template <typename T>
T evaluate(const NetSize &size, const T *coefficients, const Vec3 &x)
{
  return contract<false>(size, coefficients, x).value;
}

template <typename T>
Jet<T> evaluate_jet(const NetSize &size, const T *coefficients, const Vec3 &x)
{
  return contract<true>(size, coefficients, x);
}

template <typename T>
void halve(Net<T> &net, unsigned int d, unsigned int side)
{
  const unsigned int n = net.size[d];
  for_each_line(net, d,
                [n, side](T *c, std::size_t stride)
                {
                  // De Casteljau's algorithm, in place.
                  for (unsigned int level = 1; level < n; ++level)
                    if (side == 0)
                      for (unsigned int i = n - 1; i >= level; --i)
                        c[i * stride] = 0.5 * (c[(i - 1) * stride] + c[i * stride]);
                    else
                      for (unsigned int i = 0; i + level < n; ++i)
                        c[i * stride] = 0.5 * (c[i * stride] + c[(i + 1) * stride]);
                });
}

template <typename T>
void elevate(Net<T> &net, const NetSize &size)
{
  for (unsigned int d = 0; d < 3; ++d)
    while (net.size[d] < size[d])
    {
      const std::size_t stride = net.stride(d), n = net.size[d];
      const std::size_t n_blocks = net.c.size() / (stride * n);
      NetSize larger = net.size;
      ++larger[d];
      net.reshape(larger);

      // From the back, so that no coefficient is overwritten before its last use.
      for (std::size_t block = n_blocks; block-- > 0;)
        for (std::size_t i = n + 1; i-- > 0;)
          for (std::size_t s = stride; s-- > 0;)
          {
            const T below = net.c[(block * n + (i > 0 ? i - 1 : 0)) * stride + s];
            const T here = i < n ? net.c[(block * n + i) * stride + s] : below;
            net.c[(block * (n + 1) + i) * stride + s] =
                here + (double(i) / double(n)) * (below - here);
          }
    }
}

template <typename T>
void to_monomials(Net<T> &net)
{
  if (has_size(net.size, 2, 2))
    return short_net_to_monomials<2, 3>(net.c.data());
  if (has_size(net.size, 2, 1))
    return short_net_to_monomials<2, 2>(net.c.data());
  if (has_size(net.size, 3, 3))
    return short_net_to_monomials<3, 3>(net.c.data());
  if (has_size(net.size, 3, 1))
    return short_net_to_monomials<3, 2>(net.c.data());
  for (unsigned int d = 0; d < 3; ++d)
    switch (net.size[d])
    {
    case 1:
      break;
    case 4:
      lines_to_monomials<4>(net, d);
      break;
    case 5:
      lines_to_monomials<5>(net, d);
      break;
    default:
      lines_to_monomials<0>(net, d);
    }
}

Span<const double> monomial_amplification(unsigned int n)
{
  static const auto sums = []
  {
    std::array<Row, max_size + 1> result{};
    for (unsigned int size = 1; size <= max_size; ++size)
      for (unsigned int i = 0; i < size; ++i)
        for (unsigned int j = 0; j < size; ++j)
          result[size][j] += std::abs(monomial_table()[size][i][j]);
    return result;
  }();
  return {sums[n].data(), n};
}

template double evaluate(const NetSize &, const double *, const Vec3 &);
template Vec3 evaluate(const NetSize &, const Vec3 *, const Vec3 &);
template Jet<double> evaluate_jet(const NetSize &, const double *, const Vec3 &);
template Jet<Vec3> evaluate_jet(const NetSize &, const Vec3 *, const Vec3 &);
template void halve(Net<double> &, unsigned int, unsigned int);
template void halve(Net<Vec3> &, unsigned int, unsigned int);
template void elevate(Net<double> &, const NetSize &);
template void elevate(Net<Vec3> &, const NetSize &);
template void to_monomials(Net<double> &);
template void to_monomials(Net<Vec3> &);
} // namespace dealii_raycast::detail
