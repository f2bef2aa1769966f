#include "test_mesh.h"

#include <gtest/gtest.h>

using namespace dealii_raycast::detail;
using namespace dealii_raycast::detail::testing;

namespace
{
constexpr unsigned int width = 81;

/// The second camera's rays lie in the faces of a 4^3 grid, every few columns and rows.
const std::vector<Projection> surface_cameras = {
    look_at({3.4, 2.3, 2.9}, {}, {0, 0, 1}, width, 0.73, true),
    look_at({0, 0, 5}, {}, {0, 1, 0}, width, width / 42.0, false),
    look_at({3, 3, 3}, {}, {0, 0, 1}, width, 0.7, true)};

double square(const Vec3 &p)
{
  return dot(p, p);
}

std::vector<TestMesh> meshes()
{
  return {{3, 4, 0, TestMesh().map, 2, {square}},
          {3, 2, 1, kinked_cube(0.3), 2, {square}},
          {3, 4, 2, bent_cube(0.2), 4, {square}}};
}

/// Half of the light passes each hit at normal incidence, so that a hit too many or too few shows.
SceneSurface veil(const SurfacePlace &place)
{
  SceneSurface surface;
  surface.place = place;
  surface.color = {0.8, 0.8, 0.8};
  surface.opacity = 0.5;
  return surface;
}

/// A place where a ray should meet the surface.
struct Expected
{
  double depth;
  Vec3 normal;
};

using Oracle = std::function<std::vector<Expected>(const Vec3 &origin, const Vec3 &direction,
                                                   const Interval &cube)>;

void expect_hits(const ElementSet &elements, Scene scene, const Oracle &oracle)
{
  scene.tolerance = 2e-3;
  scene.domain_size = std::sqrt(12.0);
  for (const Projection &projection : surface_cameras)
    for (const std::string &target : available_targets())
    {
      scene.projection = projection;
      select_target(target);
      const std::vector<RayResult> picture = render(elements, scene, 3);
      select_target("");

      unsigned int n_wrong = 0, n_hits = 0;
      for (unsigned int i = 0; i < picture.size(); ++i)
      {
        const unsigned int column = i % width, row = i / width;
        const Vec3 direction = projection.direction(column, row);
        double passing = 1, nearest = infinity;
        for (const Expected &hit : oracle(projection.origin(column, row), direction,
                                          through_cube(projection, column, row)))
        {
          passing *=
              std::pow(0.5, 1 / std::abs(dot(normalized(hit.normal), normalized(direction))));
          nearest = std::min(nearest, hit.depth);
          ++n_hits;
        }
        const bool right =
            std::abs(picture[i].optics.a[0] - passing) < 1e-3 &&
            (picture[i].depth == nearest || std::abs(picture[i].depth - nearest) < 2e-4);
        if (!right && n_wrong++ == 0)
          ADD_FAILURE() << target << ", eye at x = " << projection.eye.x << ", ray " << column
                        << ", " << row << ": " << picture[i].optics.a[0] << " at "
                        << picture[i].depth << ", not " << passing << " at " << nearest;
      }
      EXPECT_EQ(n_wrong, 0U);
      EXPECT_GT(n_hits, 500U);
    }
}

Vec3 cube_normal(const Vec3 &p)
{
  const Vec3 a = absolute(p);
  return a.x >= a.y && a.x >= a.z ? Vec3{1, 0, 0} : a.y >= a.z ? Vec3{0, 1, 0} : Vec3{0, 0, 1};
}

Oracle plane_oracle(const Plane &plane)
{
  return [plane](const Vec3 &origin, const Vec3 &direction, const Interval &cube)
  {
    const double depth = dot(plane.point - origin, plane.normal) / dot(direction, plane.normal);
    return depth > cube.lower && depth < cube.upper ? std::vector<Expected>{{depth, plane.normal}}
                                                    : std::vector<Expected>{};
  };
}
} // namespace

