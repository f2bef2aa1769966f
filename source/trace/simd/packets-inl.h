// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PACKETS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PACKETS_INL_H
#undef RAYCAST_PACKETS_INL_H
#else
#define RAYCAST_PACKETS_INL_H
#endif

#include "trace/simd/curved-inl.h"
#include "trace/simd/lean-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
inline void trace_exactly(Workbench &bench, const Packet &packet, Mask lanes)
{
  bench.exact.intersect(packet, to_bits(lanes));
  unsigned int found = bench.exact.next_chords();
  count_segments(bench.job, packet, from_bits(found));
  for (; found != 0; found = bench.exact.next_chords())
    shade(bench, packet, from_bits(found));
}

/// The parts of spans between the camera's planes, as depths behind the frame's base with their
/// slack. The spans' parameter s stands for the depth middle + half s.
HWY_INLINE Spans to_depths(const PatchJob &job, const Spans &spans, Floats middle, Floats half,
                           Floats scale)
{
  const RayFrame &frame = job.frame;
  const Floats near = max(middle + half * spans.from, frame.near),
               far = min(middle + half * spans.to, frame.far);
  const Floats least = frame.least_slack + 3e-7F * scale, most = job.most_slack() * scale;
  return {spans.lanes & (near < far), near, far,
          min(slack_per_error * half * spans.from_error, most) + least,
          min(slack_per_error * half * spans.to_error, most) + least};
}

/// Make chords between depths, on a path that is already in the job.
HWY_INLINE void set_chords(PatchJob &job, const Spans &depths, Floats middle, Floats half)
{
  Chords &chords = job.chords;
  store(job.frame.base.high, chords.base);
  store(job.frame.base.low + depths.from, chords.near);
  store(job.frame.base.low + depths.to, chords.far);
  store(depths.from_error, chords.near_slack);
  store(depths.to_error, chords.far_slack);

  const Floats per_depth = 1 / half;
  store((0.5F * (depths.from + depths.to) - middle) * per_depth, chords.path_middle);
  store(0.5F * (depths.to - depths.from) * per_depth, chords.path_half);
}

template <unsigned int degree>
HWY_INLINE void set_path(Chords &chords, const Path<degree> &path)
{
  chords.degree = degree;
  for (unsigned int d = 0; d < 3; ++d)
    for (unsigned int j = 0; j <= degree; ++j)
      store(path[d].c[j], chords.path[d][j]);
}

/// Shade the job's chords, except those that end at an edge of a drawn face. Returns these.
HWY_INLINE Mask shade_clear_of_edges(Workbench &bench, const Packet &packet, Mask lanes,
                                     Floats scale)
{
  const Mask at_edge =
      bench.job.surface_faces != 0 ? lanes & label_faces(bench.job, scale) : no_lanes();
  count_segments(bench.job, packet, lanes & !at_edge);
  if (any(lanes & !at_edge))
    shade(bench, packet, lanes & !at_edge);
  return at_edge;
}

inline void trace_affine(Workbench &bench, PatchFits &fits)
{
  PatchJob &job = bench.job;
  for (PacketWalk walk(job); walk.next();)
  {
    const Packet packet = walk.packet();
    const Slabs slabs = walk.slabs<true>();
    const Floats scale = slabs.scale();
    Mask doubtful;
    const Spans spans = affine_spans(job, slabs, can_see(job, packet, -job.frame.reach), doubtful);
    Spans depths = to_depths(job, spans, 0, 1, scale);
    depths.lanes &= can_see(job, packet, depths.from);
    if (any(depths.lanes) && fits.field.degree > 0)
    {
      const Rails rails(slabs.rays, walk.fastest_axis());
      doubtful |= depths.lanes & rails.too_steep();
      depths.lanes &= !rails.too_steep();
      shade_fit(job, packet, fits, rails, depths);
    }
    else if (any(depths.lanes))
    {
      const auto &[start, slope] = slabs.rays;
      set_path<1>(job.chords,
                  {{{{start[0], slope[0]}}, {{start[1], slope[1]}}, {{start[2], slope[2]}}}});
      set_chords(job, depths, 0, 1);
      doubtful |= shade_clear_of_edges(bench, packet, depths.lanes, scale);
    }
    if (any(doubtful))
      trace_exactly(bench, packet, doubtful);
  }
}

