#pragma once

#include "trace/tracer.h"

#include <functional>

namespace dealii_raycast::detail::testing
{
using Map = std::function<Vec3(const Vec3 &)>;
using Field = std::function<double(const Vec3 &)>;

/// The image of [-1, 1]^dim under a map, in n^dim cells. Boundary faces have their number as id.
struct TestMesh
{
  unsigned int dim = 3, n = 2;
  unsigned int geometry_degree = 0; ///< Zero for an affine map.
  Map map = [](const Vec3 &x) { return x; };
  unsigned int field_degree = 1;
  std::vector<Field> fields; ///< Of the mapped point.

  ElementSet elements() const;
};

/// A map of degree two that keeps each face of [-1, 1]^3 in its plane, and bends the inside.
Map bent_cube(double amount);

/// A trilinear map in each octant that does likewise.
Map kinked_cube(double amount);

Projection look_at(const Vec3 &eye, const Vec3 &target, const Vec3 &up, unsigned int size,
                   double height, bool perspective);

/// For each ray, row by row.
std::vector<RayResult> render(const ElementSet &elements, const Scene &scene,
                              std::size_t n_parts = 1);

/// The depths at which a ray is inside [-1, 1]^3 and between the camera's planes.
Interval through_cube(const Projection &projection, unsigned int column, unsigned int row);

/// The segment between two depths of a ray, by the midpoint rule on many steps.
Segment integrate_slowly(const Projection &projection, unsigned int column, unsigned int row,
                         const Interval &depths,
                         const std::function<ColorTable::Knot(const Vec3 &)> &medium,
                         unsigned int n_steps);

/// The most that the two can differ in a channel, in front of any background from black to white.
double distance(const Segment &a, const Segment &b);
} // namespace dealii_raycast::detail::testing
