#include "input/glyphs/spheres.h"

#include <limits>

namespace dealii_raycast::detail
{
namespace
{
struct Particle
{
  Vec3 point;
  double radius, value;
};
} // namespace

LargeVector<Ball> balls_on_mesh(CellFinder &finder, const GlyphFields &fields,
                                const LargeVector<Ball> &balls, double reach)
{
  LargeVector<Particle> particles;
  particles.reserve(balls.size());
  for (const Ball &ball : balls)
    particles.push_back({ball.center, ball.radius,
                         fields.color ? std::numeric_limits<double>::quiet_NaN() : ball.value});

  LargeVector<Ball> placed;
  OpenCell cell(finder.source, fields);
  finder.hand_over(
      particles, reach,
      [&](const Particle &particle, const std::optional<Place> &place)
      {
        Ball ball{times(fields.warp.scale, particle.point), particle.radius, particle.value};
        if (place)
        {
          cell.open(place->cell);
          const Site site = cell.site_at(place->x);
          if (site.is_clipped)
            return;
          ball.center += site.shown - times(fields.warp.scale, site.point);
          ball.value = fields.color ? site.value : ball.value;
        }
        placed.push_back(ball);
      });
  return placed;
}
} // namespace dealii_raycast::detail
