// Compiled once for each of Highway's targets.
#if defined(RAYCAST_ROOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_ROOTS_INL_H
#undef RAYCAST_ROOTS_INL_H
#else
#define RAYCAST_ROOTS_INL_H
#endif

#include "trace/packet/curve-inl.h"
#include "trace/packet/evaluate-inl.h"
#include "trace/patch/patch_job.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The root of a curve that is monotone between two places, and changes its sign between the values
/// there. Newton's method, with bisection wherever it would leave the bracket.
template <unsigned int degree>
HWY_INLINE Floats solve_monotone(const Curve<degree> &curve, Floats lower, Floats upper,
                                 Floats lower_value, Floats upper_value, Mask lanes)
{
  constexpr unsigned int most_iterations = 30;
  constexpr float accuracy = 1e-7F;
  const Mask rises = lower_value < upper_value;
  Floats x = lower + (upper - lower) * (lower_value / (lower_value - upper_value));
  const Floats bend = curve.template taylor_bounds<3>()[2];
  for (unsigned int iteration = 0; iteration < most_iterations && any(lanes); ++iteration)
  {
    const auto [value, slope] = curve.template taylor<2>(x);
    const Mask root_is_above = (value > 0) ^ rises;
    lower = select(root_is_above, x, lower);
    upper = select(root_is_above, upper, x);

    const Floats step = value / slope, next = x - step;
    const Mask inside = (lower <= next) & (next <= upper);
    x = select(lanes, select(inside, next, 0.5F * (lower + upper)), x);
    lanes &=
        (!(inside & (bend * step * step <= accuracy * abs(slope)))) & (upper - lower > accuracy);
  }
  return x;
}

/// Places from -1 to 1 between which a curve is monotone. Some may be equal.
template <unsigned int degree>
HWY_INLINE std::array<Floats, degree + 1> monotone_stretches(const Curve<degree> &curve, Mask lanes)
{
  std::array<Floats, degree + 1> ends;
  for (unsigned int i = 0; i <= degree; ++i)
    ends[i] = i == 0 ? -1 : 1;
  if constexpr (degree > 1)
  {
    lanes &= curve.least_slope() < 0;
    if (!any(lanes))
      return ends;

    // The extrema are the roots of the derivative, which has one at most on each of its own
    // stretches.
    const Curve<degree - 1> slope = curve.derivative();
    const std::array<Floats, degree> inner = monotone_stretches(slope, lanes);
    Floats before = slope(-1);
    for (unsigned int i = 1; i < degree; ++i)
    {
      const Floats after = slope(inner[i]);
      const Mask turns = lanes & ((before < 0) ^ (after < 0));
      ends[i] = select(lanes & (inner[i - 1] < 1), ends[i - 1], 1);
      if (any(turns))
        ends[i] = select(turns, solve_monotone(slope, inner[i - 1], inner[i], before, after, turns),
                         ends[i]);
      before = after;
    }
  }
  return ends;
}

/// Newton's method for a root's @p reference coordinates, and in the @p movable lanes for its place
/// @p x on a line through the tangent frame.
HWY_INLINE void polish_root(const PatchJob &job, const Lines &line, const ChordField &field,
                            float level, Floats &x, Floats3 &reference, Mask lanes, Mask movable)
{
  constexpr unsigned int most_iterations = 8;
  const auto curvature = float(2 * job.map.distortion[2]);
  const Floats climb = dot(slope_of(field), line.slope);
  for (unsigned int iteration = 0; iteration < most_iterations && any(lanes); ++iteration)
  {

    const Floats3 target = line(x);
    Floats3 step = target - reference, along = line.slope;
    Floats gain = 1;
    if (!job.map.affine)
    {
      const MapJet jet(job.map, reference);
      const InverseJacobian inverse(jet);
      step = inverse(target - jet.value);
      along = inverse(along);
      gain = 1 / min(abs(jet.determinant), 1);
    }

    const LaneJet rest = jet_of(field.rest, reference);
    const Floats miss = level - (dot(slope_of(field), target) + rest.value + dot(rest.slope, step));
    const Floats per_rate = 1 / (climb + dot(rest.slope, along));
    const Floats shift =
        select(lanes & movable & (abs(per_rate) < huge), clamp(miss * per_rate, -1 - x, 1 - x), 0);
    step = step + shift * along;
    x += shift;
    reference = select(lanes, clamp(reference + step, -cell_limit, cell_limit), reference);

    // What a step leaves grows with its square.
    const Floats size = max_norm(step);
    const Floats bending =
        curvature * gain + select(movable,
                                  (field.rest_bounds[2] + field.rest_bounds[1] * curvature * gain) *
                                      abs(per_rate) * max_norm(along),
                                  0);
    lanes &= (size > job.hit_accuracy) & (bending * size * size > job.hit_accuracy);
  }
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
