// Cells that are strongly distorted, thin or nearly degenerate. Surfaces are drawn translucent, so
// that a ray that misses one or meets it twice has the wrong colour.

#include "distorted_grid.h"
#include "harness.h"

#include <gtest/gtest.h>

namespace dealii_raycast::testing
{
namespace
{
using reference::Surface;

double linear(const Vec &p)
{
  return 0.5 + dot(p, {0.2, -0.15, 0.1});
}

/// Its levels are closed, and its gradient vanishes at one point.
double quadratic(const Vec &p)
{
  const Vec r = p - Vec{0.1, -0.05, 0.15};
  return 0.9 - 0.3 * dot(r, r);
}

Surface veil(Surface::Kind kind, std::vector<double> levels = {})
{
  Surface surface{kind, smooth_knots};
  surface.opacity = 0.3;
  surface.lit = true;
  surface.levels = std::move(levels);
  surface.normal = {1, 0.5, 0.2};
  return surface;
}

Scene sized(Scene scene, unsigned int size)
{
  scene.width = scene.height = size;
  return scene;
}

Scene lit(Scene scene)
{
  scene.volumes[0].lit = true;
  return scene;
}

/// Each pixel shows the length of its ray in the cells, so that gaps and overlaps show.
Scene uniform(const reference::Camera &camera)
{
  return volume_scene(camera, {{0, {1, 0.9, 0.8}, 0.6}, {1, {1, 0.9, 0.8}, 0.6}});
}

/// The boundary and the cut of a clip, opaque and translucent.
std::vector<Scene> cutaways(unsigned int size)
{
  Scene translucent = sized(surface_scene({veil(Surface::boundary)}), size);
  translucent.clips = {{reference::Clip::plane, {0.3, 0.2, 0.1}, {0.4, 0.3, 1}}};
  Scene opaque = translucent;
  opaque.surfaces[0].opacity = 1;
  return {translucent, opaque};
}

/// For cells that fill the cube, and hold @p field exactly in elements of that degree. The middle
/// ray of two close views runs through @p vertex, and so does an isosurface.
void expect_the_cube(Problem problem, const reference::Formula &field, unsigned int degree,
                     const Vec &vertex)
{
  SCOPED_TRACE("degree " + std::to_string(degree));
  problem.element_degree = degree;
  problem.fields = {everywhere(field)};
  const reference::Camera close{standard_camera.position, vertex, {0, 0, 1}, 0.05};
  const reference::Camera inside{{0.2, 0.1, -0.1}, vertex, {0, 0, 1}, 100};
  std::vector<Scene> scenes = cutaways(65);
  scenes.insert(
      scenes.end(),
      {sized(volume_scene(), 33), sized(volume_scene(standard_camera, peak_knots), 33),
       sized(lit(volume_scene()), 25), sized(uniform(inside), 33), sized(uniform(close), 17),
       sized(surface_scene({veil(Surface::isosurface, {0.45, 0.7}), veil(Surface::slice)}), 129),
       sized(surface_scene({veil(Surface::isosurface, {field(vertex)})}, close), 33)});
  expect_exact(problem, ClosedForm::box({}, {field}), scenes);
}

void expect_the_cube(const Problem &problem, const Vec &vertex)
{
  expect_the_cube(problem, linear, problem.mapping_degree, vertex);
  expect_the_cube(problem, quadratic, 2 * problem.mapping_degree, vertex);
}

Problem cube_of(unsigned int n_trees, Problem::Map move_vertex)
{
  Problem problem;
  problem.n_trees = n_trees;
  problem.orientation_seed = 3;
  problem.move_vertex = std::move(move_vertex);
  return problem;
}

constexpr Vec inner_vertex{1. / 3, 1. / 3, 1. / 3};

void expect_distorted_grids(std::initializer_list<unsigned int> seeds, double least_jacobian)
{
  for (const unsigned int seed : seeds)
  {
    SCOPED_TRACE("seed " + std::to_string(seed));
    const DistortedGrid grid(seed, least_jacobian);
    EXPECT_GE(grid.least_corner_jacobian(), least_jacobian * (1 - 1e-9));
    EXPECT_LT(grid.least_corner_jacobian(), least_jacobian * 2);
    expect_the_cube(cube_of(grid.n_trees, grid), grid(inner_vertex));
  }
}

TEST(Distortion, StronglyDistortedCells)
{
  expect_distorted_grids({1, 2}, 0.15);
}

TEST(Distortion, CellsThatAreAboutToFold)
{
  expect_distorted_grids({3, 4}, 1e-4);
}

TEST(Distortion, DistortedCellsWithHangingFaces)
{
  const DistortedGrid grid(5, 0.02);
  Problem problem = cube_of(grid.n_trees, grid);
  problem.n_adaptations = 2;
  problem.refine = [&](const Vec &centre, double diameter)
  { return norm(centre - grid(inner_vertex)) < 0.4 * diameter; };
  expect_the_cube(problem, grid(inner_vertex));
}

TEST(Distortion, HexahedraCutFromTetrahedra)
{
  for (const double shift : {0., 0.999})
  {
    SCOPED_TRACE("shift " + std::to_string(shift));
    // The shift squeezes the upper half of the tetrahedra into slivers.
    Problem problem = cube_of(2,
                              [=](const Vec &p) {
                                return Vec{p.x, p.y, p.z == 0 ? shift : p.z};
                              });
    problem.through_tetrahedra = true;
    expect_the_cube(problem, {0, 0, shift});
  }
}

/// The top of the middle cell shrinks to @p share of its size, in one direction and then in two.
/// That makes a wedge or a pyramid of it.
void expect_shrunken_tops(double share)
{
  for (const unsigned int n_directions : {1, 2})
  {
    SCOPED_TRACE(std::to_string(n_directions) + " directions shrink");
    const auto shrink = [=](Vec p)
    {
      for (unsigned int d = 0; d < n_directions && max_norm(p) < 1 && p.z > 0; ++d)
        p[d] *= share;
      return p;
    };
    expect_the_cube(cube_of(3, shrink), shrink(inner_vertex));
  }
}

TEST(Distortion, NearlyWedgesAndPyramids)
{
  expect_shrunken_tops(1e-3);
}

TEST(Distortion, NormalsWhereAnEdgeIsAlmostAPoint)
{
  expect_shrunken_tops(1e-7);
}

void expect_level(Problem problem, const reference::Formula &field, unsigned int degree,
                  double level, const reference::Camera &camera, unsigned int size)
{
  problem.element_degree = degree;
  problem.fields = {everywhere(field)};
  expect_exact(problem, ClosedForm::box({}, {field}),
               {sized(surface_scene({veil(Surface::isosurface, {level})}, camera), size)});
}

TEST(Distortion, IsosurfacesEndAtTheBoundary)
{
  // In each, one ray meets the level 2e-5 or 3e-5 above the cube.
  expect_level(cube_of(3, DistortedGrid(37, 1e-2)), linear, 1, 0.7, standard_camera, 129);
  expect_level(cube_of(3, DistortedGrid(61, 1e-2)), quadratic, 2, 0.45, standard_camera, 129);
}

TEST(Distortion, SilhouetteInACloseView)
{
  const DistortedGrid grid(62, 1e-4);
  const Vec vertex = grid(inner_vertex);
  expect_level(cube_of(3, grid), quadratic, 2, quadratic(vertex),
               {standard_camera.position, vertex, {0, 0, 1}, 0.05}, 33);
}

TEST(Distortion, SilhouetteBesideAPyramid)
{
  const auto shrink = [](const Vec &p) {
    return max_norm(p) < 1 && p.z > 0 ? Vec{1e-2 * p.x, 1e-2 * p.y, p.z} : p;
  };
  const Vec vertex = shrink(inner_vertex);
  expect_level(cube_of(3, shrink), quadratic, 2, quadratic(vertex),
               {standard_camera.position, vertex, {0, 0, 1}, 1}, 129);
}

TEST(Distortion, WarpedLayersOfOneToAHundredThousand)
{
  const auto squeeze = [](Vec p)
  {
    if (std::abs(p.z) < 1)
      p.z = 0.3 * std::sin(5 * p.x + 1) * std::cos(4 * p.y) + 1e-5 * p.z;
    return p;
  };
  expect_the_cube(cube_of(4, squeeze), squeeze({0.5, 0.5, 0}));
}

TEST(Distortion, StronglyBentCells)
{
  // Points shift along one axis, by less than would make them meet.
  for (const unsigned int axis : {0, 2})
  {
    SCOPED_TRACE("axis " + std::to_string(axis));
    Problem problem = cube_of(2, {});
    problem.mapping_degree = 2;
    problem.bend = [axis](Vec p)
    {
      p[axis] += 0.4 * (1 - p[axis] * p[axis]) *
                 std::sin(3 * p[(axis + 1) % 3] + 2 * p[(axis + 2) % 3] + 1);
      return p;
    };
    expect_the_cube(problem, problem.bend({}));
  }
}

TEST(Distortion, QuadrilateralsThatAreNearlyTriangles)
{
  // The middle vertex of four squares comes close to a diagonal, and then to a neighbouring vertex.
  for (const Vec &middle : {Vec{0.5 - 1e-6, 0.5, 0}, Vec{1 - 2e-6, 1e-6, 0}})
  {
    SCOPED_TRACE("middle at x = " + std::to_string(middle.x));
    Problem problem = cube_of(2, [=](const Vec &p) { return norm(p) == 0 ? middle : p; });
    problem.dim = 2;
    problem.element_degree = 2;
    problem.fields = {everywhere(quadratic)};
    const reference::Camera close{standard_camera.position, middle, {0, 0, 1}, 0.05};
    expect_exact(problem, ClosedForm::sheet(0, 0, {quadratic}),
                 {sized(surface_scene({veil(Surface::mesh)}), 129),
                  sized(surface_scene({veil(Surface::mesh)}, close), 65)});
  }
}

/// For meshes that have no closed form. A ray is about @p thickness long in the mesh.
void expect_the_reference(const Problem &problem, double thickness)
{
  std::vector<Scene> scenes = cutaways(33);
  scenes.push_back(sized(surface_scene({veil(Surface::isosurface, {0.45, 0.7})}), 33));
  if (thickness < 0.1)
    scenes.back().surfaces.push_back(veil(Surface::boundary));
  for (Scene scene : {sized(volume_scene(), 33), sized(lit(volume_scene()), 17)})
  {
    for (reference::Knot &knot : scene.volumes[0].knots)
      knot.extinction /= thickness;
    scenes.push_back(scene);
  }
  expect_like_reference(problem, scenes);
}

Problem curved(Problem::Shape shape, unsigned int n_refinements)
{
  Problem problem;
  problem.shape = shape;
  problem.n_refinements = n_refinements;
  problem.mapping_degree = problem.element_degree = 2;
  problem.fields = {everywhere(waves)};
  return problem;
}

TEST(Distortion, JumpsBetweenDistortedCells)
{
  const DistortedGrid grid(6, 0.05);
  for (const unsigned int degree : {1, 2})
  {
    Problem problem = cube_of(grid.n_trees, grid);
    problem.continuous = false;
    problem.element_degree = degree;
    problem.fields = {[](const Vec &p, const Vec &centre)
                      { return 0.7 * waves(p) + 0.3 * waves(5 * centre); }};
    expect_the_reference(problem, 1);
  }
}

TEST(Distortion, ThinWarpedPlate)
{
  const double thickness = 1e-5;
  Problem problem = cube_of(
      2,
      [=](const Vec &p) {
        return Vec{p.x, p.y, 0.3 * std::sin(2 * p.x + 1) * std::cos(3 * p.y) + thickness * p.z / 2};
      });
  problem.fields = {everywhere(linear)};
  expect_the_reference(problem, thickness);
}

TEST(Distortion, ThinShells)
{
  for (const double thickness : {3e-3, 1e-5})
  {
    SCOPED_TRACE("thickness " + std::to_string(thickness));
    Problem problem = curved(Problem::Shape::shell, 1);
    problem.n_trees = 6;
    problem.inner_radius = 1 - thickness;
    expect_the_reference(problem, thickness);
  }
}

TEST(Distortion, CoarseBallsAndPipes)
{
  expect_the_reference(curved(Problem::Shape::ball, 0), 1);
  expect_the_reference(curved(Problem::Shape::ball, 1), 1);
  expect_the_reference(curved(Problem::Shape::cylinder, 0), 1);
}
} // namespace
} // namespace dealii_raycast::testing
