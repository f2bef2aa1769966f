// Compiled once for each of Highway's targets.
#if defined(RAYCAST_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_LANES_INL_H
#undef RAYCAST_LANES_INL_H
#else
#define RAYCAST_LANES_INL_H
#endif

#include "base/floats.h"
#include "trace/packet/canvas.h"

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

// For a lambda that passes vectors, and so must be part of its caller.
#define RAYCAST_INLINE_LAMBDA __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, max_lanes>;
inline constexpr unsigned int n_lanes = hn::MaxLanes(FloatTag());

/// One float for each ray of a packet. Plain numbers convert to it, so that formulas read as such.
/// Lanes outside a packet's mask may hold anything.
struct alignas(sizeof(hn::Vec<FloatTag>)) Floats
{
  hn::Vec<FloatTag> v;

  Floats() = default;
  HWY_INLINE Floats(hn::Vec<FloatTag> v) : v(v) {}
  HWY_INLINE Floats(float x) : v(hn::Set(FloatTag(), x)) {}
  HWY_INLINE Floats(double x) : v(hn::Set(FloatTag(), float(x))) {}
  HWY_INLINE Floats(int x) : v(hn::Set(FloatTag(), float(x))) {}
};

using Floats3 = std::array<Floats, 3>;

struct alignas(sizeof(hn::Mask<FloatTag>)) Mask
{
  hn::Mask<FloatTag> m;

  // On NEON, GCC would compile an implicit constructor without the target's options.
  Mask() = default;
  HWY_INLINE Mask(hn::Mask<FloatTag> m) : m(m) {}
};

HWY_INLINE Floats load(const float *from)
{
  return hn::LoadU(FloatTag(), from);
}
HWY_INLINE Floats load(const PerLane<float> &from)
{
  return load(from.data());
}
HWY_INLINE void store(Floats x, float *to)
{
  hn::StoreU(x.v, FloatTag(), to);
}
HWY_INLINE void store(Floats x, PerLane<float> &to)
{
  store(x, to.data());
}

HWY_INLINE Floats operator+(Floats a, Floats b)
{
  return hn::Add(a.v, b.v);
}
HWY_INLINE Floats operator-(Floats a, Floats b)
{
  return hn::Sub(a.v, b.v);
}
HWY_INLINE Floats operator*(Floats a, Floats b)
{
  return hn::Mul(a.v, b.v);
}
HWY_INLINE Floats operator/(Floats a, Floats b)
{
  return hn::Div(a.v, b.v);
}
HWY_INLINE Floats operator-(Floats a)
{
  return hn::Neg(a.v);
}
HWY_INLINE void operator+=(Floats &a, Floats b)
{
  a = a + b;
}
HWY_INLINE Floats abs(Floats a)
{
  return hn::Abs(a.v);
}
HWY_INLINE Floats sqrt(Floats a)
{
  return hn::Sqrt(a.v);
}
HWY_INLINE Floats floor(Floats a)
{
  return hn::Floor(a.v);
}
HWY_INLINE Floats ceil(Floats a)
{
  return hn::Ceil(a.v);
}
HWY_INLINE Floats min(Floats a, Floats b)
{
  return hn::Min(a.v, b.v);
}
HWY_INLINE Floats max(Floats a, Floats b)
{
  return hn::Max(a.v, b.v);
}
HWY_INLINE Floats clamp(Floats x, Floats lower, Floats upper)
{
  return min(max(x, lower), upper);
}
HWY_INLINE Floats copy_sign(Floats size, Floats sign)
{
  return hn::CopySign(size.v, sign.v);
}
HWY_INLINE Floats exp(Floats a)
{
  return hn::Exp(FloatTag(), clamp(a, -80, 80).v);
}
HWY_INLINE Floats log(Floats a)
{
  return hn::Log(FloatTag(), a.v);
}

