#include "test_mesh.h"

#include "base/error.h"

#include <gtest/gtest.h>
#include <hwy/highway.h>

#include <ostream>

using namespace dealii_raycast::detail;
using namespace dealii_raycast::detail::testing;

namespace
{
const ColorTable smooth{
    {{0, {0.1, 0.2, 0.9}, 0}, {0.5, {0.9, 0.9, 0.8}, 0.6}, {1, {0.9, 0.1, 0.1}, 3}}};
const ColorTable peak{{{0.598, {0, 0, 1}, 0}, {0.6, {1, 0.8, 0}, 60}, {0.602, {1, 0, 0}, 0}}};
const ColorTable steps{
    {{0.4, {1, 0, 0}, 0}, {0.4, {1, 0, 0}, 2}, {0.6, {1, 0, 0}, 2}, {0.6, {0, 1, 0}, 0.5}}};

double trilinear(const Vec3 &p)
{
  return 0.5 + 0.2 * p.x - 0.1 * p.z + 0.3 * p.x * p.y * p.z;
}
double linear(const Vec3 &p)
{
  return 0.5 + 0.25 * p.x + 0.2 * p.y - 0.15 * p.z;
}
double quadratic(const Vec3 &p)
{
  return 0.2 + 0.35 * dot(p, p) + 0.1 * p.x * p.y;
}
double cubic(const Vec3 &p)
{
  return 0.5 + 0.3 * p.x * p.y * p.z + 0.1 * (p.x * p.x * p.x - p.y * p.y * p.z);
}
double wild(const Vec3 &p)
{
  const auto t = [](double x) { return std::cos(8 * std::acos(std::clamp(x, -1.0, 1.0))); };
  return 0.5 + 0.5 * t(p.x) * t(p.y) * t(p.z);
}

/// Many knots, of which most bend the table only a little.
ColorTable rainbow()
{
  ColorTable table;
  for (int i = 0; i < 256; ++i)
  {
    const double x = i / 255.0;
    table.knots.push_back(
        {x, {0.5 + 0.5 * std::sin(9 * x), x * x, 0.5 + 0.5 * std::cos(14 * x)}, 4 * x * x});
  }
  return table;
}

constexpr unsigned int size = 21;
const Projection oblique = look_at({3.4, 2.3, 2.9}, {}, {0, 0, 1}, size, 0.73, true);

/// The middle row and column of the last two lie in faces, and their middle ray in an edge.
const std::vector<Projection> cameras = {
    oblique, look_at({0.3, 0.1, -0.2}, {1, 1, 0.5}, {0, 0, 1}, size, 2.5, true),
    look_at({0, 0, 4}, {}, {0, 1, 0}, size, 0.8, true),
    look_at({5, 0, 0}, {}, {0, 0, 1}, size, 2.3, false)};

Scene volume_scene(const Projection &projection, const ColorTable &table, double tolerance)
{
  Scene scene;
  scene.projection = projection;
  scene.tolerance = tolerance;
  scene.c_rk = 0.5;
  scene.domain_size = std::sqrt(12.0);
  scene.volumes.push_back({0, table, false, {}});
  return scene;
}

std::vector<Segment> exact_picture(const Projection &projection,
                                   const std::function<ColorTable::Knot(const Vec3 &)> &medium,
                                   unsigned int n_steps = 2000)
{
  std::vector<Segment> picture;
  for (unsigned int row = 0; row < projection.height; ++row)
    for (unsigned int column = 0; column < projection.width; ++column)
      picture.push_back(integrate_slowly(projection, column, row,
                                         through_cube(projection, column, row), medium, n_steps));
  return picture;
}

double worst_error(const std::vector<RayResult> &picture, const std::vector<Segment> &exact)
{
  double worst = 0;
  for (std::size_t i = 0; i < exact.size(); ++i)
    worst = std::max(worst, distance(picture.at(i).optics, exact[i]));
  return worst;
}

std::vector<Segment> optics_of(const std::vector<RayResult> &picture)
{
  std::vector<Segment> optics(picture.size());
  std::transform(picture.begin(), picture.end(), optics.begin(),
                 [](const RayResult &ray) { return ray.optics; });
  return optics;
}

struct Case
{
  const char *name;
  TestMesh mesh;
  ColorTable table;
  unsigned int n_steps = 2000;
};

std::ostream &operator<<(std::ostream &out, const Case &c)
{
  return out << c.name;
}

/// All targets must be within @p bound of the exact picture, and close to the scalar one.
void expect_on_every_target(const ElementSet &elements, const Scene &scene,
                            const std::vector<Segment> &exact, double bound)
{
  select_target(available_targets().back());
  const auto scalar = optics_of(render(elements, scene));
  for (const std::string &target : available_targets())
  {
    SCOPED_TRACE(target);
    select_target(target);
    const auto picture = render(elements, scene);
    EXPECT_LE(worst_error(picture, exact), bound);
    EXPECT_LE(worst_error(picture, scalar), 1e-4);
  }
  select_target("");
}

const Map identity = TestMesh().map;

class Volumes : public ::testing::TestWithParam<Case>
{
};
} // namespace