TEST(Surfaces, TheBoundaryIsHitOnceOnEachSide)
{
  Scene scene;
  scene.surfaces = {veil(OnBoundary())};
  for (const TestMesh &mesh : meshes())
    expect_hits(mesh.elements(), scene,
                [](const Vec3 &origin, const Vec3 &direction, const Interval &cube)
                {
                  std::vector<Expected> hits;
                  for (const double depth : {cube.lower, cube.upper})
                    if (!cube.empty())
                      hits.push_back({depth, cube_normal(origin + depth * direction)});
                  return hits;
                });
}

TEST(Surfaces, ASliceIsHitOnceAlsoInFaces)
{
  for (const Plane &plane :
       {Plane{{0, 0, 0}, {0, 0, 1}}, Plane{{0.1, 0, 0}, normalized({1, 2, 3})}})
    for (const TestMesh &mesh : meshes())
    {
      Scene scene;
      scene.surfaces = {veil(OnPlane{plane})};
      expect_hits(mesh.elements(), scene, plane_oracle(plane));
    }
}

TEST(Surfaces, ACutIsHitOnceAlsoInFaces)
{
  const Plane plane{{0, 0, 0}, {0, 0, 1}};
  Scene scene;
  scene.surfaces = {veil(OnCuts())};
  scene.clips = {{{plane}}};
  for (const TestMesh &mesh : meshes())
    expect_hits(mesh.elements(), scene, plane_oracle(plane));
}

TEST(Surfaces, AllRootsOfAnIsosurfaceAreHitOnce)
{
  Scene scene;
  scene.surfaces = {veil(OnLevels{0, {0.83, 0.21}})};
  std::vector<TestMesh> all = meshes();
  all.push_back({3, 1, 0, TestMesh().map, 12, {square}}); // Roundoff must not pass for roughness.
  for (const TestMesh &mesh : all)
    expect_hits(mesh.elements(), scene,
                [](const Vec3 &origin, const Vec3 &direction, const Interval &)
                {
                  const double middle = -dot(origin, direction) / square(direction);
                  std::vector<Expected> hits;
                  for (const double level : {0.83, 0.21})
                    for (const double sign : {-1, 1})
                      if (const double rest = level - square(origin + middle * direction); rest > 0)
                      {
                        const double depth = middle + sign * std::sqrt(rest / square(direction));
                        hits.push_back({depth, origin + depth * direction});
                      }
                  return hits;
                });
}

TEST(Surfaces, AnIsosurfaceJustBehindTheEyeIsNotSeen)
{
  // The eye is on an edge, so that the middle rays start by grazing a face.
  Scene scene;
  scene.domain_size = std::sqrt(12.0);
  scene.projection = look_at({0.3, 0, 0}, {1, 0.001, 0.002}, {0, 0, 1}, width, 0.1, true);
  const TestMesh mesh{3, 2, 0, TestMesh().map, 1, {[](const Vec3 &p) { return p.x; }}};
  for (const double side : {-1, 1})
  {
    scene.surfaces = {veil(OnLevels{0, {0.3 + side * (side < 0 ? 2e-5 : 1e-3)}})};
    const std::vector<RayResult> picture = render(mesh.elements(), scene);
    EXPECT_EQ(std::count_if(picture.begin(), picture.end(),
                            [](const RayResult &ray) { return ray.depth < infinity; }),
              side < 0 ? 0 : width * width);
  }
}

