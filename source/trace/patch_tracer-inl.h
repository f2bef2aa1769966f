// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PATCH_TRACER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PATCH_TRACER_INL_H
#undef RAYCAST_PATCH_TRACER_INL_H
#else
#define RAYCAST_PATCH_TRACER_INL_H
#endif

#include "trace/integrate/volumes-inl.h"
#include "trace/intersect/slabs-inl.h"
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
      : Kernel(job.plan, n_lanes), job(job), user(job), finder(job), paths(job),
        volumes(job, canvas, user), surfaces(job, canvas, user)
  {
  }

  void trace(const Rect &rect) override
  {
    if (job.drawn_faces != 0)
      trace_drawn_faces(rect);
    if (!job.needs_chords())
      return;

    paths.prepare();
    is_plain = job.plan.grey && job.has_plain_volume() && !job.interrupts_volumes();
    SlabRays slabs;
    if (!job.map.affine || !slabs.set(job.map, job.rays, job.plan))
      trace_any_shape(rect);
    else if (is_plain && is_cube_of(job.volumes[0].field.rest.net, 2))
      trace_trilinear_box(rect, slabs);
    else
      trace_box(rect, slabs);
  }

private:
  HWY_NOINLINE void trace_drawn_faces(const Rect &rect)
  {
    finder.trace_faces(canvas, rect, job.drawn_faces,
                       [&](const Packet &packet, const DrawnFaceHits &hits) RAYCAST_INLINE_LAMBDA
                       {
                         count_once(packet, hits.lanes);
                         surfaces.draw_on_face(packet, hits);
                       });
  }

  HWY_NOINLINE void trace_any_shape(const Rect &rect)
  {
    finder.trace_chords(canvas, rect,
                        [&](const Packet &packet, const Chords &chords) RAYCAST_INLINE_LAMBDA
                        { draw(packet, chords); });
  }

  HWY_NOINLINE void trace_box(const Rect &rect, const SlabRays &slabs)
  {
    trace_slabs(canvas, rect, job.rays, slabs, job.has_inner_surfaces() ? slabs.depth_error : 0,
                [&](const Packet &packet, const Chords &chords) RAYCAST_INLINE_LAMBDA
                { draw(packet, chords); });
  }

  /// The most common case, in a loop without calls.
  HWY_NOINLINE void trace_trilinear_box(const Rect &rect, const SlabRays &slabs)
  {
    const float *const field = job.volumes[0].field.rest.net.c.data();
    const bool is_whole = job.patch->outer_faces == ReferenceFace::all;
    trace_slabs(canvas, rect, job.rays, slabs, 0,
                [&](const Packet &packet, const Chords &chords) RAYCAST_INLINE_LAMBDA
                {
                  if (is_whole)
                    n_segments += count(chords.lanes);
                  else
                    count_once(packet, chords.lanes);
                  const Lines line{0.5F * (chords.entry + chords.exit),
                                   0.5F * (chords.exit - chords.entry)};
                  volumes.add_plain(packet, chords, trilinear_along_lines(field, line));
                });
  }

  /// Draw all layers on some chords.
  HWY_NOINLINE void draw(const Packet &packet, const Chords &whole)
  {
    count_once(packet, whole.lanes);
    paths.for_each_piece(whole,
                         [&](const Chords &chords, const Path &path) RAYCAST_INLINE_LAMBDA
                         {
                           if (is_plain)
                             return volumes.add_plain(packet, chords,
                                                      path.follow(job.map, job.volumes[0].field));
                           surfaces.draw_on_chords(packet, chords, path);
                           if (!job.volumes.empty())
                             add_volumes_between_hits(packet, chords, path);
                         });
  }

  HWY_NOINLINE void add_volumes_between_hits(const Packet &packet, const Chords &chords,
                                             const Path &path)
  {
    volumes.follow(path);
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
      volumes.add(packet, chords, path, part);
    }
  }

  /// Count each ray once for each element, however often it meets the element's patches.
  HWY_INLINE void count_once(const Packet &packet, Mask lanes)
  {
    std::int32_t *const visitors = &packet.block->visitor[packet.first_lane];
    const Ints last = hn::LoadU(IntTag(), visitors);
    const Ints now = hn::Set(IntTag(), std::int32_t(job.element_number & 0x7fffffff));
    hn::StoreU(hn::IfThenElse(hn::RebindMask(IntTag(), lanes.m), now, last), IntTag(), visitors);
    n_segments += count(lanes & !Mask{hn::RebindMask(FloatTag(), hn::Eq(last, now))});
  }

  const PatchJob &job;
  UserSampler user;
  ChordFinder finder;
  PathFinder paths;
  VolumeIntegrator volumes;
  SurfaceFinder surfaces;

  bool is_plain = false; ///< The patch has one unlit table, and nothing that interrupts it.
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
