#include "output/triad.h"

namespace dealii_raycast::detail
{
namespace
{
/// In ems.
constexpr double arrow_length = 2.1, shaft_radius = 0.065, head_length = 0.6, head_radius = 0.22;

/// An arrow from the origin to @p tip, in pixels, grown by @p growth on all sides.
Stencil arrow(const Vec3 &tip, double em, double growth, const Paint &paint)
{
  const double length = norm(tip), radius = std::max(shaft_radius * em, 0.6);
  const double head = std::min(head_length * em, 0.6 * length), base = length - head,
               flare = head_radius * em;
  const Vec3 along = normalized(tip);
  const auto distance = [&](const Vec3 &p)
  {
    const double s = dot(p, along), t = std::abs(cross(p, along).z);
    const double to_shaft = std::hypot(s - std::clamp(s, 0.0, base), t) - radius;
    const double to_flank = (t * head + (s - length) * flare) / std::hypot(head, flare);
    return std::min(to_shaft, std::max({base - s, to_flank, s - length, t - flare}));
  };

  const int margin = static_cast<int>(std::ceil(flare + growth + 1));
  Stencil shape{{int(std::min(tip.x, 0.0)) - margin, int(std::min(tip.y, 0.0)) - margin,
                 int(std::max(tip.x, 0.0)) + margin, int(std::max(tip.y, 0.0)) + margin},
                {},
                paint,
                growth > 0};
  for (int y = shape.rect.y0; y < shape.rect.y1; ++y)
    for (int x = shape.rect.x0; x < shape.rect.x1; ++x)
      shape.coverage.push_back(
          std::lround(255 * std::clamp(0.5 + growth - distance({x + 0.5, y + 0.5, 0}), 0.0, 1.0)));
  return shape;
}
} // namespace

Drawing draw_triad(const Pen &pen, const Projection &camera)
{
  constexpr std::array<Paint, 3> paints{{{222, 60, 54}, {52, 168, 83}, {66, 126, 235}}};
  constexpr std::array names{"x", "y", "z"};
  std::array<unsigned int, 3> far_to_near{0, 1, 2};
  std::stable_sort(far_to_near.begin(), far_to_near.end(),
                   [&](unsigned int a, unsigned int b)
                   { return camera.forward[a] > camera.forward[b]; });

  Drawing triad;
  for (const unsigned int d : far_to_near)
  {
    const Vec3 seen{camera.right[d], -camera.up[d], 0};
    constexpr double least_sine = 0.15; // Closer to the line of sight, an arrow is a mere dot.
    if (norm(seen) < least_sine)
      continue;
    const Vec3 tip = arrow_length * pen.size() * seen;
    triad.add(arrow(tip, pen.size(), pen.rim_width(), pen.rim_paint()));
    triad.add(arrow(tip, pen.size(), 0, paints[d]));

    Drawing name = pen.text(names[d]);
    const Rect box = name.bounds();
    const Vec3 centre = tip + 0.58 * pen.size() * normalized(seen);
    triad.add(std::move(name), static_cast<int>(std::lround(centre.x - 0.5 * (box.x0 + box.x1))),
              static_cast<int>(std::lround(centre.y - 0.5 * (box.y0 + box.y1))));
  }
  return triad;
}
} // namespace dealii_raycast::detail
