#include "meshes.h"

#include "support/standard_scenes.h"

#include <map>
#include <stdexcept>

namespace dealii_raycast::benchmark
{
namespace
{
using testing::Problem;
using testing::Vec;
using Shape = Problem::Shape;

Problem cube(unsigned int n_trees, unsigned int n_refinements)
{
  Problem problem;
  problem.n_trees = n_trees;
  problem.n_refinements = n_refinements;
  problem.fields = {testing::everywhere(testing::waves)};
  return problem;
}

Problem curved(Shape shape, unsigned int n_refinements)
{
  Problem problem = cube(1, n_refinements);
  problem.shape = shape;
  problem.element_degree = problem.mapping_degree = 2;
  return problem;
}

Problem shell(double inner_radius, unsigned int n_trees, unsigned int n_refinements)
{
  Problem problem = curved(Shape::shell, n_refinements);
  problem.inner_radius = inner_radius;
  problem.n_trees = n_trees;
  return problem;
}

Problem ring()
{
  Problem problem = shell(0.55, 12, 7);
  problem.dim = problem.spacedim = 2;
  return problem;
}

/// It is moved to the origin, around which the views are made.
Problem channel()
{
  Problem problem = curved(Shape::channel, 2);
  problem.bend = [](const Vec &p) { return p - Vec{1.1, 0.2, 0.2}; };
  return problem;
}

Problem jittered(unsigned int n_trees, unsigned int degree)
{
  Problem problem = cube(n_trees, 0);
  problem.jitter = 0.2;
  problem.element_degree = degree;
  return problem;
}

Problem jittered_with_jumps()
{
  Problem problem = jittered(32, 2);
  problem.continuous = false;
  problem.fields = {[](const Vec &p, const Vec &centre)
                    { return 0.98 * testing::waves(p) + 0.02 * testing::waves(50 * centre); }};
  return problem;
}

Problem tethex()
{
  Problem problem = cube(14, 0);
  problem.through_tetrahedra = true;
  return problem;
}

Problem tetrahedra()
{
  Problem problem = cube(40, 0);
  problem.cells = Problem::Cells::simplices;
  problem.storage = Problem::Storage::shared;
  return problem;
}

/// A wavy wall at the top of the cube, under which the cells are 100,000 times as wide as thick.
Problem wall()
{
  Problem problem = cube(40, 0);
  problem.move_vertex = [](const Vec &p)
  {
    const double depth = testing::graded((1 - p.z) / 2, 40, 1.432);
    const double top = 1 + 0.1 * std::sin(3 * p.x) * std::cos(2 * p.y);
    return Vec{p.x, p.y, top - depth * (top + 1)};
  };
  return problem;
}

/// The same ratio under the outer wall of a shell.
Problem curved_wall()
{
  Problem problem = shell(0.5, 6, 4);
  problem.bend = [](const Vec &p)
  { return (1 - testing::graded(2 * (1 - norm(p)), 16, 2.31) / 2) * unit(p); };
  return problem;
}
} // namespace

Problem everyday_mesh(const std::string &name)
{
  const std::map<std::string, Problem> meshes = {{"cube", cube(1, 6)},
                                                 {"shell", shell(0.55, 96, 3)},
                                                 {"jittered", jittered(64, 1)},
                                                 {"tethex", tethex()},
                                                 {"tetrahedra", tetrahedra()},
                                                 {"thin", shell(0.997, 96, 2)},
                                                 {"ring", ring()},
                                                 {"ball", curved(Shape::ball, 4)},
                                                 {"pipe", curved(Shape::cylinder, 4)},
                                                 {"channel", channel()},
                                                 {"wall", wall()},
                                                 {"curved-wall", curved_wall()},
                                                 {"jittered-q2", jittered(32, 2)},
                                                 {"jittered-dg", jittered_with_jumps()}};
  if (meshes.count(name) == 0)
    throw std::invalid_argument("There is no mesh \"" + name + "\". Run frame alone for a list.");
  return meshes.at(name);
}
} // namespace dealii_raycast::benchmark
