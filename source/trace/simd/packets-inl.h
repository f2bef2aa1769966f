// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PACKETS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PACKETS_INL_H
#undef RAYCAST_PACKETS_INL_H
#else
#define RAYCAST_PACKETS_INL_H
#endif

#include "trace/simd/curved-inl.h"
#include "trace/simd/fit-inl.h"
#include "trace/simd/rails-inl.h"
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

  /// The box coordinate that changes fastest along the packet's first ray.
  HWY_INLINE unsigned int fastest_axis() const
  {
    const RayFrame &frame = job.frame;
    return frame.fastest_axis
               ? *frame.fastest_axis
               : frame.fastest_axis_at(float(x - frame.column), float(y - frame.row));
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
  for (bool first = true; const unsigned int found = bench.exact.next_chords(); first = false)
  {
    if (first)
      count_segments(bench.job, packet, from_bits(found));
    shade(bench, packet, from_bits(found));
  }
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

/// What a patch keeps for all its packets.
struct PatchFits
{
  FieldFit field;
  TurnedTerms<1> turned_field;
  TurnedTerms<3> turned_inverse;
};

/// Shade a plain volume whose field has a fit, without the detour through the job's chords.
template <unsigned int degree>
HWY_INLINE void shade_fit(PatchJob &job, const Packet &packet, PatchFits &fits, const Rails &rails,
                          const Spans &depths)
{
  const Curve<degree> field = rails.restrict<degree>(
      fits.turned_field.of(fits.field.terms, degree, rails.axis)[0], depths.from, depths.to);
  const Floats stretch =
      0.5F * (depths.to - depths.from) * load(&packet.block->stretch[packet.first_lane]);
  const SplitDepth &base = job.frame.base;
  count_segments(job, packet, depths.lanes);
  deposit(job, packet, {base.high, base.low + depths.from, base.low + depths.to, depths.from_error},
          integrate_table(job.volumes[0], job.plan.budget, field, -1, 1, stretch, depths.lanes),
          depths.lanes);
}

HWY_NOINLINE inline void shade_fit(PatchJob &job, const Packet &packet, PatchFits &fits,
                                   const Rails &rails, const Spans &depths)
{
  if (fits.field.degree == 3)
    shade_fit<3>(job, packet, fits, rails, depths);
  else if (fits.field.degree == 4)
    shade_fit<4>(job, packet, fits, rails, depths);
  else
    shade_fit<FieldFit::most_degree>(job, packet, fits, rails, depths);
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
      const Rails rails(slabs, walk.fastest_axis());
      doubtful |= depths.lanes & rails.too_steep;
      depths.lanes &= !rails.too_steep;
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

    const Rails rails(slabs, walk.fastest_axis());
    const std::array<BoxTerms, 3> &inverse =
        fits.turned_inverse.of(job.inverse.c, degree, rails.axis);
    Path<degree> path;
    for (unsigned int d = 0; d < 3; ++d)
      path[d] = rails.restrict<degree>(inverse[d], slabs.entry, slabs.exit);

    const Floats half = 0.5F * (slabs.exit - slabs.entry), scale = slabs.scale();
    auto [spans, doubtful] =
        curved_spans<degree>(job, path, scale / half, lanes & !rails.too_steep);
    doubtful |= lanes & rails.too_steep;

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
  const float slack =
      std::min(slack_per_error * frame.worst_error, job.most_slack() * frame.shortest_scale) +
      frame.least_slack;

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
    {
      const Floats near_value =
          evaluate_monomials<2>({}, c.data(), slabs.rays(near + (0.5 - gauss_offset) * size));
      const Floats far_value =
          evaluate_monomials<2>({}, c.data(), slabs.rays(near + (0.5 + gauss_offset) * size));
      segments =
          PieceIntegrals::of_step<false>(piece, near_value, far_value, length).segments(piece);
    }
    else
      segments = integrate_table(volume, job.plan.budget,
                                 trilinear_along_lines(c.data(), slabs.between(near, far)), -1, 1,
                                 0.5F * length, lanes);

    count_segments(job, packet, lanes);
    deposit(job, packet, {frame.base.high, frame.base.low + near, frame.base.low + far, slack},
            segments, lanes);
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
    if (job.method == Method::affine && volume.field.monomials.c.size() == 8 &&
        job.frame.worst_error <= job.precision * job.frame.shortest_scale)
      return volume.n_steps == 1 && volume.n_pieces == 1 ? trace_lean<true>(job)
                                                         : trace_lean<false>(job);

    constexpr std::int64_t rays_worth_a_fit = 32;
    if (job.footprint.area() >= rays_worth_a_fit)
      fit_field(job, volume, fits.field);
  }

  static constexpr std::array by_degree = {&trace_affine,    &trace_fitted<2>,
                                           &trace_fitted<3>, &trace_fitted<4>,
                                           &trace_fitted<5>, &trace_fitted<max_path_degree>};
  by_degree[job.method == Method::affine ? 0 : job.inverse.degree - 1](bench, fits);
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
