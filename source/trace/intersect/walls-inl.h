// Compiled once for each of Highway's targets.
#if defined(RAYCAST_WALLS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_WALLS_INL_H
#undef RAYCAST_WALLS_INL_H
#else
#define RAYCAST_WALLS_INL_H
#endif

#include "trace/intersect/chord_finder-inl.h"
#include "trace/intersect/wall_rays.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Finds the chords of packets in an unfolded patch, and their hits on its drawn faces. The patch
/// is convex, so a chord runs from the last wall that a ray enters to the first that it leaves.
///
/// A ray is doubtful if it grazes a wall within the patch, or passes close to an edge of a patch
/// that has drawn faces.
class WallFinder
{
public:
  explicit WallFinder(const PatchJob &job) : job(job) {}

  /// A ray that misses the patch by less than the error of a depth gets a chord of no length, if
  /// the patch has inner surfaces.
  template <typename ConsumeHits, typename ConsumeChords>
  HWY_INLINE void trace(Canvas &canvas, const RayOutline &outline, ConsumeHits &&consume_hits,
                        ConsumeChords &&consume_chords)
  {
    walls.set(job);
    margin = job.has_inner_surfaces() ? walls.depth_error : 0;
    const bool needs_chords = job.needs_chords();
    for_each_packet(canvas, outline, job.rays,
                    [&](const Packet &packet) RAYCAST_INLINE_LAMBDA
                    {
                      Passages way = pass(packet);
                      if (job.drawn_faces != 0)
                        find_faces(packet, way);
                      if (HWY_UNLIKELY(any(way.doubtful)))
                        way = pass_exactly(packet, way);
                      Chords &chords = way.chords;
                      chords.lanes = (chords.near < chords.far + margin) &
                                     packet.sees(chords.base + chords.near);
                      if (walls.rays_differ && any(chords.lanes))
                        take_own_errors(packet, way);
                      if (!any(chords.lanes))
                        return;
                      place_ends(packet, way);
                      if (job.drawn_faces != 0)
                        for (unsigned int i = 0; i < 2 * ReferenceFace::count; ++i)
                          if (const DrawnFaceHits hits = hits_on(way, {i % ReferenceFace::count},
                                                                 i >= ReferenceFace::count);
                              any(hits.lanes))
                            consume_hits(packet, hits);
                      chords.far = max(chords.far, chords.near);
                      if (needs_chords)
                        consume_chords(packet, chords);
                    });
  }

private:
  struct Passages
  {
    Chords chords;
    Floats entry_face, exit_face;
    Mask doubtful;
  };

  /// How far the rays go before they leave the wall's side, or back since they entered it.
  struct Crossing
  {
    Floats height, climb, distance;

    HWY_INLINE Crossing(const WallRays::Side &side, const Packet &packet)
        : height(value_of(side.height, packet)), climb(value_of(side.climb, packet)),
          distance(-height / max(abs(climb), 1 / huge))
    {
    }
  };

  HWY_INLINE Passages pass(const Packet &packet) const
  {
    Floats before = huge, behind = huge;
    Mask doubtful = walls.needs_double ? !no_lanes() : no_lanes();
    for (const WallRays::Side &side : walls.sides())
    {
      const Crossing at(side, packet);
      const Mask enters = at.climb < 0;
      before = select(enters, min(before, at.distance), before);
      behind = select(enters, behind, min(behind, at.distance));
      if (HWY_UNLIKELY(side.least_climb > 0))
        doubtful |= (abs(at.climb) < side.least_climb) &
                    (abs(at.height) <= abs(at.climb) * job.rays.reach + side.error);
    }
    return {{no_lanes(),
             job.rays.base,
             -before,
             behind,
             walls.slack,
             walls.slack,
             {0, 0, 0},
             {0, 0, 0}},
            0,
            0,
            doubtful};
  }

