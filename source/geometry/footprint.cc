#include "geometry/footprint.h"

namespace dealii_raycast::detail
{
namespace
{
/// Ranges of ray offsets along `right` and `up`.
struct Window
{
  Interval x, y;
};

/// The range of x / z over the part of a rectangle where z is positive and at least z_near.
Interval slopes(double x_lower, double x_upper, double z_near, double z_far)
{
  const auto steepest = [z_near](double x)
  { return z_near > 0 ? x / z_near : std::copysign(infinity, x); };
  return {x_lower > 0 ? x_lower / z_far : steepest(x_lower - std::numeric_limits<double>::min()),
          x_upper < 0 ? x_upper / z_far : steepest(x_upper + std::numeric_limits<double>::min())};
}

Window window_of(const Shape &shape, const Projection &projection)
{
  const Box box = shape.box();
  if (box.empty() || box.upper.z < projection.near || box.lower.z > projection.far)
    return {};
  if (!projection.perspective)
    return {{box.lower.x, box.upper.x}, {box.lower.y, box.upper.y}};
  if (box.upper.z <= 0)
    return {};

  // Next to the plane of the eye, the projections of the points bound nothing.
  if (box.lower.z <= 1e-6 * box.upper.z)
    return {slopes(box.lower.x, box.upper.x, projection.near, box.upper.z),
            slopes(box.lower.y, box.upper.y, projection.near, box.upper.z)};

  Window window;
  const auto include = [&window](const Vec3 &point)
  {
    const double scale = 1 / point.z;
    window.x.include(scale * point.x);
    window.y.include(scale * point.y);
  };
  if (shape.affine)
    for (unsigned int layer = 0; layer + 1 < shape.dim; ++layer)
    {
      const Vec3 base = layer == 0 ? shape.origin : shape.origin + shape.edges[2];
      include(base);
      include(base + shape.edges[0]);
      include(base + shape.edges[1]);
      include(base + shape.edges[0] + shape.edges[1]);
    }
  else
    for (const Vec3 &point : shape.net.c)
      include(point);
  return window;
}

/// How many of the integers from 0 to n - 1 are at most x.
int count_up_to(double x, int n)
{
  return x >= 0 ? int(std::min(x + 1, double(n))) : 0;
}
} // namespace

Rect footprint(const Shape &shape, const Projection &projection, double margin)
{
  const Window window = window_of(shape, projection);
  if (window.x.empty() || window.y.empty())
    return {};

  const Rect all = projection.all_rays();
  const double scale = 1 / projection.ray_spacing();
  const double column = 0.5 * (all.x1 - 1), row = 0.5 * (all.y1 - 1);
  return {count_up_to(column + scale * window.x.lower - margin, all.x1),
          count_up_to(row - scale * window.y.upper - margin, all.y1),
          count_up_to(column + scale * window.x.upper + margin, all.x1),
          count_up_to(row - scale * window.y.lower + margin, all.y1)};
}

double expected_rays(const Shape &shape, const Projection &projection)
{
  const auto n_candidates = double(footprint(shape, projection, tracing_margin).area());
  const Window window = window_of(shape, projection);
  if (n_candidates == 0 || !std::isfinite(window.x.width() + window.y.width()))
    return n_candidates;

  std::array<Vec3, 8> corners;
  for (unsigned int i = 0; i < 1U << shape.dim; ++i)
  {
    const Vec3 corner = shape.corner(i);
    if (projection.perspective && corner.z <= 0)
      return n_candidates;
    corners[i] = projection.perspective ? (1 / corner.z) * corner : corner;
  }

  // The faces of a convex solid cover its outline twice.
  const auto face_area = [&corners](unsigned int first, unsigned int u, unsigned int v)
  {
    const Vec3 diagonal = corners[first + u + v] - corners[first];
    return 0.5 * std::abs(cross(diagonal, corners[first + u] - corners[first + v]).z);
  };
  const double area = shape.dim == 2
                          ? face_area(0, 1, 2)
                          : 0.5 * (face_area(0, 1, 2) + face_area(4, 1, 2) + face_area(0, 1, 4) +
                                   face_area(2, 1, 4) + face_area(0, 2, 4) + face_area(1, 2, 4));

  // The outline fills the same share of its window inside the image as outside.
  const double window_area = window.x.width() * window.y.width();
  return window_area > 0 ? n_candidates * std::clamp(area / window_area, 0.05, 1.0) : 0;
}
} // namespace dealii_raycast::detail
