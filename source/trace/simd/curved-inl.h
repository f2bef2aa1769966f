// Compiled once for each of Highway's targets.
#if defined(RAYCAST_CURVED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_CURVED_INL_H
#undef RAYCAST_CURVED_INL_H
#else
#define RAYCAST_CURVED_INL_H
#endif

#include "trace/simd/slabs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The reference coordinates along the rays, with the rays' way through the box as [-1, 1].
template <unsigned int degree>
using Path = std::array<Curve<degree>, 3>;

/// Where a rising or falling curve equals @p level, and its slope there. A place beyond [-1, 1] is
/// only extrapolated.
template <unsigned int degree>
HWY_INLINE std::array<Floats, 2> find_crossing(const Curve<degree> &curve, Floats level, Mask lanes)
{
  // Start from the series of the inverse function.
  const Floats inverse = 1 / curve.c[1],
               linear = clamp((level - curve.c[0]) * inverse, -1.5F, 1.5F);
  Floats x = clamp(linear - curve.c[2] * inverse * linear * linear, -1, 1);
  for (unsigned int iteration = 0;; ++iteration)
  {
    const auto [value, slope] = curve.template taylor<2>(x);
    const Floats target = x + (level - value) / slope, next = clamp(target, -1, 1);
    if (iteration == 8 || !any(lanes & (abs(next - x) > 4e-4F)))
      return {target, slope};
    x = next;
  }
}

/// What a window of the rays says about where they are inside the patch.
struct WindowVerdict
{
  Spans inside; ///< In the window's terms, and not cut to it. Its lanes are those that are decided.
  Mask hopeless; ///< Not decided, and halving will not help.
};

/// A window is decided if each coordinate either keeps clear of both its faces, or is monotone and
/// steep enough to place the crossing, or if one coordinate stays outside.
/// Slopes and errors are in terms of the window as [-1, 1].
template <unsigned int degree>
HWY_INLINE WindowVerdict judge_window(const Path<degree> &path, Mask lanes, const Floats3 &error,
                                      Floats least_slope_per_error)
{
  WindowVerdict verdict{{lanes, -huge, huge, 0, 0}, no_lanes()};
  Spans &inside = verdict.inside;
  Mask outside = no_lanes(), undecided = no_lanes();
  std::array<Mask, 3> enters, leaves;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const auto &c = path[d].c;
    Floats even = c[0], odd = c[1], bending = 0, spread = abs(c[1]);
    for (unsigned int j = 2; j <= degree; ++j)
    {
      (j % 2 == 0 ? even : odd) += c[j];
      spread += abs(c[j]);
      bending += int(j) * abs(c[j]);
    }

    const Floats slope = abs(c[1]);
    const Mask monotone = (2 * bending < slope) & (slope > error[d] * least_slope_per_error);
    const Mask clear = abs(c[0]) + spread < 1 - error[d];
    outside |= abs(c[0]) - spread > 1 + error[d];
    undecided |= !(monotone | clear);
    verdict.hopeless |= (!(monotone | clear)) & (spread < 4 * error[d]);

    // The coordinate's values at both ends, turned so that it rises.
    const Floats level = copy_sign(1, c[1]) * even;
    enters[d] = monotone & (level - abs(odd) < error[d] - 1);
    leaves[d] = monotone & (level + abs(odd) > 1 - error[d]);
  }

  const Mask solving = lanes & !(outside | undecided);
  for (unsigned int d = 0; d < 3; ++d)
  {
    const Floats exit_level = copy_sign(1, path[d].c[1]);
    if (const Mask here = solving & enters[d]; any(here))
    {
      const auto [x, slope] = find_crossing(path[d], -exit_level, here);
      const Floats uncertainty = error[d] / abs(slope);
      const Mask apart = x - uncertainty > inside.from + inside.from_error;
      const Mask matters = here & (x + uncertainty >= inside.from);
      inside.from_error =
          select(matters, select(apart, uncertainty, max(uncertainty, inside.from_error)),
                 inside.from_error);
      inside.from = select(here, max(x, inside.from), inside.from);
    }
    if (const Mask here = solving & leaves[d]; any(here))
    {
      const auto [x, slope] = find_crossing(path[d], exit_level, here);
      const Floats uncertainty = error[d] / abs(slope);
      const Mask apart = x + uncertainty < inside.to - inside.to_error;
      const Mask matters = here & (x - uncertainty <= inside.to);
      inside.to_error = select(
          matters, select(apart, uncertainty, max(uncertainty, inside.to_error)), inside.to_error);
      inside.to = select(here, min(x, inside.to), inside.to);
    }
  }

  inside.to = select(outside, -huge, inside.to);
  inside.from = select(outside, huge, inside.from);
  inside.lanes &= outside | !undecided;
  return verdict;
}

/// The parts of the rays inside a curved patch. A ray may leave it and come back once.
struct CurvedSpans
{
  std::array<Spans, 2> spans;
  Mask doubtful;

  /// Add parts that lie behind all earlier ones.
  HWY_INLINE void append(const Spans &next)
  {
    Mask rest = next.lanes;
    for (Spans &span : spans)
    {
      const Mask fresh = rest & !span.lanes;
      const Mask joins =
          rest & span.lanes & (next.from - span.to <= span.to_error + next.from_error + 1e-6F);
      span.from = select(fresh, next.from, span.from);
      span.from_error = select(fresh, next.from_error, span.from_error);
      span.to = select(fresh | joins, next.to, span.to);
      span.to_error = select(fresh | joins, next.to_error, span.to_error);
      span.lanes |= fresh;
      rest &= !(fresh | joins);
      if (!any(rest))
        return;
    }
    doubtful |= rest;
  }
};

/// Go along the rays in windows, and halve those that cannot be decided. @p scale is Slabs::scale()
/// in the path's terms, and so is the result.
template <unsigned int degree>
HWY_INLINE CurvedSpans curved_spans(const PatchJob &job, const Path<degree> &path, Floats scale,
                                    Mask lanes)
{
  constexpr float least_half = 1.0F / 512;
  const std::array<float, 3> &roundoff = job.frame.error;
  const Floats3 error = {roundoff[0] + job.path_error, roundoff[1] + job.path_error,
                         roundoff[2] + job.path_error};
  const Floats least_slope_per_error = 1 / (job.precision * scale);

  const Spans none{no_lanes(), 0, 0, 0, 0};
  CurvedSpans result{{none, none}, no_lanes()};
  Path<degree> window = path;
  Floats start = -1, half = 1;
  while (true)
  {
    const auto [inside, hopeless] =
        judge_window<degree>(window, lanes, error, half * least_slope_per_error);
    const Floats from = max(inside.from, -1), to = min(inside.to, 1), middle = start + half;
    result.append({inside.lanes & (from < to), middle + half * from, middle + half * to,
                   half * inside.from_error, half * inside.to_error});

    // A surface must not lose the rays that just clip an edge.
    if (job.has_events())
      result.doubtful |=
          inside.lanes & (abs(inside.to - inside.from) <= inside.from_error + inside.to_error);
    result.doubtful |= lanes & (!inside.lanes) & (hopeless | (half < least_half));

    start = select(inside.lanes, middle + half, start);
    half = select(inside.lanes, min(2 * half, 0.5F * (1 - start)), 0.5F * half);
    lanes &= (start < 1) & !result.doubtful;
    if (!any(lanes))
      break;
    for (unsigned int d = 0; d < 3; ++d)
      window[d] = path[d].zoom(start + half, half);
  }

  for (Spans &span : result.spans)
    span.lanes &= !result.doubtful;
  return result;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