  /// Replace the errors of the worst ray by those of each.
  HWY_NOINLINE void take_own_errors(const Packet &packet, Passages &way) const
  {
    Chords &chords = way.chords;
    Floats latest_near = chords.near, earliest_far = chords.far;
    for (const WallRays::Side &side : walls.sides())
    {
      const Crossing at(side, packet);
      const Mask enters = at.climb < 0;
      const Floats least = at.distance - side.error / max(abs(at.climb), 1 / huge);
      latest_near = select(enters, max(latest_near, -least), latest_near);
      earliest_far = select(enters, earliest_far, min(earliest_far, least));
    }
    const Floats near_error = select(way.doubtful, 0, latest_near - chords.near),
                 far_error = select(way.doubtful, 0, chords.far - earliest_far);
    chords.near_slack = select(way.doubtful, job.exact_slack(), slack_of(job.rays, near_error));
    chords.far_slack = select(way.doubtful, job.exact_slack(), slack_of(job.rays, far_error));
    chords.lanes &= chords.near < chords.far + min(chords.near_slack + chords.far_slack, margin);
  }

  HWY_INLINE void find_faces(const Packet &packet, Passages &way) const
  {
    const Chords &chords = way.chords;
    const float error = 2 * walls.depth_error;
    Floats n_walls = 0;
    for (const WallRays::Side &side : walls.sides())
    {
      const Crossing at(side, packet);
      const Floats depth = select(at.climb < 0, -at.distance, at.distance);
      const Mask is_entry = abs(depth - chords.near) <= error,
                 is_exit = abs(depth - chords.far) <= error;
      way.entry_face = select(is_entry, int(side.wall.face), way.entry_face);
      way.exit_face = select(is_exit, int(side.wall.face), way.exit_face);
      n_walls += select(is_entry, 1, 0) + select(is_exit, 1, 0);
    }
    way.doubtful |= (n_walls > 2) & (chords.near < chords.far + error);
  }

  HWY_NOINLINE Passages pass_exactly(const Packet &packet, Passages way) const
  {
    Chords &chords = way.chords;
    PerLane<float> base = spill(chords.base), near = spill(chords.near), far = spill(chords.far);
    PerLane<float> entry_face = spill(way.entry_face), exit_face = spill(way.exit_face);
    LaneVectors entry{}, exit{};
    for_each_bit(to_bits(way.doubtful),
                 [&](unsigned int lane)
                 {
                   const WallRays::Passage passage =
                       walls.exact_passage(packet.ray(lane, job.plan), job.map);
                   const bool is_near = passage.depths.lower < passage.depths.upper + margin;
                   base[lane] = is_near ? float(passage.depths.lower) : job.rays.base;
                   near[lane] = is_near ? float(passage.depths.lower - base[lane]) : huge;
                   far[lane] = is_near ? float(passage.depths.upper - base[lane]) : -huge;
                   entry_face[lane] = float(passage.entry_face);
                   exit_face[lane] = float(passage.exit_face);
                   entry.set(lane, passage.entry);
                   exit.set(lane, passage.exit);
                 });
    return {{chords.lanes, load(base), load(near), load(far), chords.near_slack, chords.far_slack,
             load(entry), load(exit)},
            load(entry_face),
            load(exit_face),
            way.doubtful};
  }

  /// Sets the reference coordinates of the rays that are not doubtful.
  HWY_INLINE void place_ends(const Packet &packet, Passages &way) const
  {
    Chords &chords = way.chords;
    const Lines rays = rays_in_frame(walls.slabs, packet);
    chords.entry = select(way.doubtful, chords.entry, rays(chords.near));
    chords.exit = select(way.doubtful, chords.exit, rays(chords.far));
  }

  HWY_INLINE DrawnFaceHits hits_on(const Passages &way, ReferenceFace face, bool leaves) const
  {
    const Chords &chords = way.chords;
    const Mask lanes = (job.drawn_faces >> face.index & 1) != 0
                           ? chords.lanes & (chords.near < chords.far) &
                                 ((leaves ? way.exit_face : way.entry_face) == int(face.index))
                           : no_lanes();
    return {lanes,
            chords.base,
            leaves ? chords.far : chords.near,
            leaves ? chords.far_slack : chords.near_slack,
            leaves ? chords.exit : chords.entry,
            face,
            leaves};
  }

  const PatchJob &job;
  WallRays walls;
  float margin = 0;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
