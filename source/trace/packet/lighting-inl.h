// Compiled once for each of Highway's targets.
#if defined(RAYCAST_LIGHTING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_LIGHTING_INL_H
#undef RAYCAST_LIGHTING_INL_H
#else
#define RAYCAST_LIGHTING_INL_H
#endif

#include "trace/packet/lanes-inl.h"
#include "trace/packet/shaded_hit.h"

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
        light(plan.light), to_light{light.direction[0], light.direction[1], light.direction[2]},
        per_halfway(1 / sqrt(max(2 + 2 * dot(to_eye, to_light), 1e-12F)))
  {
  }

  /// For unit normals. Those of a surface must face the eye. A volume has no sides.
  template <bool has_sides, std::size_t n>
  HWY_INLINE std::array<Lit, n> at(const std::array<Floats3, n> &normals) const
  {
    std::array<Lit, n> result;
    std::array<Floats, n> cosines;
    for (std::size_t i = 0; i < n; ++i)
    {
      const Floats facing = dot(normals[i], to_eye), lit = dot(normals[i], to_light);
      const Floats aligned = (facing + lit) * per_halfway;
      result[i].brightness = light.ambient + light.headlight * abs(facing) +
                             light.diffuse * (has_sides ? max(lit, 0) : abs(lit));
      cosines[i] = clamp(has_sides ? aligned : abs(aligned), light.least_cosine, 1);
    }
    const std::array<Floats, n> powers = to_shininess(cosines);
    for (std::size_t i = 0; i < n; ++i)
      result[i].highlight = light.specular * powers[i];
    return result;
  }

  /// The unit normal that faces the eye. Where there is no normal, the surface faces the eye.
  HWY_INLINE Floats3 facing(const Floats3 &normal) const
  {
    const Floats square = dot(normal, normal);
    return select((square > 1e-36F) & (square < 1e36F),
                  copy_sign(1 / sqrt(square), dot(normal, to_eye)) * normal, to_eye);
  }

  const Floats3 to_eye;

private:
  HWY_NOINLINE static Floats power(Floats x, float exponent) { return exp(exponent * log(x)); }

  template <std::size_t n>
  HWY_INLINE std::array<Floats, n> to_shininess(const std::array<Floats, n> &x) const
  {
    std::array<Floats, n> powers = x;
    if (HWY_UNLIKELY(light.first_bit == 0))
      for (Floats &y : powers)
        y = power(y, light.shininess);
    for (unsigned int bit = light.first_bit / 2; bit != 0; bit /= 2)
    {
      for (Floats &y : powers)
        y = y * y;
      if ((static_cast<unsigned int>(light.shininess) & bit) != 0)
        for (std::size_t i = 0; i < n; ++i)
          powers[i] = powers[i] * x[i];
    }
    return powers;
  }

  const ViewPlan::Light &light;
  Floats3 to_light;
  Floats per_halfway; ///< One over the length of the sum of the two directions.
};

/// See light_hits().
inline void light_packets(const ViewPlan &plan, Span<ShadedHit> hits)
{
  for (std::size_t first = 0; first < hits.size(); first += n_lanes)
  {
    const Span<ShadedHit> packet =
        hits.subspan(first, std::min<std::size_t>(n_lanes, hits.size() - first));
    LaneVectors colors{}, directions{}, normals{};
    for (unsigned int lane = 0; lane < packet.size(); ++lane)
      for (unsigned int c = 0; c < 3; ++c)
      {
        colors.components[c][lane] = packet[lane].color[c];
        directions.components[c][lane] = packet[lane].direction[c];
        normals.components[c][lane] = packet[lane].normal[c];
      }
    const Lighting lighting(plan, load(directions));
    colors = spill(lighting.at<true, 1>({lighting.facing(load(normals))})[0](load(colors)));
    for (unsigned int lane = 0; lane < packet.size(); ++lane)
      for (unsigned int c = 0; c < 3 && packet[lane].lit; ++c)
        packet[lane].color[c] = colors.components[c][lane];
  }
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
