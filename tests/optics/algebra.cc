#include "near.h"

#include "optics/segment_algebra.h"

#include <random>

using namespace dealii_raycast::detail;

namespace
{
/// Media that also amplify and darken, with one channel that does not absorb.
class Algebra : public ::testing::Test
{
protected:
  double uniform(double lower, double upper)
  {
    return std::uniform_real_distribution(lower, upper)(random);
  }
  Coefficients medium()
  {
    return {{uniform(-1, 3), uniform(-1e-9, 1e-9), 0},
            {uniform(-2, 2), uniform(-2, 2), uniform(-2, 2)}};
  }
  Segment segment() { return to_segment(medium(), uniform(0.1, 1)); }

  static constexpr int n_cases = 200;

private:
  std::mt19937 random{2018};
};

const Segment opaque{{0, 0, 0}, {0.2, 0.4, 0.6}};
} // namespace

TEST_F(Algebra, SegmentsFormAGroup)
{
  for (int i = 0; i < n_cases; ++i)
  {
    const Segment a = segment(), b = segment(), c = segment();
    expect_near(aggregate(aggregate(a, b), c), aggregate(a, aggregate(b, c)));
    expect_near(aggregate(a, {}), a);
    expect_near(aggregate({}, a), a);
    expect_near(aggregate(a, inverse(a)), {});
    expect_near(aggregate(inverse(a), a), {});
  }
}

TEST_F(Algebra, NegatedCoefficientsGiveTheInverse)
{
  for (int i = 0; i < n_cases; ++i)
  {
    const Coefficients m = medium();
    const Coefficients negated{{-m.beta[0], -m.beta[1], -m.beta[2]},
                               {-m.gamma[0], -m.gamma[1], -m.gamma[2]}};
    expect_near(to_segment(negated, 0.7), inverse(to_segment(m, 0.7)));
  }
}

TEST_F(Algebra, PartsAggregateToTheWhole)
{
  for (int i = 0; i < n_cases; ++i)
  {
    const Coefficients m = medium();
    const double fraction = i < 2 ? i : uniform(0, 1);
    const auto [near, far] = split(to_segment(m, 1), fraction);
    expect_near(near, to_segment(m, fraction));
    expect_near(aggregate(near, far), to_segment(m, 1));
  }
  const auto [near, far] = split(opaque, 0.3);
  expect_near(near, opaque);
  expect_near(aggregate(near, far), opaque);
}

TEST_F(Algebra, CoefficientsComeBack)
{
  for (int i = 0; i < n_cases; ++i)
  {
    const Coefficients m = medium(), back = to_coefficients(to_segment(m, 0.4), 0.4);
    expect_near({back.beta, back.gamma}, {m.beta, m.gamma});
  }
  expect_near(to_segment(to_coefficients(opaque, 2), 2), opaque);
}

TEST_F(Algebra, UniformMediaHaveTheClosedForm)
{
  expect_near(
      to_segment({{2, 0, -1}, {3, 3, 3}}, 0.5),
      {{std::exp(-1), 1, std::exp(0.5)}, {1.5 * (1 - std::exp(-1)), 1.5, 3 * (std::exp(0.5) - 1)}});
}

TEST_F(Algebra, TheAverageIsTheLimitOfInterleaving)
{
  const Coefficients thin{{0.1, 0, -1}, {1, 1, 1}}, dense{{5, 0, 1}, {1, 2, 0}};
  constexpr int n = 20000;
  Segment interleaved;
  for (int i = 0; i < 2 * n; ++i)
    interleaved = aggregate(interleaved, to_segment(i % 2 == 0 ? thin : dense, 0.5 / n));

  const std::array<Segment, 2> both = {to_segment(thin, 1), to_segment(dense, 1)};
  expect_near(average(both), interleaved, 1e-4);
  EXPECT_NEAR(average(both).b[0], 0.362, 1e-3);

  const std::array<Segment, 2> with_opaque = {both[0], opaque};
  expect_near(average(with_opaque), opaque);
}

TEST_F(Algebra, SuperposedCoefficientsAddUp)
{
  const std::array<Segment, 2> both = {to_segment({{1, 0, 2}, {1, 1, 0}}, 1),
                                       to_segment({{2, 0, -2}, {0, 1, 3}}, 1)};
  expect_near(superpose(both), to_segment({{3, 0, 0}, {1, 2, 3}}, 1));
}

TEST_F(Algebra, ASlantedSheetIsThicker)
{
  expect_near(sheet({0.5, 0, 1}, {1, 0.3, 1}, 0.5), {{0.25, 0, 1}, {0.75, 0.3, 0}});
  expect_near(sheet({0.5, 0, 1}, {1, 0.3, 1}, 0), {{0, 0, 1}, {1, 0.3, 0}});
}
