#include "base/error.h"
#include "input/elements/field_table.h"
#include "input/elements/nodal_basis.h"
#include "input/elements/ordered_append.h"

#include <gtest/gtest.h>

namespace dealii_raycast::detail
{
namespace
{
using Names = std::vector<std::string>;

NodalPolynomial sampled(unsigned int degree, const std::function<double(double, double)> &f)
{
  NodalPolynomial polynomial(2, 1);
  double *value = polynomial.reset(degree);
  for (const double y : lobatto_nodes(degree))
    for (const double x : lobatto_nodes(degree))
      *value++ = f(x, y);
  return polynomial;
}

TEST(NodalBasis, NodesMatchClosedForms)
{
  EXPECT_DOUBLE_EQ(lobatto_nodes(3)[1], (1 - std::sqrt(0.2)) / 2);
  EXPECT_DOUBLE_EQ(lobatto_nodes(4)[3], (1 + std::sqrt(3.0 / 7)) / 2);
  for (unsigned int degree = 1; degree <= max_degree; ++degree)
  {
    const std::vector<double> &nodes = lobatto_nodes(degree);
    EXPECT_EQ(std::adjacent_find(nodes.begin(), nodes.end(), std::greater_equal<>()), nodes.end());
  }
}

// In the basis of degree n, x has the coefficients i / n, and y^2 has j (j - 1) / (n (n - 1)).
TEST(NodalBasis, BernsteinCoefficientsOfAMonomial)
{
  for (unsigned int n = 2; n <= max_degree; ++n)
  {
    NodalPolynomial polynomial = sampled(n, [](double x, double y) { return x * y * y; });
    std::vector<double> coefficients(polynomial.size());
    polynomial.move_to_bernstein(coefficients.data());
    for (unsigned int j = 0; j <= n; ++j)
      for (unsigned int i = 0; i <= n; ++i)
        EXPECT_NEAR(coefficients[j * (n + 1) + i], 1.0 * i / n * j * (j - 1.0) / (n * (n - 1)),
                    std::ldexp(2e-16, 2 * n));
  }
}

TEST(NodalBasis, ALargeConstantStaysExact)
{
  NodalPolynomial polynomial = sampled(12, [](double, double) { return 1e5 + 0.1; });
  std::vector<double> coefficients(polynomial.size());
  polynomial.move_to_bernstein(coefficients.data());
  EXPECT_EQ(coefficients, std::vector<double>(coefficients.size(), 1e5 + 0.1));
}

TEST(NodalBasis, TheDegreeIsLoweredOnlyToTheTrueOne)
{
  for (unsigned int degree = 0; degree <= 7; ++degree)
  {
    NodalPolynomial polynomial =
        sampled(7, [=](double, double y) { return 1 + 1e-7 * std::pow(y, degree); });
    polynomial.lower_degree(0, 1e-14);
    EXPECT_EQ(polynomial.degree(), degree);
  }
}

TEST(FieldTable, NamesScalarsVectorsAndComplexParts)
{
  FieldTable table;
  table.add({{"v", 1}, {"v", 1}, {"p", 0}}, "", false, 2);
  table.add({{"a", 1}, {"b", 1}}, "", false, 2);
  table.add({{"w_0", 1}, {"w_1", 1}}, "w", false, 2);
  table.add({{"s_0", 0}, {"s_1", 0}}, "s", false, 2);
  table.add({{"z", 0}, {"e", 1}, {"e", 1}}, "", true, 2);
  EXPECT_EQ(table.names(),
            (Names{"v",    "v[0]", "v[1]", "p",       "a__b",    "a__b[0]", "a__b[1]", "a",
                   "b",    "w",    "w[0]", "w[1]",    "w_0",     "w_1",     "s_0",     "s_1",
                   "z_re", "z_im", "e_re", "e_re[0]", "e_re[1]", "e_im",    "e_im[0]", "e_im[1]"}));
  EXPECT_EQ(table.components("w"), (Names{"w[0]", "w[1]"}));
  EXPECT_EQ(table.components("p"), Names{});
  EXPECT_EQ(table.find("e_im[1]").first, 5U);
  EXPECT_EQ(table.find("e_im[1]").vector, 4U);
}

TEST(FieldTable, RefusesWhatItCannotName)
{
  FieldTable table;
  table.add({{"p", 0}}, "p", false, 3);
  EXPECT_THROW(table.add({{"p", 0}}, "p", false, 3), Error);
  EXPECT_THROW(table.add({{"v", 1}, {"v", 1}}, "", false, 3), Error);
  EXPECT_THROW(table.add({{"", 0}}, "", false, 3), Error);
  EXPECT_THROW(table.find("q"), Error);
}

TEST(OrderedAppend, ChunksMayFinishInAnyOrder)
{
  struct Backwards : Tasks
  {
    void for_each(std::size_t n, const std::function<void(std::size_t)> &job) const override
    {
      while (n-- > 0)
        job(n);
    }
  };
  ElementSet set;
  append_in_order(Backwards(), 1000, set,
                  [](const Chunk &chunk, RunBuffer &buffer)
                  {
                    for (std::size_t i = chunk.begin; i < chunk.end; ++i)
                    {
                      buffer.advance_to(std::fill_n(buffer.room(i), i, double(i)));
                      buffer.close_run();
                    }
                  });
  ASSERT_EQ(set.size(), 1000U);
  for (std::size_t i = 1; i < 1000; ++i)
  {
    EXPECT_EQ(set.offsets[i], i * (i - 1) / 2);
    EXPECT_EQ(set.numbers[set.offsets[i]], double(i));
  }
}
} // namespace
} // namespace dealii_raycast::detail
