// Compiled once for each of Highway's targets, so that Number can be a vector.
#if defined(RAYCAST_SCHEME_STEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_SCHEME_STEP_INL_H
#undef RAYCAST_SCHEME_STEP_INL_H
#else
#define RAYCAST_SCHEME_STEP_INL_H
#endif

#include "optics/scheme.h"

#include <hwy/highway.h>

#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// One channel of a segment.
template <typename Number>
struct ChannelStep
{
  Number a, b;
};

/// A medium at a scheme's nodes, times the length of the step.
template <typename Number>
struct NodeValues
{
  std::array<Number, 3> beta, gamma;
};

/// A Runge-Kutta method whose stages each need only the one before.
template <std::size_t n_stages>
struct ChainTableau
{
  std::array<unsigned int, n_stages> node;
  std::array<double, n_stages> reach; ///< How far each stage goes along the last slope.
  std::array<double, n_stages> weight;
};

/// Solve A' = -beta A and B' = gamma - beta B from A = 1 and B = 0.
template <typename Number, std::size_t n_stages>
HWY_INLINE ChannelStep<Number> explicit_step(const ChainTableau<n_stages> &tableau,
                                             const NodeValues<Number> &medium)
{
  ChannelStep<Number> slope{0, 0}, sum{0, 0};
  for (std::size_t i = 0; i < n_stages; ++i)
  {
    const Number beta = medium.beta[tableau.node[i]], gamma = medium.gamma[tableau.node[i]];
    slope = {-beta * (1 + tableau.reach[i] * slope.a), gamma - beta * (tableau.reach[i] * slope.b)};
    sum = {sum.a + tableau.weight[i] * slope.a, sum.b + tableau.weight[i] * slope.b};
  }
  return {1 + sum.a, sum.b};
}

/// The implicit two-stage method, with its linear system solved.
template <typename Number>
HWY_INLINE ChannelStep<Number> implicit_gauss_step(const NodeValues<Number> &medium)
{
  const auto &[beta, gamma] = medium;
  const Number first = 0.25 * (beta[0] + beta[1]), second = beta[0] * beta[1] * (1. / 12);
  const Number emitted = 0.5 * (gamma[0] + gamma[1]) +
                         (0.5 * gauss_offset) * (beta[0] * gamma[1] - beta[1] * gamma[0]);
  const Number scale = 1 / (1 + first + second);
  return {(1 - first + second) * scale, emitted * scale};
}

/// The classical method of order four, as weights of its three nodes.
template <typename Number>
HWY_INLINE ChannelStep<Number> rk4_step(const NodeValues<Number> &medium)
{
  const auto &[beta, gamma] = medium;
  const Number last = (1. / 3) - (1. / 6) * beta[2], half = 0.5 * beta[1];
  const Number far = (1. / 6) + half * (half * last - (1. / 3)),
               middle = (1. / 3) + last * (1 - half);
  return {1 - (far * beta[0] + middle * beta[1] + (1. / 6) * beta[2]),
          far * gamma[0] + middle * gamma[1] + (1. / 6) * gamma[2]};
}

template <typename Number>
HWY_INLINE ChannelStep<Number> simpson_step(const NodeValues<Number> &medium)
{
  using std::exp;
  const auto &[beta, gamma] = medium;
  const Number whole = exp((beta[0] + 4 * beta[1] + beta[2]) * (-1. / 6));

  // The near half's own transmission. The root of the whole one would cost two orders.
  const Number near_half = exp((beta[0] - 8 * beta[1] - 5 * beta[2]) * (1. / 24));
  return {whole, (whole * gamma[0] + 4 * near_half * gamma[1] + gamma[2]) * (1. / 6)};
}

/// One step of a scheme, from the medium at nodes_of(scheme).
template <typename Number>
HWY_INLINE ChannelStep<Number> scheme_step(Scheme scheme, const NodeValues<Number> &medium)
{
  switch (scheme)
  {
  case Scheme::euler:
    return explicit_step(ChainTableau<1>{{0}, {0}, {1}}, medium);
  case Scheme::heun2:
    return explicit_step(ChainTableau<2>{{0, 1}, {0, 1}, {0.5, 0.5}}, medium);
  case Scheme::heun3:
    return explicit_step(ChainTableau<3>{{0, 1, 2}, {0, 1. / 3, 2. / 3}, {0.25, 0, 0.75}}, medium);
  case Scheme::gauss:
    return implicit_gauss_step(medium);
  case Scheme::simpson:
    return simpson_step(medium);
  default:
    return rk4_step(medium);
  }
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
