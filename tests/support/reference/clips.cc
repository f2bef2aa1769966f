#include "clips.h"

#include <algorithm>

namespace reference
{
namespace
{
struct Plane
{
  Vec point, normal;
};

/// The unit vector across a wedge's axis that has turned from its start by an angle.
Vec spoke(const Clip &wedge, double degrees)
{
  const Vec second = unit(cross(wedge.b, wedge.c)), first = unit(cross(second, wedge.b));
  return std::cos(degrees * pi / 180) * first + std::sin(degrees * pi / 180) * second;
}

std::vector<Plane> planes(const Clip &clip)
{
  if (clip.kind == Clip::plane)
    return {{clip.a, clip.b}};
  if (clip.kind == Clip::wedge)
    return {{clip.a, spoke(clip, 90)}, {clip.a, spoke(clip, clip.degrees + 90)}};
  return {{clip.a, {1, 0, 0}}, {clip.a, {0, 1, 0}}, {clip.a, {0, 0, 1}},
          {clip.b, {1, 0, 0}}, {clip.b, {0, 1, 0}}, {clip.b, {0, 0, 1}}};
}

bool removes(const Clip &clip, const Vec &p)
{
  const Vec v = p - clip.a, w = clip.b - p;
  if (clip.kind == Clip::plane)
    return dot(v, clip.b) > 0;
  if (clip.kind == Clip::wedge)
  {
    const double angle = std::atan2(dot(v, spoke(clip, 90)), dot(v, spoke(clip, 0))) * 180 / pi;
    return (angle < 0 ? angle + 360 : angle) < clip.degrees;
  }
  return (std::min({v.x, v.y, v.z, w.x, w.y, w.z}) > 0) == (clip.kind == Clip::box);
}
} // namespace

std::vector<Window> windows(const Scene &scene, const Ray &ray)
{
  using Stop = std::pair<double, std::optional<Vec>>;
  std::vector<Stop> stops = {{scene.camera.near, {}}, {scene.camera.far, {}}};
  for (const Clip &clip : scene.clips)
    for (const Plane &plane : planes(clip))
    {
      const double t =
          dot(plane.point - ray.origin, plane.normal) / dot(ray.direction, plane.normal);
      if (t > scene.camera.near && t < scene.camera.far)
        stops.emplace_back(t, plane.normal);
    }
  std::sort(stops.begin(), stops.end(),
            [](const Stop &a, const Stop &b) { return a.first < b.first; });

  std::vector<Window> open;
  for (std::size_t i = 0; i + 1 < stops.size(); ++i)
  {
    const auto &[begin, begin_normal] = stops[i];
    const auto &[end, end_normal] = stops[i + 1];
    const double beyond = 2 * begin + norm(scene.camera.focal_point - scene.camera.position);
    const Vec inside = ray.at(end == infinity ? beyond : (begin + end) / 2);
    if (begin == end || std::any_of(scene.clips.begin(), scene.clips.end(),
                                    [&](const Clip &clip) { return removes(clip, inside); }))
      continue;
    if (open.empty() || open.back().end < begin)
      open.push_back({begin, end, begin_normal, end_normal});
    open.back().end = end;
    open.back().end_normal = end_normal;
  }
  return open;
}
} // namespace reference
