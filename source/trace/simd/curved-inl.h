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

/// Where a rising or falling curve equals @p level, and the error of that place. A place beyond
/// [-1, 1] is only extrapolated.
template <unsigned int degree>
HWY_INLINE std::array<Floats, 2> find_crossing(const Curve<degree> &curve, Floats inverse_slope,
                                               Floats level, Floats error, Mask lanes)
{
  Floats x = curve.guess_root(level, inverse_slope);
  for (unsigned int iteration = 0;; ++iteration)
  {
    const auto [value, slope] = curve.template taylor<2>(x);
    const Floats inverse = 1 / slope, target = x + (level - value) * inverse,
                 next = clamp(target, -1, 1);

    // Newton's method leaves less than the square of its step, since the curve bends little.
    if (iteration == 8 || !any(lanes & ((next - x) * (next - x) > 0.25F * error)))
      return {target, error * abs(inverse)};
    x = next;
  }
}

/// The crossings of monotone coordinates. Most packets meet only two or three of the six faces.
template <unsigned int degree>
HWY_INLINE Crossings find_crossings(const Path<degree> &path, const std::array<Mask, 3> &monotone,
                                    const Floats3 &error)
{
  // All tests come first, so that the processor knows early which way the branches go.
  std::array<Mask, 3> enters, leaves;
  Floats3 exit_level, inverse_slope;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const auto &c = path[d].c;
    Floats even = c[0], odd = c[1];
    for (unsigned int j = 2; j <= degree; ++j)
      (j % 2 == 0 ? even : odd) += c[j];
    exit_level[d] = copy_sign(1, c[1]);
    inverse_slope[d] = 1 / c[1];
    const Floats room = 1 - error[d] - abs(odd), lean = exit_level[d] * even;
    enters[d] = monotone[d] & (-lean > room);
    leaves[d] = monotone[d] & (lean > room);
  }

  Crossings result{{-huge, -huge, -huge}, {huge, huge, huge}, {0, 0, 0}, {0, 0, 0}};
#pragma GCC unroll 3
  for (unsigned int d = 0; d < 3; ++d)
  {
    if (any(enters[d]))
    {
      const auto [x, x_error] =
          find_crossing(path[d], inverse_slope[d], -exit_level[d], error[d], enters[d]);
      result.entry[d] = select(enters[d], x, -huge);
      result.entry_error[d] = select(enters[d], x_error, 0);
    }
    if (any(leaves[d]))
    {
      const auto [x, x_error] =
          find_crossing(path[d], inverse_slope[d], exit_level[d], error[d], leaves[d]);
      result.exit[d] = select(leaves[d], x, huge);
      result.exit_error[d] = select(leaves[d], x_error, 0);
    }
  }
  return result;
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
  Mask outside = no_lanes(), undecided = no_lanes(), hopeless = no_lanes();
  std::array<Mask, 3> monotone;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const auto &c = path[d].c;
    const Floats slope = abs(c[1]);
    Floats bending = 0, spread = slope + error[d];
    for (unsigned int j = 2; j <= degree; ++j)
    {
      spread += abs(c[j]);
      bending += int(2 * j) * abs(c[j]);
    }

    monotone[d] = lanes & (slope > max(bending, error[d] * least_slope_per_error));
    const Mask unclear = !(monotone[d] | (abs(c[0]) + spread < 1));
    outside |= abs(c[0]) - spread > 1;
    undecided |= unclear;
    hopeless |= unclear & (spread < 5 * error[d]);
  }

  Spans inside =
      find_crossings<degree>(path, monotone, error).overlap(lanes & (outside | !undecided));
  inside.to = select(outside, -huge, inside.to);
  inside.from = select(outside, huge, inside.from);
  return {inside, hopeless};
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
