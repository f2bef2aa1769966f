// Compiled once for each of Highway's targets.
#if defined(RAYCAST_COURSE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_COURSE_INL_H
#undef RAYCAST_COURSE_INL_H
#else
#define RAYCAST_COURSE_INL_H
#endif

#include "trace/packet/curve-inl.h"
#include "trace/packet/evaluate-inl.h"
#include "trace/packet/packet-inl.h"
#include "trace/patch/patch_job.h"

#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
using ChordNodes = std::array<Floats3, chord_degree + 1>;

/// The error of a ChordCurve with terms of these sizes, if they go on to fall about geometrically.
/// The next one is estimated from both of the last two, since symmetry can make either vanish.
HWY_INLINE Floats next_term_error(Floats p1, Floats p2, Floats p3, Floats p4)
{
  const Floats per_p1 = 1 / max(p1, 1e-6F), decay = 2.5F * p2 * per_p1;
  return ChordField::interpolation_error *
         (p4 * min(decay + 0.2F, 1) + p3 * min(decay * decay + 3 * p3 * per_p1, 1));
}

/// The way of chords through the reference cell of a patch, as their x runs from -1 to 1.
class Course
{
public:
  /// Set `in_frame`, as the line between the images of the chords' ends. It is far more exact than
  /// the ray itself would be in the frame of a thin cell.
  template <Nets nets>
  HWY_INLINE void join_ends(const CellMap &map, const Chords &chords)
  {
    if (nets == Nets::any && map.affine)
    {
      in_frame = Lines::between(chords.entry, chords.exit);
      return;
    }
    const auto [entry, exit] = to_frame<nets, 2>(map, {chords.entry, chords.exit});
    in_frame = Lines::between(entry, exit);
  }

  /// Set the rest, given `in_frame`: one step of Newton's method for the middle, and a parabola
  /// through it. If that is not accurate enough, the three inner nodes take more steps.
  template <Nets nets>
  HWY_INLINE void place_nodes(const CellMap &map, const Chords &chords, float accuracy)
  {
    const Lines straight = Lines::between(chords.entry, chords.exit);
    p1 = max_norm(straight.slope);
    p2 = p3 = p4 = error = 0;
    nodes[0] = chords.entry;
    nodes[4] = chords.exit;
    if (nets == Nets::any && map.affine)
    {
      bend(straight, {0, 0, 0});
      return;
    }

    const MapJet jet(map, straight.start, std::integral_constant<Nets, nets>());
    const InverseJacobian inverse(jet);
    const Floats3 step = clamp(inverse(in_frame.start - jet.value), -1, 1);
    bend(straight, step);

    // The parabola misses the course's cubic term times x (x^2 - 1), which is 0.25 on average.
    const Floats gain = inverse.gain(), second = gain * map.typical_second;
    p2 = max_norm(step);
    error = 0.25F * p1 * (gain * map.typical_third * p1 * p1 + 2 * second * p2) + second * p2 * p2;
    if (const Mask rough = chords.lanes & (error > accuracy); any(rough))
      correct<nets>(map, inverse, min(2 * second * p1, 1), accuracy, rough);
  }

  /// The polynomial that a field is along the chords.
  template <Nets nets>
  HWY_INLINE ChordCurve follow(const ChordField &field) const
  {
    ChordCurve curve = interpolate(values_of<nets>(field.rest_for_values(), nodes));
    curve.c[0] += dot(slope_of(field), in_frame.start);
    curve.c[1] += dot(slope_of(field), in_frame.slope);
    return curve;
  }

  /// The error of that, from the field's term of degree five along the course, by the chain rule.
  HWY_INLINE Floats curve_error(const ChordField &field) const
  {
    const std::array<float, 4> &weight = field.error_weights;
    return weight[0] * (p1 * p4 + p2 * p3) +
           p1 *
               (weight[1] * (p1 * p3 + p2 * p2) + p1 * p1 * (weight[2] * p2 + weight[3] * p1 * p1));
  }

  HWY_INLINE Floats3 reference_at(const CellMap &map, Floats x) const
  {
    if (map.affine)
      return in_frame(x);
    const std::array<ChordCurve, 3> curves = interpolate(nodes);
    return {curves[0](x), curves[1](x), curves[2](x)};
  }

  Lines in_frame;   ///< In the patch's tangent frame, where a ray is straight.
  ChordNodes nodes; ///< The reference coordinates at the nodes of a ChordCurve.
  Floats error;     ///< Of the reference coordinates between the ends.

private:
  HWY_INLINE void bend(const Lines &straight, const Floats3 &step)
  {
    for (unsigned int d = 0; d < 3; ++d)
    {
      const Floats halfway = straight.start[d] + 0.5F * step[d];
      nodes[1][d] = halfway - inner_node * straight.slope[d];
      nodes[2][d] = straight.start[d] + step[d];
      nodes[3][d] = halfway + inner_node * straight.slope[d];
    }
  }

  /// Newton's method with one Jacobian for all steps, each of which leaves about @p contraction of
  /// the error.
  template <Nets nets>
  HWY_INLINE void correct(const CellMap &map, const InverseJacobian &inverse, Floats contraction,
                          float accuracy, const Mask lanes)
  {
    constexpr unsigned int most_steps = 4;
    Floats last_size = 0;
    Mask rough = lanes;
    for (unsigned int n_steps = 0; n_steps < most_steps && any(rough); ++n_steps)
    {
      const auto images = to_frame<nets, 3>(map, {nodes[1], nodes[2], nodes[3]});
      Floats size = 0;
#pragma GCC unroll 3
      for (int i = 1; i <= 3; ++i)
      {
        const Floats3 step = inverse(in_frame(float(i - 2) * inner_node) - images[i - 1]);
        size = max(size, max_norm(step));
        nodes[i] = select(rough, clamp(nodes[i] + step, -cell_limit, cell_limit), nodes[i]);
      }
      if (n_steps > 0)
        contraction = min(2 * size / last_size, 1);
      error = select(rough, size * contraction, error);
      rough &= (error > 0.5F * accuracy) & ((contraction < 1) | (last_size == 0));
      last_size = size;
    }

    for (const ChordCurve &curve : interpolate(nodes))
    {
      p3 = max(p3, abs(curve.c[3]));
      p4 = max(p4, abs(curve.c[4]));
    }
    error += select(lanes, next_term_error(p1, p2, p3, p4), 0);
  }

  Floats p1, p2, p3, p4; ///< The sizes of the terms of the reference coordinates, by degree.
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
