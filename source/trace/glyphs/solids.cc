#include "trace/glyphs/solids.h"

#include "geometry/footprint.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
/// The depths at which a ray is inside, and the normal where it enters.
struct Solid::Passage
{
  Interval depths;
  Vec3 normal;
};

bool Solid::load(const Ball &ball)
{
  shape.first = shape.last = {
      plan.scene.projection.to_camera(ball.center), ball.radius, ball.value, {1, 0, 0}};
  axis = {};
  length = widening = 0;
  return place();
}

bool Solid::load(const Rod &rod)
{
  const Projection &projection = plan.scene.projection;
  shape = rod;
  for (Rod::End *end : {&shape.first, &shape.last})
  {
    end->center = projection.to_camera(end->center);
    end->tangent = projection.rotate_to_camera(end->tangent);
  }
  length = norm(shape.last.center - shape.first.center);
  axis = length > 0 ? (1 / length) * (shape.last.center - shape.first.center) : Vec3();
  widening = length > 0 ? (shape.last.radius - shape.first.radius) / length : 0;
  return (length > 0 || shape.is_tube()) && place();
}

bool Solid::place()
{
  const Projection &projection = plan.scene.projection;
  const Vec3 &a = shape.first.center, &b = shape.last.center;
  const double radius = std::max(shape.first.radius, shape.last.radius);
  depths = {std::min(a.z, b.z) - radius, std::max(a.z, b.z) + radius};
  if (!(radius > 0) || !std::isfinite(dot(a, a) + dot(b, b) + radius * radius) ||
      depths.upper <= projection.near || depths.lower > projection.far || !find_clips())
    return false;

  if (projection.perspective && depths.lower < radius)
  {
    // So close to the eye, only a box bounds its image well.
    const Vec3 size = absolute(b - a) + 2 * Vec3{radius, radius, radius};
    Shape box;
    box.origin = 0.5 * (a + b - size);
    box.edges = {Vec3{size.x, 0, 0}, Vec3{0, size.y, 0}, Vec3{0, 0, size.z}};
    footprint = detail::footprint(box, projection, tracing_margin);
    spread = infinity;
    return !footprint.empty();
  }

  const Rect all = projection.all_rays();
  spread = 0;
  const auto to_image = [&](const Vec3 &p)
  {
    const double scale = 1 / (plan.spacing * (projection.perspective ? p.z : 1));
    const double gain = projection.perspective ? norm(p) / (p.z - radius) : 1;
    spread = std::max(spread, scale * gain * radius + tracing_margin);
    return Vec3{0.5 * (all.x1 - 1) + scale * p.x, 0.5 * (all.y1 - 1) - scale * p.y, 0};
  };
  from = to_image(a);
  to = length > 0 ? to_image(b) : from;
  const auto count = [](double x, int n) { return int(std::clamp(x + 1, 0., double(n))); };
  footprint = {count(std::min(from.x, to.x) - spread, all.x1),
               count(std::min(from.y, to.y) - spread, all.y1),
               count(std::max(from.x, to.x) + spread, all.x1),
               count(std::max(from.y, to.y) + spread, all.y1)};
  return !footprint.empty();
}

/// Returns whether anything is left.
bool Solid::find_clips()
{
  clips.clear();
  for (const SceneClip &clip : plan.clips)
  {
    double least = infinity, most = infinity;
    for (const Plane &plane : clip.planes)
    {
      Interval distances;
      for (const Rod::End *end : {&shape.first, &shape.last})
        for (const double side : {-1, 1})
          distances.include(dot(end->center - plane.point, plane.normal) + side * end->radius);
      least = std::min(least, distances.lower);
      most = std::min(most, distances.upper);
    }
    if (least > 0)
      return false;
    if (most > 0)
      clips.push_back(&clip);
  }
  return true;
}

Rect Solid::rays_in_row(int row) const
{
  const Vec3 way = to - from;
  if (!(std::abs(way.y) > spread))
    return {footprint.x0, row, footprint.x1, row + 1};
  Interval columns;
  for (const double side : {-spread, spread})
    columns.include(from.x + way.x * std::clamp((row + side - from.y) / way.y, 0., 1.));
  const auto count = [&](double x)
  { return int(std::clamp<double>(x + 1, footprint.x0, footprint.x1)); };
  return {count(columns.lower - spread), row, count(columns.upper + spread), row + 1};
}

Solid::Passage Solid::through_ball(const Ray &ray, const Rod::End &end) const
{
  // Starting at the centre's depth keeps the digits of a small ball that is far away.
  const Vec3 start = ray.at(end.center.z) - end.center;
  const double a = dot(ray.direction, ray.direction), b = dot(start, ray.direction);
  const double discriminant = b * b - a * (dot(start, start) - end.radius * end.radius);
  if (discriminant < 0)
    return {};
  const double per_a = 1 / a, middle = -b * per_a, half = std::sqrt(discriminant) * per_a;
  return {{end.center.z + middle - half, end.center.z + middle + half},
          start + (middle - half) * ray.direction};
}

