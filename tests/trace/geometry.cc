#include "test_mesh.h"

#include "geometry/bounds.h"
#include "trace/exact_chords.h"
#include "trace/kernel.h"

#include <gtest/gtest.h>

#include <random>

using namespace dealii_raycast::detail;
using namespace dealii_raycast::detail::testing;

namespace
{
class Geometry : public ::testing::Test
{
protected:
  double uniform(double lower, double upper)
  {
    return std::uniform_real_distribution(lower, upper)(random);
  }
  Vec3 point(double lower, double upper)
  {
    return {uniform(lower, upper), uniform(lower, upper), uniform(lower, upper)};
  }

  /// A box with random sides, bent by a random quadratic map.
  Shape bent_shape(unsigned int degree, double amount)
  {
    const Vec3 sides = point(0.3, 1), a = point(-amount, amount), b = point(-amount, amount),
               c = point(-amount, amount);
    const Map map = [=](const Vec3 &p)
    {
      return Vec3{sides.x * p.x, sides.y * p.y, sides.z * p.z + 5} + p.x * p.y * a + p.z * p.z * b +
             p.x * p.x * p.z * c;
    };
    Shape shape;
    shape.load(TestMesh{3, 1, degree, map, 1, {}}.elements()[0], {});
    return shape;
  }

private:
  std::mt19937 random{42};
};
} // namespace

TEST_F(Geometry, NetsKeepTheirPolynomial)
{
  for (unsigned int degree = 1; degree <= 9; ++degree)
  {
    Net<double> net;
    net.reshape(net_size(3, degree));
    std::generate(net.c.begin(), net.c.end(), [this] { return uniform(-1, 1); });
    const Vec3 x = point(0, 1);
    const double value = evaluate(net.size, net.c.data(), x);

    Net<double> other = net;
    elevate(other, {degree + 3, degree + 1, degree + 2});
    EXPECT_NEAR(evaluate(other.size, other.c.data(), x), value, 1e-13);

    other = net;
    const unsigned int side = x.y > 0.5 ? 1 : 0;
    halve(other, 1, side);
    EXPECT_NEAR(evaluate(other.size, other.c.data(), {x.x, 2 * x.y - side, x.z}), value, 1e-13);

    other = net;
    to_monomials(other);
    double sum = 0;
    for_each_term(other,
                  [&](double c, unsigned int i, unsigned int j, unsigned int k) {
                    sum += c * std::pow(2 * x.x - 1, i) * std::pow(2 * x.y - 1, j) *
                           std::pow(2 * x.z - 1, k);
                  });
    EXPECT_NEAR(sum, value, 1e-10);
  }
}

TEST_F(Geometry, ExactChordsHoldTheirPoints)
{
  ExactChordFinder finder;
  std::vector<ExactChord> chords;
  for (int i = 0; i < 300; ++i)
  {
    const Shape shape = bent_shape(2 + i % 5, 0.08);
    const Vec3 reference = point(0, 1), target = shape.at(reference).value;
    const Ray ray{{}, (1 / target.z) * target};
    finder.find(shape, ray, {0, infinity}, 1e-13, 1e-6, chords);

    const auto chord =
        std::find_if(chords.begin(), chords.end(),
                     [&](const ExactChord &c) { return c.near <= target.z && target.z <= c.far; });
    ASSERT_NE(chord, chords.end()) << i;
    const double s = (2 * target.z - chord->near - chord->far) / (chord->far - chord->near);
    Vec3 found;
    for (unsigned int j = exact_path_degree + 1; j-- > 0;)
      found = s * found + chord->path[j];
    EXPECT_LT(norm(found + Vec3{1, 1, 1} - 2 * reference), 3e-6) << i;
  }
}

TEST_F(Geometry, AFittedInverseIsWithinItsToleranceAllOverTheCell)
{
  unsigned int n_fitted = 0;
  for (int i = 0; i < 1000; ++i)
  {
    const Shape shape = bent_shape(2, std::pow(10, uniform(-4, -1.5)));
    const float tolerance = i % 2 == 0 ? 3e-5F : 1e-6F;
    Distortion distortion;
    InverseMap inverse;
    if (!distortion.analyze(shape) || !current_kernel().fit_inverse(distortion, tolerance, inverse))
      continue;

    ++n_fitted;
    for (int sample = 0; sample < 100; ++sample)
    {
      Vec3 reference = point(0, 1);
      reference[sample % 3] = sample % 2; // The error is largest on the faces.
      const Vec3 z =
          multiply(distortion.frame.dual, shape.at(reference).value - distortion.frame.center);
      for (unsigned int d = 0; d < 3; ++d)
      {
        double sum = 0;
        for (unsigned int a = 0; a <= inverse.degree; ++a)
          for (unsigned int b = 0; a + b <= inverse.degree; ++b)
            for (unsigned int c = 0; a + b + c <= inverse.degree; ++c)
              sum += inverse.c[d][monomial_index(a, b, c)] * std::pow(z.x, a) * std::pow(z.y, b) *
                     std::pow(z.z, c);
        ASSERT_NEAR(sum, 2 * reference[d] - 1, tolerance)
            << "case " << i << ", degree " << inverse.degree;
      }
    }
  }
  EXPECT_GT(n_fitted, 600U);
}

TEST_F(Geometry, HalvingShrinksTheDistortionOfATwistedCell)
{
  const Map twist = [](const Vec3 &p) {
    return Vec3{p.x + 0.3 * p.x * p.y, p.y + 0.1 * p.x * p.y, p.z};
  };
  for (const unsigned int dim : {2, 3})
  {
    Shape shape;
    shape.load(TestMesh{dim, 1, 1, twist, 1, {}}.elements()[0], {});
    Distortion distortion;
    for (int level = 0; level <= 6; ++level)
    {
      distortion.analyze(shape);
      shape.halve(distortion.best_split(dim), 1);
    }
    EXPECT_LT(distortion.size, 0.3 / 8);
  }
}

TEST_F(Geometry, ABoxCoversTheRaysThroughItsPointsAlsoBesideTheEye)
{
  unsigned int n_seen = 0;
  for (int i = 0; i < 2000; ++i)
  {
    const Projection projection = look_at(point(-1, 1), point(-1, 1), {0, 0, 1}, 50, 2, i % 4 != 0);
    const auto column = int(uniform(0, 50)), row = int(uniform(0, 50));
    const Vec3 inside = projection.origin(column, row) +
                        std::pow(10, uniform(-3, 1)) * projection.direction(column, row);
    const Rect rays = rays_through({inside - point(0, 0.3), inside + point(0, 0.3)}, projection);
    ASSERT_EQ(intersection(rays, {column, row, column + 1, row + 1}).area(), 1) << i;
    n_seen += rays.area() < 2500 ? 1 : 0;
  }
  EXPECT_GT(n_seen, 500U);
}
