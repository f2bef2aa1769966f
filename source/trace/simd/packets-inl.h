// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PACKETS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PACKETS_INL_H
#undef RAYCAST_PACKETS_INL_H
#else
#define RAYCAST_PACKETS_INL_H
#endif

#include "trace/simd/curved-inl.h"
#include "trace/simd/shade-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The packets that cover a job's rays.
class PacketWalk
{
public:
  HWY_INLINE explicit PacketWalk(const PatchJob &job)
      : job(job), first_x(job.rays.x0 & -width), x(first_x - width), y(job.rays.y0 & -height)
  {
  }

  HWY_INLINE bool next()
  {
    x += width;
    if (x >= job.rays.x1)
    {
      x = first_x;
      y += height;
    }
    return y < job.rays.y1;
  }

  HWY_INLINE Packet packet() const
  {
    return {&job.canvas.block(x, y), n_lanes == max_lanes ? 0 : RayBlock::lane(x, y), x & ~3,
            y & ~3};
  }

  template <bool may_be_parallel>
  HWY_INLINE Slabs slabs() const
  {
    return Slabs::of<may_be_parallel>(job.frame,
                                      load(RayBlock::columns.data()) + (x - job.frame.column),
                                      load(RayBlock::rows.data()) + (y - job.frame.row));
  }

private:
  static constexpr int width = n_lanes >= 8 ? 4 : n_lanes >= 2 ? 2 : 1, height = n_lanes / width;

  const PatchJob &job;
  int first_x, x, y;
};

/// The rays that can still see what lies @p t behind the frame's base depth.
HWY_INLINE Mask can_see(const PatchJob &job, const Packet &packet, Floats t)
{
  return job.frame.base.high + t <= load(&packet.block->shadow[packet.first_lane]);
}

inline void trace_exactly(Workbench &bench, const Packet &packet, Mask lanes)
{
  bench.exact.intersect(packet, to_bits(lanes));
  while (const unsigned int found = bench.exact.next_chords())
    shade(bench, packet, from_bits(found));
}

/// Make chords from spans of a path that is already in the job. The path's parameter s stands for
/// the depth middle + half s. Returns their lanes.
HWY_INLINE Mask set_chords(PatchJob &job, const Spans &spans, Floats middle, Floats half,
                           Floats scale)
{
  const RayFrame &frame = job.frame;
  const Floats near = max(middle + half * spans.from, frame.near),
               far = min(middle + half * spans.to, frame.far);
  const Floats least = frame.least_slack + 3e-7F * scale;
  Chords &chords = job.chords;
  store(frame.base.high, chords.base);
  store(frame.base.low + near, chords.near);
  store(frame.base.low + far, chords.far);
  store(slack_per_error * half * spans.from_error + least, chords.near_slack);
  store(slack_per_error * half * spans.to_error + least, chords.far_slack);

  const Floats per_depth = 1 / half;
  store((0.5F * (near + far) - middle) * per_depth, chords.path_middle);
  store(0.5F * (far - near) * per_depth, chords.path_half);
  return spans.lanes & (near < far);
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
  if (any(lanes & !at_edge))
    shade(bench, packet, lanes & !at_edge);
  return at_edge;
}

inline void trace_affine(Workbench &bench)
{
  PatchJob &job = bench.job;
  for (PacketWalk walk(job); walk.next();)
  {
    const Packet packet = walk.packet();
    const Slabs slabs = walk.slabs<true>();
    const Floats scale = slabs.scale();
    Mask doubtful;
    const Spans spans = affine_spans(job, slabs, can_see(job, packet, -job.frame.reach), doubtful);
    if (any(spans.lanes))
    {
      const auto &[start, slope] = slabs.rays;
      set_path<1>(job.chords,
                  {{{{start[0], slope[0]}}, {{start[1], slope[1]}}, {{start[2], slope[2]}}}});
      const Mask lanes = set_chords(job, spans, 0, 1, scale) & can_see(job, packet, spans.from);
      doubtful |= shade_clear_of_edges(bench, packet, lanes, scale);
    }
    if (any(doubtful))
      trace_exactly(bench, packet, doubtful);
  }
}

