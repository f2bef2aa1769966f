// Compiled once for each of Highway's targets.
#if defined(RAYCAST_EVALUATE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_EVALUATE_INL_H
#undef RAYCAST_EVALUATE_INL_H
#else
#define RAYCAST_EVALUATE_INL_H
#endif

#include "base/span.h"
#include "trace/packet/lanes-inl.h"
#include "trace/patch/chord_field.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// A value with its derivatives by the reference coordinates.
struct LaneJet
{
  Floats value;
  Floats3 slope;
};

/// Nested Horner schemes. Sizes that are not zero here are known to the compiler. Terms of a total
/// degree above @p most are left out.
template <unsigned int n, unsigned int depth, unsigned int most = 3 * max_degree>
HWY_INLINE Floats monomial_value(const NetSize &size, const float *c, const Floats3 &x)
{
  const unsigned int width = n != 0 ? n : size[0];
  const unsigned int top_k = std::min((depth != 0 ? depth : size[2]) - 1, most);
  Floats solid = 0;
#pragma GCC unroll 5
  for (unsigned int planes = 0; planes <= top_k; ++planes)
  {
    const unsigned int k = top_k - planes;
    const unsigned int top_j = std::min(width - 1, most - k);
    Floats plane = 0;
#pragma GCC unroll 5
    for (unsigned int rows = 0; rows <= top_j; ++rows)
    {
      const unsigned int j = top_j - rows;
      const float *row = c + std::size_t(k * width + j) * width;
      const unsigned int top_i = std::min(width - 1, most - k - j);
      Floats line = row[top_i];
#pragma GCC unroll 5
      for (unsigned int i = top_i; i > 0; --i)
        line = line * x[0] + row[i - 1];
      plane = j == top_j ? line : plane * x[1] + line;
    }
    solid = k == top_k ? plane : solid * x[2] + plane;
  }
  return solid;
}

/// One step of Horner's scheme for a value and its derivative. @p done steps came before.
HWY_INLINE void horner_step(Floats &value, Floats &slope, Floats x, Floats term, unsigned int done)
{
  slope = done == 0 ? Floats(0) : done == 1 ? value : slope * x + value;
  value = done == 0 ? term : value * x + term;
}

/// The polynomial of the first two coordinates with @p n times @p n monomials.
template <unsigned int n>
HWY_INLINE LaneJet plane_jet(unsigned int size, const float *c, Floats x, Floats y)
{
  const unsigned int width = n != 0 ? n : size;
  c += std::size_t(width) * width;
  LaneJet jet{0, {0, 0, 0}};
#pragma GCC unroll 3
  for (unsigned int j = 0; j < width; ++j)
  {
    Floats line = 0, line_slope = 0;
#pragma GCC unroll 3
    for (unsigned int i = 0; i < width; ++i)
      horner_step(line, line_slope, x, *--c, i);
    horner_step(jet.value, jet.slope[1], y, line, j);
    jet.slope[0] = j == 0 ? line_slope : jet.slope[0] * y + line_slope;
  }
  return jet;
}

template <unsigned int n, unsigned int depth>
HWY_INLINE LaneJet monomial_jet(const NetSize &size, const float *c, const Floats3 &x)
{
  const std::size_t width = n != 0 ? n : size[0], n_planes = depth != 0 ? depth : size[2];
  LaneJet jet{0, {0, 0, 0}};
#pragma GCC unroll 3
  for (unsigned int k = 0; k < n_planes; ++k)
  {
    const LaneJet plane = plane_jet<n>(width, c + (n_planes - 1 - k) * width * width, x[0], x[1]);
    horner_step(jet.value, jet.slope[2], x[2], plane.value, k);
    for (unsigned int d = 0; d < 2; ++d)
      jet.slope[d] = k == 0 ? plane.slope[d] : jet.slope[d] * x[2] + plane.slope[d];
  }
  return jet;
}

/// The Bernstein polynomials on [-1, 1] at one point, and their derivatives.
struct LaneBasis
{
  std::array<Floats, max_degree + 1> value, slope;

