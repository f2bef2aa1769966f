// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PATCH_TRACER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PATCH_TRACER_INL_H
#undef RAYCAST_PATCH_TRACER_INL_H
#else
#define RAYCAST_PATCH_TRACER_INL_H
#endif

#include "trace/integrate/volumes-inl.h"
#include "trace/intersect/slabs-inl.h"
#include "trace/intersect/walls-inl.h"
#include "trace/kernel.h"
#include "trace/surface/surfaces-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Joins a way to find chords, which follows from the kind of the patch, to what its layers do with
/// them.
class PatchTracer final : public Kernel
{
public:
  explicit PatchTracer(const PatchJob &job)
      : Kernel(job.plan, n_lanes), job(job), user(job), finder(job), wall_finder(job),
        paths(job, counts.n_inexact_chords), volumes(job, canvas, user),
        surfaces(job, canvas, user, counts.layers.was_hit)
  {
  }

  void trace(const Rect &rect) override
  {
    is_interrupted = job.interrupts_volumes();
    is_plain = job.plan.grey && job.has_plain_volume() && !is_interrupted;
    if (job.patch->unfolded.unfolds())
      return trace_unfolded(outline_of_chords(job, rect));
    if (job.drawn_faces != 0)
      trace_drawn_faces({rect});
    if (!job.needs_chords())
      return;
    const RayOutline outline = outline_of_chords(job, rect);
    if (outline.rect.empty())
      return;
    SlabRays slabs;
    if (!job.map.affine || !slabs.set(job.map, job.rays, job.plan))
      trace_any_shape(outline);
    else if (is_plain && job.is_trilinear_box)
      trace_plain_box<Nets::trilinear>(outline, slabs);
    else if (is_plain && job.volumes[0].field.is_exact_along_chords)
      trace_plain_box<Nets::any>(outline, slabs);
    else
      trace_box(outline, slabs);
  }

private:
  HWY_NOINLINE void trace_drawn_faces(const RayOutline &outline)
  {
    finder.trace_faces(canvas, outline, job.drawn_faces,
                       [&](const Packet &packet, const DrawnFaceHits &hits) RAYCAST_INLINE_LAMBDA
                       { draw_on_face(packet, hits); });
  }

  HWY_NOINLINE void trace_unfolded(const RayOutline &outline)
  {
    const bool is_linear =
        is_plain && job.is_trilinear_box && job.patch->unfolded == CellKind::tetrahedron;
    wall_finder.trace(
        canvas, outline,
        [&](const Packet &packet, const DrawnFaceHits &hits) RAYCAST_INLINE_LAMBDA
        { draw_on_face(packet, hits); },
        [&](const Packet &packet, const Chords &chords) RAYCAST_INLINE_LAMBDA
        {
          if (is_linear && !meets_glyph(packet, chords))
            draw_linear(packet, chords);
          else
            draw_in_box(packet, chords);
        });
  }

  HWY_INLINE void draw_on_face(const Packet &packet, const DrawnFaceHits &hits)
  {
    count_once(packet, hits.lanes);
    surfaces.draw_on_face(packet, hits);
  }

  /// For a plain volume whose field is linear in the reference coordinates.
  HWY_INLINE void draw_linear(const Packet &packet, const Chords &chords)
  {
    count_once(packet, chords.lanes);
    const std::vector<float> &c = job.volumes[0].field.rest.net.c;
    const Floats3 slope = {c[1], c[2], c[4]};
    const Lines lines = Lines::between(chords.entry, chords.exit);
    volumes.add_plain(packet, chords,
                      Curve<1>{{c[0] + dot(slope, lines.start), dot(slope, lines.slope)}});
  }

  HWY_INLINE void draw_in_box(const Packet &packet, const Chords &chords)
  {
    if (!job.has_only_levels() ||
        any(chords.lanes & may_meet_levels(job, Lines::between(chords.entry, chords.exit), 0)))
      draw(packet, Chords(chords));
  }

  HWY_NOINLINE void trace_any_shape(const RayOutline &outline)
  {
    finder.trace_chords(canvas, outline,
                        [&](const Packet &packet, const Chords &chords) RAYCAST_INLINE_LAMBDA
                        { draw(packet, chords); });
  }

  HWY_NOINLINE void trace_box(const RayOutline &outline, const SlabRays &slabs)
  {
    trace_slabs(canvas, outline, job.rays, slabs, job.has_inner_surfaces() ? slabs.depth_error : 0,
                [&](const Packet &packet, const Chords &chords) RAYCAST_INLINE_LAMBDA
                { draw_in_box(packet, chords); });
  }