Solid::Passage Solid::through_rod(const Ray &ray) const
{
  const double base = shape.first.center.z;
  const Vec3 start = ray.at(base) - shape.first.center;
  const double height = dot(start, axis), climb = dot(ray.direction, axis);
  const Vec3 aside = start - height * axis, drift = ray.direction - climb * axis;

  // The ray is within the cone where a t^2 + 2 b t + c <= 0.
  const double radius = shape.first.radius + widening * height, growth = widening * climb;
  const double a = dot(drift, drift) - growth * growth, b = dot(aside, drift) - radius * growth;
  const double c = dot(aside, aside) - radius * radius, discriminant = b * b - a * c;
  if (a >= 0 && (discriminant < 0 || (a == 0 && b == 0 && c > 0)))
    return {};
  Interval inside{-infinity, infinity};
  if (const double q = -b - std::copysign(std::sqrt(std::max(discriminant, 0.)), b);
      a != 0 || b != 0)
  {
    const double first = q / a, second = q != 0 ? c / q : first;
    inside = {std::min(first, second), std::max(first, second)};
    // A steep ray passes from one half of the double cone into the other.
    if (a < 0)
      inside = growth > 0 ? Interval{inside.upper, infinity} : Interval{-infinity, inside.lower};
  }

  Interval between{-infinity, infinity};
  if (climb != 0)
  {
    const double per_climb = 1 / climb, first = -height * per_climb,
                 second = (length - height) * per_climb;
    between = {std::min(first, second), std::max(first, second)};
  }
  else if (height < 0 || height > length)
    return {};
  const Interval both{std::max(inside.lower, between.lower), std::min(inside.upper, between.upper)};
  if (both.empty())
    return {};

  const double t = both.lower;
  Vec3 normal = aside + t * drift - widening * (radius + t * growth) * axis;
  if (between.lower > inside.lower)
    normal = axis;
  else if (shape.is_tube())
  {
    const double share = (height + t * climb) / length;
    const Vec3 tangent = (1 - share) * shape.first.tangent + share * shape.last.tangent;
    normal = dot(tangent, tangent) * normal - dot(normal, tangent) * tangent;
  }
  return {{base + both.lower, base + both.upper}, normal};
}

Solid::Passage Solid::through(const Ray &ray) const
{
  if (length == 0)
    return through_ball(ray, shape.first);
  Passage passage = through_rod(ray);
  if (shape.is_tube())
    for (const Rod::End *end : {&shape.first, &shape.last})
    {
      const Passage ball = through_ball(ray, *end);
      if (ball.depths.lower < passage.depths.lower)
        passage = {{ball.depths.lower, passage.depths.upper}, ball.normal};
      passage.depths.upper = std::max(passage.depths.upper, ball.depths.upper);
    }
  return passage;
}

void Solid::skip_gaps(const Ray &ray, Passage &passage) const
{
  for (std::size_t pass = 0; pass < clips.size(); ++pass)
    for (const SceneClip *clip : clips)
    {
      Passage gap{{-infinity, infinity}, {}};
      for (const Plane &plane : clip->planes)
      {
        const double height = dot(plane.point - ray.origin, plane.normal);
        const double climb = dot(ray.direction, plane.normal);
        const double depth = climb != 0 ? height / climb : std::copysign(infinity, height);
        if (climb >= 0)
          gap.depths.lower = std::max(gap.depths.lower, depth);
        else if (depth < gap.depths.upper)
          gap = {{gap.depths.lower, depth}, plane.normal};
      }
      if (gap.depths.lower <= passage.depths.lower && passage.depths.lower < gap.depths.upper)
        passage = {{gap.depths.upper, passage.depths.upper}, gap.normal};
    }
}

std::optional<GlyphHit> Solid::hit(const Ray &ray) const
{
  const Projection &projection = plan.scene.projection;
  Passage passage = through(ray);
  if (passage.depths.empty())
    return std::nullopt;
  if (passage.depths.lower < projection.near)
    passage = {{projection.near, passage.depths.upper}, {0, 0, 1}};
  skip_gaps(ray, passage);
  const double depth = passage.depths.lower;
  if (passage.depths.empty() || depth <= 0 || depth > projection.far)
    return std::nullopt;
  double value = shape.first.value;
  if (shape.last.value != value)
    value += (shape.last.value - value) *
             std::clamp(dot(ray.at(depth) - shape.first.center, axis) / length, 0., 1.);
  return GlyphHit{depth, passage.normal, value};
}
} // namespace dealii_raycast::detail