template <unsigned int degree>
void trace_fitted(Workbench &bench)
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

    const Lines lines = slabs.between(slabs.entry, slabs.exit);
    Path<degree> path;
    for (unsigned int d = 0; d < 3; ++d)
      path[d] = along_lines<degree>(job.inverse.c[d].data(), lines);

    const Floats half = 0.5F * (slabs.exit - slabs.entry), scale = slabs.scale();
    auto [spans, doubtful] = curved_spans<degree>(job, path, scale / half, lanes);

    // A ray goes the exact way as a whole or not at all, and a second span may yet end at an edge.
    if (job.surface_faces != 0)
    {
      doubtful |= spans[1].lanes;
      spans[0].lanes &= !doubtful;
      spans[1].lanes = no_lanes();
    }
    set_path<degree>(job.chords, path);
    for (const Spans &span : spans)
      if (any(span.lanes))
        doubtful |= shade_clear_of_edges(
            bench, packet, set_chords(job, span, slabs.entry + half, half, scale), scale);
    if (any(doubtful))
      trace_exactly(bench, packet, doubtful);
  }
}

/// The most common case, all in registers: a trilinear field in a plain volume on an affine patch,
/// with no surface or clip in it and no ray that grazes a face.
template <bool direct>
void trace_lean(PatchJob &job)
{
  const RayFrame &frame = job.frame;
  const VolumeJob &volume = job.volumes[0];
  const Piece piece = Piece::first_of(volume);
  std::array<float, 8> c{};
  std::copy_n(volume.field.monomials.c.begin(), 8, c.begin());
  if constexpr (direct)
    c[0] -= volume.edges[0];
  const float slack = slack_per_error * frame.worst_error + frame.least_slack;

  for (PacketWalk walk(job); walk.next();)
  {
    const Packet packet = walk.packet();
    const Slabs slabs = walk.slabs<false>();
    const Floats near = max(slabs.entry, frame.near), far = min(slabs.exit, frame.far);
    const Mask lanes = (near < far) & can_see(job, packet, near);
    if (!any(lanes))
      continue;

    const Floats size = far - near, length = size * load(&packet.block->stretch[packet.first_lane]);
    GreySegments segments;
    if constexpr (direct)
      segments = gauss_step(
          piece,
          evaluate_monomials<2>({}, c.data(), slabs.rays(near + (0.5 - gauss_offset) * size)),
          evaluate_monomials<2>({}, c.data(), slabs.rays(near + (0.5 + gauss_offset) * size)),
          length);
    else
      segments = march_table(volume, job.plan.budget,
                             trilinear_along_lines(c.data(), slabs.between(near, far)), -1, 1,
                             0.5F * length, lanes);

    count_segments(job, packet, lanes);
    deposit(job, packet, {frame.base.high, frame.base.low + near, frame.base.low + far, slack},
            segments, lanes);
  }
}

inline bool is_lean(const PatchJob &job)
{
  return job.plan.grey && is_plain(job) && !job.has_events() &&
         job.volumes[0].field.monomials.c.size() == 8 &&
         job.frame.worst_error <= job.precision * job.frame.shortest_scale;
}

inline void trace_patch(Workbench &bench)
{
  PatchJob &job = bench.job;
  if (job.method == PatchJob::Method::exact)
    for (PacketWalk walk(job); walk.next();)
      trace_exactly(bench, walk.packet(),
                    load(&walk.packet().block->shadow[walk.packet().first_lane]) > -huge);
  else if (job.method == PatchJob::Method::fitted)
  {
    static constexpr std::array by_degree = {&trace_fitted<2>, &trace_fitted<3>, &trace_fitted<4>,
                                             &trace_fitted<5>, &trace_fitted<max_path_degree>};
    by_degree[job.inverse.degree - 2](bench);
  }
  else if (!is_lean(job))
    trace_affine(bench);
  else if (is_direct(job))
    trace_lean<true>(job);
  else
    trace_lean<false>(job);
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