HWY_INLINE Mask operator<(Floats a, Floats b)
{
  return {hn::Lt(a.v, b.v)};
}
HWY_INLINE Mask operator<=(Floats a, Floats b)
{
  return {hn::Le(a.v, b.v)};
}
HWY_INLINE Mask operator>(Floats a, Floats b)
{
  return b < a;
}
HWY_INLINE Mask operator>=(Floats a, Floats b)
{
  return b <= a;
}
HWY_INLINE Mask operator==(Floats a, Floats b)
{
  return {hn::Eq(a.v, b.v)};
}
HWY_INLINE Mask operator&(Mask a, Mask b)
{
  return {hn::And(a.m, b.m)};
}
HWY_INLINE Mask operator|(Mask a, Mask b)
{
  return {hn::Or(a.m, b.m)};
}
HWY_INLINE Mask operator^(Mask a, Mask b)
{
  return {hn::Xor(a.m, b.m)};
}
HWY_INLINE Mask operator!(Mask a)
{
  return {hn::Not(a.m)};
}
HWY_INLINE void operator&=(Mask &a, Mask b)
{
  a = a & b;
}
HWY_INLINE void operator|=(Mask &a, Mask b)
{
  a = a | b;
}

HWY_INLINE Mask no_lanes()
{
  return {hn::FirstN(FloatTag(), 0)};
}
HWY_INLINE bool any(Mask a)
{
  return !hn::AllFalse(FloatTag(), a.m);
}
HWY_INLINE unsigned int count(Mask a)
{
  return static_cast<unsigned int>(hn::CountTrue(FloatTag(), a.m));
}
HWY_INLINE Floats select(Mask a, Floats yes, Floats no)
{
  return hn::IfThenElse(a.m, yes.v, no.v);
}

/// Change only the lanes of a mask.
HWY_INLINE void store(Mask lanes, Floats x, float *to)
{
  store(select(lanes, x, load(to)), to);
}

HWY_INLINE unsigned int to_bits(Mask a)
{
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(FloatTag(), a.m, bytes.data());
  return bytes[0] | bytes[1] << 8;
}

HWY_INLINE Mask from_bits(unsigned int bits)
{
  const std::array<std::uint8_t, 8> bytes = {std::uint8_t(bits), std::uint8_t(bits >> 8)};
  return {hn::LoadMaskBits(FloatTag(), bytes.data())};
}

HWY_INLINE Floats3 to_lanes(const Vec3 &v)
{
  return {v.x, v.y, v.z};
}

HWY_INLINE Floats3 operator+(const Floats3 &a, const Floats3 &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
HWY_INLINE Floats3 operator-(const Floats3 &a, const Floats3 &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
HWY_INLINE Floats3 operator*(Floats s, const Floats3 &a)
{
  return {s * a[0], s * a[1], s * a[2]};
}
HWY_INLINE Floats3 select(Mask a, const Floats3 &yes, const Floats3 &no)
{
  return {select(a, yes[0], no[0]), select(a, yes[1], no[1]), select(a, yes[2], no[2])};
}
HWY_INLINE Floats3 clamp(const Floats3 &a, Floats lower, Floats upper)
{
  return {clamp(a[0], lower, upper), clamp(a[1], lower, upper), clamp(a[2], lower, upper)};
}
HWY_INLINE Floats max_norm(const Floats3 &a)
{
  return max(max(abs(a[0]), abs(a[1])), abs(a[2]));
}

HWY_INLINE PerLane<float> spill(Floats x)
{
  PerLane<float> lanes;
  store(x, lanes);
  return lanes;
}
HWY_INLINE LaneVectors spill(const Floats3 &v)
{
  return {{spill(v[0]), spill(v[1]), spill(v[2])}};
}
HWY_INLINE Floats3 load(const LaneVectors &v)
{
  return {load(v.components[0]), load(v.components[1]), load(v.components[2])};
}

HWY_INLINE Floats dot(const Floats3 &a, const Floats3 &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

HWY_INLINE Floats3 cross(const Floats3 &a, const Floats3 &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