TEST_P(Volumes, MeetTheToleranceOnEveryTarget)
{
  const Case &c = GetParam();
  const ElementSet elements = c.mesh.elements();
  for (std::size_t camera = 0; camera < cameras.size(); ++camera)
  {
    const auto exact = exact_picture(
        cameras[camera], [&](const Vec3 &p) { return c.table.at(c.mesh.fields[0](p)); }, c.n_steps);
    for (const double tolerance : {2e-3, 1e-4})
    {
      SCOPED_TRACE("camera " + std::to_string(camera) + ", tolerance " + std::to_string(tolerance));
      expect_on_every_target(elements, volume_scene(cameras[camera], c.table, tolerance), exact,
                             tolerance);
    }
  }
}

TEST_P(Volumes, DoNotDependOnThePartition)
{
  const Case &c = GetParam();
  const ElementSet elements = c.mesh.elements();
  const Scene scene = volume_scene(oblique, c.table, 2e-3);
  EXPECT_LE(worst_error(render(elements, scene, 7), optics_of(render(elements, scene))), 1e-5);
}

INSTANTIATE_TEST_SUITE_P(
    Tracer, Volumes,
    ::testing::Values(Case{"fine", {3, 12, 0, identity, 1, {trilinear}}, smooth},
                      Case{"coarse", {3, 2, 0, identity, 1, {trilinear}}, smooth},
                      Case{"peak", {3, 4, 0, identity, 3, {cubic}}, peak, 40000},
                      Case{"steps", {3, 2, 0, identity, 2, {quadratic}}, steps, 100000},
                      Case{"rainbow", {3, 2, 0, identity, 2, {quadratic}}, rainbow()},
                      Case{"fine_rainbow", {3, 16, 0, identity, 1, {trilinear}}, rainbow()},
                      Case{"wild", {3, 1, 0, identity, 8, {wild}}, smooth, 4000},
                      Case{"kinked", {3, 2, 1, kinked_cube(0.3), 1, {linear}}, smooth},
                      Case{"bent", {3, 4, 2, bent_cube(0.2), 4, {quadratic}}, smooth},
                      Case{"inverted",
                           {3,
                            2,
                            2,
                            [](const Vec3 &p) {
                              return bent_cube(0.1)({p.y, p.x, p.z});
                            },
                            2,
                            {linear}},
                           smooth},
                      Case{"singular",
                           {3,
                            2,
                            2,
                            [](const Vec3 &p) {
                              return Vec3{p.x + 0.5 * (1 - p.x * p.x) * p.y * p.y, p.y, p.z};
                            },
                            2,
                            {linear}},
                           smooth}),
    [](const auto &info) { return info.param.name; });

TEST(Tracer, HasAScalarTargetLast)
{
  const std::string last = available_targets().back();
  EXPECT_TRUE(last == "SCALAR" || last == "Scalar") << last;
  EXPECT_THROW(select_target("abacus"), Error);
}

TEST(Tracer, LeavesTheTargetsOfItsHostAlone)
{
  const std::int64_t best = hwy::SupportedTargets() & -hwy::SupportedTargets();
  hwy::DisableTargets(best);
  hwy::ChosenTarget wanted;
  wanted.Update(hwy::SupportedTargets());

  EXPECT_FALSE(available_targets().empty());
  render(TestMesh{3, 1, 0, identity, 1, {linear}}.elements(), volume_scene(oblique, smooth, 2e-3));
  EXPECT_EQ(hwy::GetChosenTarget().GetIndex(), wanted.GetIndex());
  hwy::DisableTargets(0);
}

TEST(Tracer, MixesVolumes)
{
  const ElementSet elements = TestMesh{3, 3, 0, identity, 3, {cubic, quadratic}}.elements();
  Scene scene = volume_scene(oblique, peak, 1e-4);
  scene.volumes.push_back({1, smooth, false, {}});
  const auto exact = exact_picture(
      oblique,
      [](const Vec3 &p)
      {
        ColorTable::Knot a = peak.at(cubic(p));
        const ColorTable::Knot b = smooth.at(quadratic(p));
        for (unsigned int c = 0; c < 3; ++c)
          a.color[c] = (a.color[c] * a.extinction + b.color[c] * b.extinction) /
                       (a.extinction + b.extinction);
        a.extinction += b.extinction;
        return a;
      },
      40000);
  expect_on_every_target(elements, scene, exact, 1e-4);
}

