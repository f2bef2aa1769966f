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

#include <type_traits>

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

/// What the compiler knows of a patch's polynomials. If they are trilinear, there are no calls, and
/// points stay in registers.
enum class Nets
{
  any,
  trilinear
};

template <Nets nets = Nets::any>
HWY_INLINE LaneJet jet_of(const PatchPolynomial &p, const Floats3 &x)
{
  return nets == Nets::trilinear || is_cube_of(p.net, 2)
             ? monomial_jet<2, 2>(p.net.size, p.net.c.data(), x)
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

template <Nets nets, std::size_t n>
HWY_INLINE std::array<Floats, n> values_of(const PatchPolynomial &p,
                                           const std::array<Floats3, n> &points)
{
  std::array<Floats, n> values;
  if (nets == Nets::trilinear || is_cube_of(p.net, 2))
    for (std::size_t i = 0; i < n; ++i)
      values[i] = monomial_value<2, 2>(p.net.size, p.net.c.data(), points[i]);
  else
    evaluate(p, points, values.data());
  return values;
}

/// From reference coordinates to the tangent frame of a patch that is not affine.
template <Nets nets, std::size_t n>
HWY_INLINE std::array<Floats3, n> to_frame(const CellMap &map, const std::array<Floats3, n> &points)
{
  std::array<Floats3, n> images;
#pragma GCC unroll 3
  for (unsigned int d = 0; d < 3; ++d)
  {
    const std::array<Floats, n> values = values_of<nets>(map.to_frame[d], points);
    for (std::size_t i = 0; i < n; ++i)
      images[i][d] = values[i];
  }
  return images;
}

HWY_INLINE Floats3 slope_of(const ChordField &field)
{
  return {field.slope[0], field.slope[1], field.slope[2]};
}

/// A patch's map to its tangent frame at one point.
struct MapJet
{
  Floats3 value;

  /// The gradients of the reference coordinates in the frame, times `determinant`.
  std::array<Floats3, 3> cofactors;
  Floats determinant;

  /// The patch must not be affine.
  template <Nets nets = Nets::any>
  HWY_INLINE MapJet(const CellMap &map, const Floats3 &x, std::integral_constant<Nets, nets> = {})
  {
    std::array<Floats3, 3> tangents;
#pragma GCC unroll 3
    for (unsigned int k = 0; k < 3; ++k)
    {
      const LaneJet jet = jet_of<nets>(map.to_frame[k], x);
      value[k] = jet.value;
      for (unsigned int d = 0; d < 3; ++d)
        tangents[d][k] = jet.slope[d];
    }
    cofactors[2] = cross(tangents[0], tangents[1]);
    if (nets == Nets::any && map.dim == 2)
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

/// Turns a small step in a patch's tangent frame into one of its reference coordinates.
struct InverseJacobian
{
  std::array<Floats3, 3> rows;

  HWY_INLINE explicit InverseJacobian(const MapJet &jet)
  {
    const Floats scale = jet.inverse_determinant();
    rows = {scale * jet.cofactors[0], scale * jet.cofactors[1], scale * jet.cofactors[2]};
  }

  HWY_INLINE Floats3 operator()(const Floats3 &step) const
  {
    return {dot(rows[0], step), dot(rows[1], step), dot(rows[2], step)};
  }

  /// About the most that it lengthens a step.
  HWY_INLINE Floats gain() const
  {
    return max(max(max_norm(rows[0]), max_norm(rows[1])), max_norm(rows[2]));
  }
};

/// Newton's method keeps reference coordinates within this, also where a map is singular.
inline constexpr float cell_limit = 1.002F;

/// The reference coordinates of a point of a patch's tangent frame, by Newton's method from a guess
/// @p x. The patch must not be affine.
HWY_NOINLINE inline Floats3 locate(const CellMap &map, const Floats3 &point, Floats3 x,
                                   float accuracy, Mask lanes)
{
  constexpr unsigned int most_iterations = 16;
  constexpr float longest_step = 0.6F;
  const auto curvature = float(2 * map.distortion[2]);
  for (unsigned int iteration = 0; iteration < most_iterations && any(lanes); ++iteration)
  {
    const MapJet jet(map, x);
    const Floats3 step = InverseJacobian(jet)(point - jet.value);
    x = select(lanes, clamp(x + clamp(step, -longest_step, longest_step), -cell_limit, cell_limit),
               x);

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
    {
      cofactors = {Floats3{1, 0, 0}, Floats3{0, 1, 0}, Floats3{0, 0, 1}};
      inverse_determinant = 1;
      return;
    }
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
    return to_camera(to_frame(slope) + slope_of(field));
  }

  /// Where single precision leaves too few digits of a gradient.
  HWY_INLINE Mask is_nearly_singular() const { return abs(inverse_determinant) > 100; }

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
  std::array<Floats3, 3> cofactors;
  Floats inverse_determinant;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
