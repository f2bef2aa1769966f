// Compiled once for each of Highway's targets.
#if defined(RAYCAST_LINES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_LINES_INL_H
#undef RAYCAST_LINES_INL_H
#else
#define RAYCAST_LINES_INL_H
#endif

#include "trace/packet/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Measures, at the hits of a packet, how far lines on their surface are in the image.
class LineGauge
{
public:
  /// @p normal must face the eye. Gradients will be given in units of @p gain.
  HWY_INLINE LineGauge(const Projection &projection, const Floats3 &direction, Floats depth,
                       const Floats3 &normal, double gain)
      : direction(direction), samples(float(projection.samples))
  {
    const Floats per_facing = 1 / min(dot(normal, direction), -1e-9F);
    slide = {normal[0] * per_facing, normal[1] * per_facing};
    pixel = to_finite_float(projection.pixel_size * std::abs(gain)) *
            (projection.perspective ? depth : 1);
  }

  /// The pixels to a place where a function with this gradient differs by @p difference. They are
  /// huge if it changes along the surface by no more than roundoff.
  HWY_INLINE Floats distance(Floats difference, const Floats3 &gradient) const
  {
    const Floats along_ray = dot(gradient, direction);
    const Floats x = gradient[0] - slide[0] * along_ray, y = gradient[1] - slide[1] * along_ray;
    const Floats rate_squared = x * x + y * y;
    const Floats noise = 1e-5F * (2 + abs(slide[0]) + abs(slide[1]));
    return select(rate_squared > noise * noise * dot(gradient, gradient),
                  difference / max(sqrt(rate_squared) * pixel, 1 / huge), huge);
  }

  /// The share of a ray's own square of the image that a line at this distance covers.
  HWY_INLINE Floats coverage(Floats distance, const LineStyle &line) const
  {
    const float reach = 0.5F / samples, half_width = 0.5F * float(line.width);
    return samples * max(min(distance + reach, half_width) - max(distance - reach, -half_width), 0);
  }

private:
  Floats3 direction;
  float samples;

  /// A hit that moves one unit right, or up, across its ray moves back along it by this much.
  std::array<Floats, 2> slide;
  Floats pixel; ///< Its size at the hit, times the gain.
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