TEST(Tracer, LightsAVolumeByItsGradient)
{
  const ElementSet elements = TestMesh{3, 2, 2, bent_cube(0.15), 4, {quadratic}}.elements();
  Scene scene = volume_scene(oblique, smooth, 2e-3);
  scene.volumes[0].lit = true;
  const SceneLight light = scene.light = {{0, 0, 1}, 0.25, 0.35, 0.45, 0.2, 40};
  const auto exact = exact_picture(
      oblique,
      [&](const Vec3 &p)
      {
        const Vec3 n = normalized(0.7 * p + 0.1 * Vec3{p.y, p.x, 0}),
                   v = normalized(oblique.eye - p);
        ColorTable::Knot knot = smooth.at(quadratic(p));
        for (double &c : knot.color)
          c = c * (light.ambient + light.headlight * std::abs(dot(n, v)) +
                   light.diffuse * std::abs(dot(n, light.direction))) +
              light.specular *
                  std::pow(std::abs(dot(n, normalized(v + light.direction))), light.shininess);
        return knot;
      });
  expect_on_every_target(elements, scene, exact, 2e-3);
}

TEST(Tracer, SchemesApproachTheIntegralAsTheThresholdFalls)
{
  const ElementSet elements = TestMesh{3, 2, 0, identity, 1, {linear}}.elements();
  const ColorTable table{{{-1, {0, 0.2, 1}, 1}, {2, {1, 0.5, 0}, 3}}};
  const auto exact = exact_picture(oblique, [&](const Vec3 &p) { return table.at(linear(p)); });
  for (const auto &[scheme, order] : {std::pair{Scheme::euler, 1},
                                      {Scheme::heun2, 2},
                                      {Scheme::heun3, 3},
                                      {Scheme::rk4, 4},
                                      {Scheme::gauss, 4},
                                      {Scheme::simpson, 4}})
    for (const double c_rk : {0.5, 0.1})
    {
      Scene scene = volume_scene(oblique, table, 2e-3);
      scene.scheme = scheme;
      scene.c_rk = c_rk;
      expect_on_every_target(elements, scene, exact, 0.3 * std::pow(c_rk, order));
    }
}

TEST(Tracer, AnImpenetrableVolumeShowsItsColor)
{
  const ElementSet elements = TestMesh{3, 2, 0, identity, 1, {linear}}.elements();
  for (const Scheme scheme : {Scheme::error_controlled, Scheme::euler})
  {
    Scene scene = volume_scene(oblique, {{{0, {0.2, 0.4, 0.6}, 1e12}}}, 2e-3);
    scene.scheme = scheme;
    const RayResult middle = render(elements, scene)[size * size / 2];
    EXPECT_LE(distance(middle.optics, {{0, 0, 0}, {0.2, 0.4, 0.6}}), 1e-5);
  }
}

TEST(Tracer, RefusesAMediumThatIgnoresTheLength)
{
  Scene scene = volume_scene(oblique, smooth, 2e-3);
  scene.volumes[0].medium = {UserOptics::Form::segments,
                             {},
                             false,
                             {},
                             [](const SampleBatch &, Span<Rgb> a, Span<Rgb> b)
                             {
                               std::fill(a.begin(), a.end(), Rgb{1, 1, 1});
                               std::fill(b.begin(), b.end(), Rgb{0.1, 0.1, 0.1});
                             }};
  EXPECT_THROW(render(TestMesh().elements(), scene), Error);
}

TEST(Tracer, SeveralRaysAPixelAreTheRaysOfALargerImage)
{
  const ElementSet elements = TestMesh{3, 2, 0, identity, 1, {trilinear}}.elements();
  Scene sampled =
      volume_scene(look_at({3.4, 2.3, 2.9}, {}, {0, 0, 1}, 70, 0.73, true), smooth, 2e-3);
  sampled.projection.samples = 3;
  const Scene large =
      volume_scene(look_at({3.4, 2.3, 2.9}, {}, {0, 0, 1}, 210, 0.73, true), smooth, 2e-3);
  EXPECT_LE(worst_error(render(elements, sampled), optics_of(render(elements, large))), 1e-5);
}

TEST(Tracer, CountsTheChordsThatItCannotFollow)
{
  const auto n_inexact_chords = [](double bending)
  {
    const ElementSet elements = TestMesh{3, 1, 2, bent_cube(bending), 2, {linear}}.elements();
    const Scene scene = volume_scene(oblique, smooth, 2e-3);
    return Tracer(scene).trace(elements, 0, elements.size(), Tasks()).counts.n_inexact_chords;
  };
  EXPECT_EQ(n_inexact_chords(0.2), 0U);
  EXPECT_GT(n_inexact_chords(2), 0U) << "This cell is folded into itself.";
}

TEST(Tracer, EstimatesItsSegments)
{
  const ElementSet elements = TestMesh{3, 8, 2, bent_cube(0.1), 2, {linear}}.elements();
  const Scene scene = volume_scene(look_at({3.4, 2.3, 2.9}, {}, {0, 0, 1}, 100, 0.4, true),
                                   {{{0, {1, 1, 1}, 1}}}, 2e-3);
  const Tracer tracer(scene);
  double expected = 0;
  for (std::size_t i = 0; i < elements.size(); ++i)
    expected += tracer.estimate(elements[i]).n_segments;
  EXPECT_NEAR(double(tracer.trace(elements, 0, elements.size(), Tasks()).counts.n_segments) /
                  expected,
              1, 0.05);
}