  /// The most common case: a curve is the field along any chord, and nothing needs checking.
  template <Nets nets>
  HWY_NOINLINE void trace_plain_box(const RayOutline &outline, const SlabRays &slabs)
  {
    const PatchPolynomial &field = job.volumes[0].field.rest_for_values();
    const bool is_whole = job.patch->outer_faces == ReferenceFace::all;
    trace_slabs(canvas, outline, job.rays, slabs, 0,
                [&](const Packet &packet, const Chords &chords) RAYCAST_INLINE_LAMBDA
                {
                  if (HWY_UNLIKELY(meets_glyph(packet, chords)))
                    return draw_up_to_glyphs(packet, Chords(chords));
                  if (is_whole)
                    counts.n_segments += count(chords.lanes);
                  else
                    count_once(packet, chords.lanes);
                  const Lines lines = Lines::between(chords.entry, chords.exit);
                  if constexpr (nets == Nets::trilinear)
                    volumes.add_plain(packet, chords,
                                      trilinear_along_lines(field.net.c.data(), lines));
                  else
                    volumes.add_plain(packet, chords,
                                      interpolate(values_of<nets, chord_degree + 1>(
                                          field, {chords.entry, lines(-inner_node), lines.start,
                                                  lines(inner_node), chords.exit})));
                });
  }

  HWY_INLINE bool meets_glyph(const Packet &packet, const Chords &chords) const
  {
    return job.plan.glyphs != nullptr &&
           any(chords.lanes & (packet.to_glyph(chords.base) < chords.far));
  }

  HWY_NOINLINE void draw_up_to_glyphs(const Packet &packet, const Chords &chords)
  {
    count_once(packet, chords.lanes);
    const bool was_interrupted = std::exchange(is_interrupted, true);
    draw_in_pieces(packet, chords);
    is_interrupted = was_interrupted;
  }

  /// Draw all layers on some chords.
  HWY_INLINE void draw(const Packet &packet, const Chords &chords)
  {
    if (HWY_UNLIKELY(meets_glyph(packet, chords)))
      return draw_up_to_glyphs(packet, chords);
    count_once(packet, chords.lanes);
    if (!is_plain)
      draw_in_pieces(packet, chords);
    else if (!job.map.affine && job.map.to_frame[0].is_trilinear() &&
             job.volumes[0].field.rest.is_trilinear())
      draw_plain<Nets::trilinear>(packet, chords);
    else
      draw_plain<Nets::any>(packet, chords);
  }

  template <Nets nets>
  HWY_NOINLINE void draw_plain(const Packet &packet, const Chords &chords)
  {
    if (ChordCurve curve; paths.follow_whole<nets>(chords, curve))
      volumes.add_plain(packet, chords, curve);
    else
      draw_in_pieces(packet, chords);
  }

  HWY_NOINLINE void draw_in_pieces(const Packet &packet, const Chords &whole)
  {
    paths.for_each_piece(whole, [&](const Chords &chords, const Path &path) RAYCAST_INLINE_LAMBDA
                         { draw_piece(packet, chords, path); });
  }

  HWY_INLINE void draw_piece(const Packet &packet, const Chords &chords, const Path &path)
  {
    if (!is_interrupted)
      return volumes.add(packet, chords, path);
    surfaces.draw_on_chords(packet, chords, path);
    if (!job.volumes.empty())
      add_volumes_between_hits(packet, chords, path);
  }

  HWY_NOINLINE void add_volumes_between_hits(const Packet &packet, const Chords &chords,
                                             const Path &path)
  {
    const ClippedRays &clipped = surfaces.clipped;
    const Floats end = min(chords.far, clipped.far);
    VolumeIntegrator::Part part{chords.lanes, 0, max(chords.near, clipped.near), {}, {}};
    while (true)
    {
      part.near = clipped.skip_gaps(part.far);
      part.lanes &= (part.near < end) & packet.sees(chords.base + part.near);
      if (!any(part.lanes))
        return;

      part.far = end;
      part.closed_near = part.closed_far = no_lanes();
      for (const ClippedRays::Gap &gap : clipped.gaps())
        part.far = select(gap.near > part.near, min(gap.near, part.far), part.far);
      for (const Floats stop : surfaces.stops)
      {
        const Mask ahead = (stop > part.near) & (stop < huge);
        part.far = select(ahead, min(stop, part.far), part.far);
        part.closed_near |= stop <= part.near;
        part.closed_far |= ahead;
      }
      VolumeIntegrator::Part left = part;
      if (!job.patch->field_clips.empty())
        left.lanes &= !surfaces.removed_by_fields(path, chords.x_at(0.5F * (part.near + part.far)));
      if (any(left.lanes))
        volumes.add(packet, chords, path, left);
    }
  }

  /// Count each ray once for each element, however often it meets the element's patches.
  HWY_INLINE void count_once(const Packet &packet, Mask lanes)
  {
    float *const visitors = &packet.block->visitor[packet.first_lane];
    const Floats last = load(visitors), now = int(job.element_number & 0xffffff);
    store(select(lanes, now, last), visitors);
    counts.n_segments += count(lanes & !(last == now));
  }

  const PatchJob &job;
  UserSampler user;
  ChordFinder finder;
  WallFinder wall_finder;
  PathFinder paths;
  VolumeIntegrator volumes;
  SurfaceFinder surfaces;

  bool is_interrupted = false;
  bool is_plain = false; ///< The patch has one unlit table, and nothing that interrupts it.
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