template <unsigned int degree>
void trace_fitted(Workbench &bench, PatchFits &fits)
{
  PatchJob &job = bench.job;
  for (PacketWalk walk(job); walk.next();)
  {
    const Packet packet = walk.packet();
    const Slabs slabs = walk.slabs<true>();
    const Mask lanes = (max(slabs.entry, job.frame.near) < min(slabs.exit, job.frame.far)) &
                       can_see(job, packet, slabs.entry);
    if (!any(lanes))
      continue;

    const Rails rails(slabs.rays, walk.fastest_axis());
    const std::array<BoxTerms, 3> &inverse =
        fits.turned_inverse.of(job.inverse.c, degree, rails.axis);
    Path<degree> path;
#pragma GCC unroll 3
    for (unsigned int d = 0; d < 3; ++d)
      path[d] = rails.restrict<degree>(inverse[d], slabs.entry, slabs.exit);

    const Floats half = 0.5F * (slabs.exit - slabs.entry), scale = slabs.scale();
    auto [spans, doubtful] =
        curved_spans<degree>(job, path, scale / half, lanes & !rails.too_steep());
    doubtful |= lanes & rails.too_steep();

    // A ray goes the exact way as a whole or not at all, and a second span may yet end at an edge.
    if (job.surface_faces != 0)
    {
      doubtful |= spans[1].lanes;
      spans[0].lanes &= !doubtful;
      spans[1].lanes = no_lanes();
    }
    for (const Spans &span : spans)
    {
      if (!any(span.lanes))
        break;
      const Spans depths = to_depths(job, span, slabs.entry + half, half, scale);
      if (fits.field.degree > 0)
      {
        shade_fit(job, packet, fits, rails, depths);
        continue;
      }
      set_path<degree>(job.chords, path);
      set_chords(job, depths, slabs.entry + half, half);
      doubtful |= shade_clear_of_edges(bench, packet, depths.lanes, scale);
    }
    if (any(doubtful))
      trace_exactly(bench, packet, doubtful);
  }
}

inline void trace_patch(Workbench &bench)
{
  using Method = PatchJob::Method;
  PatchJob &job = bench.job;
  if (job.method == Method::exact)
  {
    for (PacketWalk walk(job); walk.next();)
    {
      const Packet packet = walk.packet();
      trace_exactly(bench, packet, load(&packet.block->shadow[packet.first_lane]) > -huge);
    }
    return;
  }

  PatchFits fits;
  if (job.plan.grey && is_plain(job) && !job.has_events())
  {
    const VolumeJob &volume = job.volumes[0];
    const bool lean = job.method == Method::affine &&
                      job.frame.worst_error <= job.precision * job.frame.shortest_scale;
    if (lean && volume.field.monomials.c.size() == 8)
      return volume.n_steps == 1 && volume.n_pieces == 1 ? trace_lean(job, OneStep(volume))
                                                         : trace_lean(job, Trilinear{job});

    constexpr std::int64_t rays_worth_a_fit = 32;
    if (job.footprint.area() >= rays_worth_a_fit)
      fit_field(job, volume, fits.field);
    if (lean && fits.field.degree > 0 && job.frame.fastest_axis)
      return trace_lean(job, Fitted{job, fits});
  }

  static constexpr std::array by_degree = {&trace_affine,    &trace_fitted<2>,
                                           &trace_fitted<3>, &trace_fitted<4>,
                                           &trace_fitted<5>, &trace_fitted<max_path_degree>};
  by_degree[job.method == Method::affine ? 0 : job.inverse.degree - 1](bench, fits);
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
