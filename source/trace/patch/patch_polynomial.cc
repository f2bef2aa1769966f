#include "trace/patch/patch_polynomial.h"

#include "base/span.h"

namespace dealii_raycast::detail
{
namespace
{
/// Bounds on the monomials of each total degree become Taylor bounds by Horner's scheme at 1 + s.
template <typename Sizes>
TaylorBounds bounds_from_sizes(const Sizes &sizes, std::size_t n_degrees)
{
  TaylorBounds bounds{};
  for (std::size_t i = n_degrees; i-- > 0;)
  {
    for (std::size_t j = bounds.size() - 1; j > 0; --j)
      bounds[j] += bounds[j - 1];
    bounds[0] += sizes[i];
  }
  return bounds;
}

/// Entry [i][j] is the share of x^j in T_i(x) / 2^(i - 1), the monic Chebyshev polynomial.
constexpr std::size_t n_powers = PatchPolynomial::longest_monomial_net;
using ChangeOfBasis = std::array<std::array<double, n_powers>, n_powers>;
constexpr ChangeOfBasis from_chebyshev = {
    {{1}, {0, 1}, {-0.5, 0, 1}, {0, -0.75, 0, 1}, {0.125, 0, -1, 0, 1}}};
constexpr ChangeOfBasis to_chebyshev = {
    {{1}, {0, 1}, {0.5, 0, 1}, {0, 0.75, 0, 1}, {0.375, 0, 1, 0, 1}}};

/// The largest value of each on [-1, 1].
constexpr std::array<double, n_powers> chebyshev_reach = {1, 1, 0.5, 0.25, 0.125};

void change_basis(Net<float> &net, const ChangeOfBasis &matrix)
{
  for (unsigned int d = 0; d < 3; ++d)
    for_each_line(net, d,
                  [&, n = net.size[d]](float *c, std::size_t stride)
                  {
                    for (unsigned int i = 2; i < n; ++i)
                      for (unsigned int j = i % 2; j < i; j += 2)
                        c[j * stride] += float(matrix[i][j]) * c[i * stride];
                  });
}
} // namespace

TaylorBounds taylor_bounds(const Net<double> &monomials, double scale)
{
  const auto size = [&](std::size_t i) { return scale * std::abs(monomials.c[i]); };
  if (monomials.c.size() == 8)
  {
    const double first = size(1) + size(2) + size(4), second = size(3) + size(5) + size(6);
    return {first + second + size(7), first + 2 * second + 3 * size(7), second + 3 * size(7),
            size(7)};
  }

  std::array<double, 3 * max_degree + 1> sizes{};
  for_each_term(monomials, [&](double c, unsigned int i, unsigned int j, unsigned int k)
                { sizes[i + j + k] += scale * std::abs(c); });
  sizes[0] = 0;
  return bounds_from_sizes(sizes, monomials.size[0] + monomials.size[1] + monomials.size[2] - 2);
}

void PatchPolynomial::assign(const Net<double> &source, double offset, double scale)
{
  net.reshape(source.size);
  total_degree = source.size[0] + source.size[1] + source.size[2] - 3;
  const double everywhere = takes_monomials(source.size) ? 0 : offset;
  for (std::size_t i = 0; i < net.c.size(); ++i)
    net.c[i] = float((source.c[i] - everywhere) * scale);
  net.c[0] = float((source.c[0] - offset) * scale);
}

bool PatchPolynomial::assign_economized(const Net<double> &monomials, double scale,
                                        double allowed_error)
{
  assign(monomials, monomials.c[0], scale);
  change_basis(net, to_chebyshev);

  std::array<double, 3 * n_powers> reach{};
  for_each_term(net,
                [&](float c, unsigned int i, unsigned int j, unsigned int k)
                {
                  reach[i + j + k] +=
                      std::abs(c) * chebyshev_reach[i] * chebyshev_reach[j] * chebyshev_reach[k];
                });
  for (double dropped = 0; total_degree > chord_degree; --total_degree)
    if ((dropped += reach[total_degree]) > allowed_error)
      break;
  if (total_degree > most_economized_degree)
    return false;

  float *term = net.c.data();
  for_each_term(net, [&](float c, unsigned int i, unsigned int j, unsigned int k)
                { *term++ = i + j + k <= total_degree ? c : 0; });
  change_basis(net, from_chebyshev);
  return true;
}
} // namespace dealii_raycast::detail
