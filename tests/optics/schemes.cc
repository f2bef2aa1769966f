#include "optics/ramp.h"

#include "optics/gauss_error-inl.h"
#include "optics/scheme_step-inl.h"

#include <gtest/gtest.h>

#include <functional>
#include <random>

using namespace dealii_raycast::detail;
using namespace dealii_raycast::detail::HWY_NAMESPACE;

namespace
{
using Function = std::function<double(double)>;

HWY_BEFORE_NAMESPACE();
/// Light travels from 0 to 1.
ChannelStep<double> integrate(Scheme scheme, const Function &beta, const Function &gamma,
                              int n_steps)
{
  const SchemeNodes nodes = nodes_of(scheme);
  ChannelStep<double> total{1, 0};
  for (int i = 0; i < n_steps; ++i)
  {
    NodeValues<double> medium{};
    for (unsigned int node = 0; node < nodes.size; ++node)
    {
      const double x = (i + nodes.at[node]) / n_steps;
      medium.beta[node] = beta(x) / n_steps;
      medium.gamma[node] = gamma(x) / n_steps;
    }
    const ChannelStep<double> step = scheme_step(scheme, medium);
    total = {step.a * total.a, step.b + step.a * total.b};
  }
  return total;
}
HWY_AFTER_NAMESPACE();

/// The integral of @p f over [0, 1] by the midpoint rule.
double quadrature(const Function &f, int n)
{
  long double sum = 0;
  for (int i = 0; i < n; ++i)
    sum += f((i + 0.5) / n) / n;
  return double(sum);
}
} // namespace

TEST(Schemes, ConvergeAtTheirOrder)
{
  const Function beta = [](double x) { return 1.3 + std::sin(2 * x + 0.3); };
  const Function gamma = [](double x) { return 2 + std::cos(3 * x) + x; };
  const Function passing = [](double x)
  { return std::exp(-1.3 * (1 - x) + 0.5 * (std::cos(2.3) - std::cos(2 * x + 0.3))); };
  const double a = passing(0),
               b = quadrature([&](double x) { return gamma(x) * passing(x); }, 10000000);
  ASSERT_NEAR(a, 0.12114026, 1e-8);
  ASSERT_NEAR(b, 0.93653492, 1e-8);

  for (const auto &[scheme, order] : {std::pair{Scheme::euler, 1},
                                      {Scheme::heun2, 2},
                                      {Scheme::heun3, 3},
                                      {Scheme::rk4, 4},
                                      {Scheme::gauss, 4},
                                      {Scheme::simpson, 4}})
  {
    const ChannelStep<double> coarse = integrate(scheme, beta, gamma, 128),
                              fine = integrate(scheme, beta, gamma, 256);
    EXPECT_NEAR(std::log2(std::abs((coarse.a - a) / (fine.a - a))), order, 0.1) << int(scheme);
    EXPECT_NEAR(std::log2(std::abs((coarse.b - b) / (fine.b - b))), order, 0.1) << int(scheme);
  }
}

TEST(Schemes, TheGaussErrorIsBounded)
{
  std::mt19937 random(7);
  const auto uniform = [&random](double reach)
  { return std::uniform_real_distribution(-reach, reach)(random); };
  for (int i = 0; i < 2000; ++i)
  {
    // A step of some size through a quartic field, with an extinction that is linear in it and a
    // colour that is quartic too.
    const double h = 0.51 + uniform(0.49);
    const std::array<double, 4> u = {uniform(0.3) * h, uniform(0.1) * h * h,
                                     uniform(0.05) * h * h * h, uniform(0.02) * h * h * h * h};
    const double middle = (0.4 + uniform(0.4)) * h, p = uniform(2) * middle;
    const std::array<double, 4> q = {uniform(1), uniform(i % 2), uniform(i % 2), uniform(i % 4)};
    const Function field = [&u](double x)
    {
      x = 2 * x - 1;
      return x * (u[0] + x * (u[1] + x * (u[2] + x * u[3])));
    };
    const Function beta = [&](double x) { return middle + p * field(x); };
    const Function gamma = [&](double x)
    {
      const double f = field(x);
      return beta(x) * (0.5 + f * (q[0] + f * (q[1] + f * (q[2] + f * q[3]))));
    };

    const auto [u1, u2, u3, u4] =
        std::array{std::abs(u[0]), std::abs(u[1]), std::abs(u[2]), std::abs(u[3])};
    const auto [q1, q2, q3, q4] =
        std::array{std::abs(q[0]), std::abs(q[1]), std::abs(q[2]), std::abs(q[3])};
    const double reach = u1 + u2 + u3 + u4;
    const double bound =
        gauss_error({u1 + 2 * u2 + 3 * u3 + 4 * u4, u2 + 3 * u3 + 6 * u4, u3 + 4 * u4, u4},
                    middle + std::abs(p) * reach, std::abs(p),
                    {q1 + reach * (2 * q2 + reach * (3 * q3 + 4 * q4 * reach)),
                     q2 + reach * (3 * q3 + 6 * q4 * reach), q3 + 4 * q4 * reach, q4});
    const ChannelStep<double> step = integrate(Scheme::gauss, beta, gamma, 1),
                              exact = integrate(Scheme::rk4, beta, gamma, 200);
    for (const double behind : {0, 1})
      ASSERT_LE(std::abs((step.a - exact.a) * behind + step.b - exact.b), bound + 1e-13) << i;
  }
}

TEST(Ramp, DropsKnotsOnlyWithinItsShareOfTheTolerance)
{
  ColorTable table;
  for (int i = 0; i <= 1000; ++i)
    table.knots.push_back(
        {5 + i * 0.01, {0.5 + 0.5 * std::sin(i * 0.004), i * 1e-3, 0}, i * i * 1e-6});
  const ErrorBudget budget{2e-3, 1};
  const Ramp ramp(table, budget);
  EXPECT_LT(ramp.pieces.size(), 150U);

  for (const ColorTable::Knot &knot : table.knots)
  {
    const unsigned int index = ramp.piece_of(knot.value);
    const Ramp::Piece &piece = ramp.pieces[index];
    const double offset = (knot.value - ramp.edges[index]) / ramp.unit;
    for (unsigned int c = 0; c < 3; ++c)
    {
      double color = 0;
      for (unsigned int j = 0; j <= piece.color_degree; ++j)
        color += piece.color[c][j] * std::pow(offset - piece.half_width, j);
      EXPECT_NEAR(color, knot.color[c], 0.121 * budget.tolerance);
    }
    EXPECT_NEAR(piece.beta + offset * piece.beta_slope, knot.extinction,
                0.031 * budget.tolerance * (1 + knot.extinction));
  }
}