  HWY_INLINE LaneBasis(unsigned int n, Floats x)
  {
    const Floats upper = 0.5F + 0.5F * x, lower = 0.5F - 0.5F * x;
    value[0] = 1;
    slope[0] = 0;
    for (unsigned int degree = 1; degree < n; ++degree)
    {
      Floats below = 0;
      for (unsigned int i = 0; i <= degree; ++i)
      {
        const Floats here = i < degree ? value[i] : 0;
        slope[i] = 0.5F * int(degree) * (below - here);
        value[i] = upper * below + lower * here;
        below = here;
      }
    }
  }
};

HWY_NOINLINE inline LaneJet bernstein_jet(const Net<float> &net, const Floats3 &x)
{
  const LaneBasis b0(net.size[0], x[0]), b1(net.size[1], x[1]), b2(net.size[2], x[2]);
  const float *c = net.c.data();
  LaneJet jet{0, {0, 0, 0}};
  for (unsigned int k = 0; k < net.size[2]; ++k)
  {
    Floats plane = 0, plane_0 = 0, plane_1 = 0;
    for (unsigned int j = 0; j < net.size[1]; ++j)
    {
      Floats line = 0, line_0 = 0;
      for (unsigned int i = 0; i < net.size[0]; ++i, ++c)
      {
        line += b0.value[i] * *c;
        line_0 += b0.slope[i] * *c;
      }
      plane += b1.value[j] * line;
      plane_0 += b1.value[j] * line_0;
      plane_1 += b1.slope[j] * line;
    }
    jet.value += b2.value[k] * plane;
    jet.slope =
        jet.slope + Floats3{b2.value[k] * plane_0, b2.value[k] * plane_1, b2.slope[k] * plane};
  }
  return jet;
}

/// Whether a net is that of a solid with @p n coefficients in each direction.
HWY_INLINE bool is_cube_of(const Net<float> &net, unsigned int n)
{
  return net.size[2] == n;
}

HWY_NOINLINE inline LaneJet general_jet(const Net<float> &net, const Floats3 &x)
{
  const float *c = net.c.data();
  if (is_cube_of(net, 3))
    return monomial_jet<3, 3>(net.size, c, x);
  if (net.size[0] == 2)
    return monomial_jet<2, 1>(net.size, c, x);
  if (net.size[0] == 3)
    return monomial_jet<3, 1>(net.size, c, x);
  if (PatchPolynomial::takes_monomials(net.size))
    return monomial_jet<0, 0>(net.size, c, x);
  return bernstein_jet(net, x);
}

HWY_INLINE LaneJet jet_of(const PatchPolynomial &p, const Floats3 &x)
{
  return is_cube_of(p.net, 2) ? monomial_jet<2, 2>(p.net.size, p.net.c.data(), x)
                              : general_jet(p.net, x);
}

template <unsigned int n, unsigned int most = 3 * max_degree>
HWY_INLINE void monomial_values(const Net<float> &net, Span<const Floats3> points, Floats *values)
{
  for (const Floats3 &x : points)
    *values++ = monomial_value<n, n, most>(net.size, net.c.data(), x);
}

/// The polynomial at several points.
HWY_NOINLINE inline void evaluate(const PatchPolynomial &p, Span<const Floats3> points,
                                  Floats *values)
{
  const Net<float> &net = p.net;
  if (is_cube_of(net, 2))
    monomial_values<2>(net, points, values);
  else if (is_cube_of(net, 3))
    monomial_values<3>(net, points, values);
  else if (is_cube_of(net, 4) && p.total_degree <= PatchPolynomial::most_economized_degree)
    monomial_values<4, PatchPolynomial::most_economized_degree>(net, points, values);
  else if (is_cube_of(net, 4))
    monomial_values<4>(net, points, values);
  else if (is_cube_of(net, 5) && p.total_degree <= chord_degree)
    monomial_values<5, chord_degree>(net, points, values);
  else if (is_cube_of(net, 5) && p.total_degree <= PatchPolynomial::most_economized_degree)
    monomial_values<5, PatchPolynomial::most_economized_degree>(net, points, values);
  else if (is_cube_of(net, 5))
    monomial_values<5>(net, points, values);
  else
    for (const Floats3 &x : points)
      *values++ = general_jet(net, x).value;
}

/// A patch's map to its tangent frame at one point.
struct MapJet
{
  Floats3 value;