TEST(Surfaces, ACurvedSheetIsHitWhereverTheRayMeetsIt)
{
  const Map saddle = [](const Vec3 &p) {
    return Vec3{p.x, p.y, 0.7 * p.x * p.x - 0.5 * p.y * p.y};
  };
  Scene scene;
  scene.surfaces = {veil(OnCells())};
  for (const unsigned int n : {1, 4, 40})
    expect_hits(TestMesh{2, n, 2, saddle, 1, {}}.elements(), scene,
                [](const Vec3 &o, const Vec3 &d, const Interval &cube)
                {
                  const double a = 0.7 * d.x * d.x - 0.5 * d.y * d.y,
                               b = 1.4 * o.x * d.x - o.y * d.y - d.z;
                  const double c = 0.7 * o.x * o.x - 0.5 * o.y * o.y - o.z;
                  const double q = -0.5 * (b + std::copysign(std::sqrt(b * b - 4 * a * c), b));
                  std::vector<Expected> hits;
                  for (const double depth : {q / a, c / q})
                    if (const Vec3 p = o + depth * d; depth > cube.lower && depth < cube.upper)
                      hits.push_back({depth, {1.4 * p.x, -p.y, -1}});
                  return hits;
                });
}

TEST(Surfaces, AHitSplitsTheVolumeAtItsDepth)
{
  const Plane plane{{0, 0, 0}, {0, 0, 1}};
  const ColorTable table{{{0, {1, 0, 0}, 2}, {3, {0, 0, 1}, 0.5}}};
  Scene scene;
  scene.projection = surface_cameras[0];
  scene.domain_size = std::sqrt(12.0);
  scene.tolerance = 1e-4;
  scene.volumes.push_back({0, table, false, {}});
  scene.surfaces = {veil(OnPlane{plane}), veil(OnPlane{plane})};
  scene.surfaces[0].color = {0, 1, 0};
  scene.surfaces[1].color = {1, 1, 1};

  const auto medium = [&table](const Vec3 &p) { return table.at(square(p)); };
  for (const TestMesh &mesh : meshes())
  {
    const std::vector<RayResult> picture = render(mesh.elements(), scene, 5);
    double worst = 0;
    for (unsigned int i = 0; i < picture.size(); i += 3)
    {
      const unsigned int column = i % width, row = i / width;
      const Vec3 direction = scene.projection.direction(column, row);
      Interval rest = through_cube(scene.projection, column, row);
      Segment exact;
      for (const Expected &hit : plane_oracle(plane)(scene.projection.eye, direction, rest))
      {
        const double a = std::pow(0.5, 1 / std::abs(normalized(direction).z));
        exact =
            integrate_slowly(scene.projection, column, row, {rest.lower, hit.depth}, medium, 500);
        exact = aggregate(aggregate(exact, {{a, a, a}, {1 - a, 1 - a, 1 - a}}),
                          {{a, a, a}, {0, 1 - a, 0}});
        rest.lower = hit.depth;
      }
      exact = aggregate(exact, integrate_slowly(scene.projection, column, row, rest, medium, 500));
      worst = std::max(worst, distance(picture[i].optics, exact));
    }
    EXPECT_LE(worst, 1e-4);
  }
}

TEST(Surfaces, LinesHaveTheirWidthInPixels)
{
  Scene scene;
  scene.projection = look_at({0.003, 0, 5}, {0.003, 0, 0}, {0, 1, 0}, width, 1.8, false);
  scene.surfaces.resize(1);
  SceneSurface &surface = scene.surfaces[0];
  surface.color = {1, 1, 1};
  surface.mesh_lines = {{0, 1, 1}, 3};
  surface.contour_lines = {{1, 0, 1}, 1.5};
  surface.contour_levels = {0.4};
  const TestMesh mesh{2, 2, 0, TestMesh().map, 1, {[](const Vec3 &p) { return p.x; }}};
  const std::vector<RayResult> picture = render(mesh.elements(), scene);

  Rgb ink{};
  for (unsigned int column = 0; column < width; ++column)
    for (unsigned int c = 0; c < 3; ++c)
      ink[c] += 1 - picture[10 * width + column].optics.b[c];
  EXPECT_NEAR(ink[0], 3, 1e-4);
  EXPECT_NEAR(ink[1], 1.5, 1e-4);
  EXPECT_NEAR(ink[2], 0, 1e-4);
}
