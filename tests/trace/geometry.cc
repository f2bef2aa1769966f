#include "test_mesh.h"

#include "geometry/bounds.h"
#include "trace/intersect/exact_chords.h"
#include "trace/patch/cell_map.h"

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

TEST_F(Geometry, ExactChordsHoldTheirPointsAndEndOnFaces)
{
  ExactIntersector intersector;
  for (int i = 0; i < 300; ++i)
  {
    const Shape shape = bent_shape(2 + i % 5, 0.08);
    const Vec3 target = shape.at(point(0, 1)).value;
    const Ray ray{{}, (1 / target.z) * target};
    const std::vector<ExactChord> &chords = intersector.find_chords(shape, true, ray, 1e-13);

    const auto chord = std::find_if(
        chords.begin(), chords.end(),
        [&](const ExactChord &c) { return c.entry.depth <= target.z && target.z <= c.exit.depth; });
    ASSERT_NE(chord, chords.end()) << i;
    for (const Station &end : {chord->entry, chord->exit})
    {
      const Vec3 x = absolute(2 * end.reference - Vec3{1, 1, 1});
      EXPECT_NEAR(std::max({x.x, x.y, x.z}), 1, 1e-9) << i;
      EXPECT_LT(norm(shape.at(end.reference).value - ray.at(end.depth)), 1e-9) << i;
    }
  }
}

TEST_F(Geometry, HalvingStraightensABentCell)
{
  const Map arch = [](const Vec3 &p) { return Vec3{p.x, p.y + 0.8 * p.x * p.x, p.z}; };
  for (const unsigned int dim : {2, 3})
  {
    Shape shape;
    shape.load(TestMesh{dim, 1, 2, arch, 1, {}}.elements()[0], {});
    CellMap map;
    map.set(shape);
    const double bending = map.bending;
    for (int level = 0; level < 3; ++level)
    {
      ASSERT_EQ(map.most_bent_direction(), 0U);
      shape.halve(0, 1);
      map.set(shape);
    }
    EXPECT_LT(map.bending, bending / 16);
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