  /// The gradients of the reference coordinates in the frame, times `determinant`.
  std::array<Floats3, 3> cofactors;
  Floats determinant;

  /// The patch must not be affine.
  HWY_INLINE MapJet(const CellMap &map, const Floats3 &x)
  {
    std::array<Floats3, 3> tangents;
#pragma GCC unroll 3
    for (unsigned int k = 0; k < 3; ++k)
    {
      const LaneJet jet = jet_of(map.to_frame[k], x);
      value[k] = jet.value;
      for (unsigned int d = 0; d < 3; ++d)
        tangents[d][k] = jet.slope[d];
    }
    cofactors[2] = cross(tangents[0], tangents[1]);
    if (map.dim == 2)
      tangents[2] = cofactors[2];
    cofactors[0] = cross(tangents[1], tangents[2]);
    cofactors[1] = cross(tangents[2], tangents[0]);
    determinant = dot(tangents[2], cofactors[2]);
  }

  /// It is finite also where the map is singular.
  HWY_INLINE Floats inverse_determinant() const
  {
    return 1 / copy_sign(max(abs(determinant), 1e-12F), determinant);
  }
};

/// The reference coordinates of a point of a patch's tangent frame, by Newton's method from a guess
/// @p x. They stay at the cell, also where the map is singular. The patch must not be affine.
HWY_NOINLINE inline Floats3 locate(const CellMap &map, const Floats3 &point, Floats3 x,
                                   float accuracy, Mask lanes)
{
  constexpr unsigned int most_iterations = 16;
  constexpr float longest_step = 0.6F, limit = 1.002F;
  const auto curvature = float(2 * map.distortion[2]);
  for (unsigned int iteration = 0; iteration < most_iterations && any(lanes); ++iteration)
  {
    const MapJet jet(map, x);
    const Floats3 miss = point - jet.value;
    const Floats3 step = jet.inverse_determinant() * Floats3{dot(jet.cofactors[0], miss),
                                                             dot(jet.cofactors[1], miss),
                                                             dot(jet.cofactors[2], miss)};
    x = select(lanes, clamp(x + clamp(step, -longest_step, longest_step), -limit, limit), x);

    // What a step leaves grows with its square.
    const Floats size = max_norm(step);
    lanes &=
        (size > accuracy) & (curvature * size * size > accuracy * min(abs(jet.determinant), 1));
  }
  return x;
}

/// Turns derivatives by a patch's reference coordinates into gradients in camera space, at one
/// point. All gradients are in units of CellMap::gain.
class Gradients
{
public:
  HWY_INLINE Gradients(const CellMap &map, const Floats3 &x) : map(map)
  {
    if (map.affine)
      return;
    const MapJet jet(map, x);
    cofactors = jet.cofactors;
    inverse_determinant = jet.inverse_determinant();
  }

  /// Of a function with these derivatives.
  HWY_INLINE Floats3 of(const Floats3 &slope) const { return to_camera(to_frame(slope)); }

  /// Of a field whose `rest` has these derivatives.
  HWY_INLINE Floats3 of(const ChordField &field, const Floats3 &slope) const
  {
    if (map.affine)
      return to_camera(slope);
    return to_camera(to_frame(slope) + Floats3{field.slope[0], field.slope[1], field.slope[2]});
  }

  HWY_INLINE Floats3 of_coordinate(unsigned int d) const
  {
    if (map.affine)
      return {map.normals[d][0], map.normals[d][1], map.normals[d][2]};
    return to_camera(inverse_determinant * cofactors[d]);
  }

private:
  HWY_INLINE Floats3 to_frame(const Floats3 &slope) const
  {
    if (map.affine)
      return slope;
    return inverse_determinant *
           (slope[0] * cofactors[0] + slope[1] * cofactors[1] + slope[2] * cofactors[2]);
  }

  HWY_INLINE Floats3 to_camera(const Floats3 &v) const
  {
    Floats3 sum;
    for (unsigned int c = 0; c < 3; ++c)
      sum[c] = v[0] * map.normals[0][c] + v[1] * map.normals[1][c] + v[2] * map.normals[2][c];
    return sum;
  }

  const CellMap &map;
  std::array<Floats3, 3> cofactors{};
  Floats inverse_determinant = 1;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
