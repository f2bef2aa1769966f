// Compiled once for each of Highway's targets.
#if defined(RAYCAST_LIGHTING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_LIGHTING_INL_H
#undef RAYCAST_LIGHTING_INL_H
#else
#define RAYCAST_LIGHTING_INL_H
#endif

#include "trace/packet/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// What light does to a colour c: it becomes c brightness + highlight.
struct Lit
{
  Floats brightness, highlight;

  HWY_INLINE Floats3 operator()(const Floats3 &c) const
  {
    return {c[0] * brightness + highlight, c[1] * brightness + highlight,
            c[2] * brightness + highlight};
  }
};

/// The SceneLight as the rays of a packet see it, for surfaces and volumes alike.
class Lighting
{
public:
  HWY_INLINE Lighting(const ViewPlan &plan, const Floats3 &ray_direction)
      : to_eye((-1 / sqrt(dot(ray_direction, ray_direction))) * ray_direction),
        light(plan.scene.light), to_light(to_lanes(plan.light)),
        per_halfway(1 / sqrt(max(2 + 2 * dot(to_eye, to_light), 1e-12F)))
  {
  }

  /// For a unit normal. That of a surface must face the eye. A volume has no sides.
  template <bool has_sides>
  HWY_INLINE Lit at(const Floats3 &normal) const
  {
    const Floats facing = dot(normal, to_eye), lit = dot(normal, to_light);
    const Floats aligned = (facing + lit) * per_halfway;
    return {light.ambient + light.headlight * abs(facing) +
                light.diffuse * (has_sides ? max(lit, 0) : abs(lit)),
            light.specular * to_shininess(min(has_sides ? max(aligned, 0) : abs(aligned), 1))};
  }

  const Floats3 to_eye;

private:
  HWY_INLINE Floats to_shininess(Floats x) const
  {
    auto exponent = static_cast<unsigned int>(light.shininess);
    if (exponent != light.shininess)
      return exp(light.shininess * log(max(x, 1 / huge)));

    // By squaring. The floor keeps clear of subnormal numbers, which are slow.
    constexpr float least = 1e-9F;
    Floats power = 1;
    for (; exponent != 0; exponent /= 2, x = x * x)
    {
      x = max(x, least);
      if (exponent % 2 != 0)
        power = max(power * x, least);
    }
    return power;
  }

  const SceneLight &light;
  Floats3 to_light;
  Floats per_halfway; ///< One over the length of the sum of the two directions.
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
