// Compiled once for each of Highway's targets.
#if defined(RAYCAST_CHORD_FINDER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_CHORD_FINDER_INL_H
#undef RAYCAST_CHORD_FINDER_INL_H
#else
#define RAYCAST_CHORD_FINDER_INL_H
#endif

#include "base/bits.h"
#include "trace/intersect/exact_chords.h"
#include "trace/intersect/faces-inl.h"
#include "trace/intersect/level_filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Hits on one face at the depths `base` + `depth`.
struct DrawnFaceHits
{
  Mask lanes;
  Floats base, depth, slack;
  Floats3 reference;
  ReferenceFace face;
  bool leaves; ///< Whether the rays leave the patch there.
};

/// Finds the hits or the chords of packets in a patch of any shape, from its faces. It passes on
/// those that single precision finds, and then those of each doubtful ray by itself.
class ChordFinder
{
public:
  explicit ChordFinder(const PatchJob &job) : job(job) {}

  /// Calls @p consume with packets and their DrawnFaceHits on the faces in a bit mask.
  template <typename Consume>
  HWY_INLINE void trace_faces(Canvas &canvas, const RayOutline &outline, unsigned int mask,
                              Consume &&consume)
  {
    trace(
        canvas, outline, mask,
        [](const Packet &, Mask lanes) RAYCAST_INLINE_LAMBDA { return lanes; },
        [&](const Packet &packet, Mask doubtful) RAYCAST_INLINE_LAMBDA
        {
          for (const bool leaves : {false, true})
            for (const FaceHits &hits : (leaves ? faces.exits() : faces.entries()).all())
              consume(packet, DrawnFaceHits{hits.lanes() & !doubtful, job.rays.base, hits.depth,
                                            slack_of(job.rays, hits.depth_error), hits.reference,
                                            hits.face, leaves});
          for (unsigned int lanes = to_bits(doubtful); lanes != 0; lanes &= lanes - 1)
            for (const FaceHit &hit :
                 exact.find_hits(job.patch->shape, mask, packet.ray(lowest_bit(lanes), job.plan),
                                 job.exact_margin()))
              consume(packet, in_lane(hit, lowest_bit(lanes)));
        });
  }

  /// Calls @p consume with packets and their Chords. Those of a ray come from front to back.
  template <typename Consume>
  HWY_INLINE void trace_chords(Canvas &canvas, const RayOutline &outline, Consume &&consume)
  {
    trace(canvas, outline, ReferenceFace::all, LevelFilter(job),
          [&](const Packet &packet, Mask doubtful) RAYCAST_INLINE_LAMBDA
          {
            const FaceIntersector::HitList &entries = faces.entries(), &exits = faces.exits();
            doubtful |= (entries.once ^ exits.once) | (entries.twice ^ exits.twice);

            // Only a patch that is not convex has several chords on a ray.
            Floats last_entry = -huge, last_exit = -huge;
            for (Mask lanes = entries.once & !doubtful; any(lanes); lanes &= entries.twice)
            {
              const FaceHits entry = next_hits(entries, last_entry),
                             exit = next_hits(exits, last_exit);
              last_entry = entry.depth;
              last_exit = exit.depth;
              lanes &= entry.lanes() & exit.lanes();
              Chords chords{lanes & packet.sees(job.rays.base + entry.depth),
                            job.rays.base,
                            entry.depth,
                            max(exit.depth, entry.depth),
                            slack_of(job.rays, entry.depth_error),
                            slack_of(job.rays, exit.depth_error),
                            entry.reference,
                            exit.reference};
              if (job.rays.needs_exact_depths)
                refine_depths(packet, chords);
              if (any(chords.lanes))
                consume(packet, chords);
            }
            if (HWY_UNLIKELY(any(doubtful)))
              for (const Chords &chords : exact_chords(packet, to_bits(doubtful)))
                consume(packet, chords);
          });
  }

private:
  /// Calls @p use with each packet, once its hits are known, and its doubtful rays. @p filter
  /// picks the lanes that are wanted.
  template <typename Filter, typename Use>
  HWY_INLINE void trace(Canvas &canvas, const RayOutline &outline, unsigned int mask,
                        const Filter &filter, Use &&use)
  {
    faces.prepare(job, mask, outline.rect);
    if (faces.covered().empty())
      return;
    const float nearest = job.rays.base - job.rays.reach;
    for_each_packet(canvas, outline.within(faces.covered()), job.rays,
                    [&](const Packet &packet) RAYCAST_INLINE_LAMBDA
                    {
                      if (const Mask lanes = filter(packet, packet.sees(nearest)); any(lanes))
                        use(packet, faces.intersect(packet, lanes));
                    });
  }

  /// The nearest hits behind a depth.
  HWY_INLINE static FaceHits next_hits(const FaceIntersector::HitList &list, Floats behind)
  {
    FaceHits next{huge, 0, {0, 0, 0}, {}};
    for (const FaceHits &hits : list.all())
    {
      const Mask nearer = (hits.depth > behind) & (hits.depth < next.depth);
      next.depth = select(nearer, hits.depth, next.depth);
      next.depth_error = select(nearer, hits.depth_error, next.depth_error);
      next.reference = select(nearer, hits.reference, next.reference);
    }
    return next;
  }

  HWY_INLINE static Floats3 centered(const Vec3 &unit_point)
  {
    return to_lanes(2 * unit_point - Vec3{1, 1, 1});
  }

  HWY_INLINE DrawnFaceHits in_lane(const FaceHit &hit, unsigned int lane) const
  {
    const ReferenceFace face{hit.face};
    const auto base = float(hit.depth);
    return {from_bits(1U << lane),
            base,
            hit.depth - base,
            job.exact_slack(),
            centered(hit.reference),
            face,
            hit.ascending != face.enters_ascending(job.map.right_handed)};
  }

  /// The first chords of all rays in a bit mask, then their second ones, and so on.
  HWY_NOINLINE Span<const Chords> exact_chords(const Packet &packet, unsigned int lanes)
  {
    rounds.clear();
    for (; lanes != 0; lanes &= lanes - 1)
    {
      const Mask lane = from_bits(1U << lowest_bit(lanes));
      std::size_t round = 0;
      for (const auto &[entry, exit] :
           exact.find_chords(job.patch->shape, job.map.right_handed,
                             packet.ray(lowest_bit(lanes), job.plan), job.exact_margin()))
      {
        if (round == rounds.size())
          rounds.push_back(
              {no_lanes(), 0, 0, 0, job.exact_slack(), job.exact_slack(), {0, 0, 0}, {0, 0, 0}});
        Chords &chords = rounds[round++];
        const auto base = float(entry.depth);
        chords.lanes |= lane & packet.sees(base);
        chords.base = select(lane, base, chords.base);
        chords.near = select(lane, entry.depth - base, chords.near);
        chords.far = select(lane, exit.depth - base, chords.far);
        chords.entry = select(lane, centered(entry.reference), chords.entry);
        chords.exit = select(lane, centered(exit.reference), chords.exit);
      }
    }
    return rounds;
  }

  HWY_NOINLINE void refine_depths(const Packet &packet, Chords &chords) const
  {
    const LaneVectors entries = spill(chords.entry), exits = spill(chords.exit);
    PerLane<float> base{}, near{}, far{};
    for_each_bit(to_bits(chords.lanes),
                 [&](unsigned int lane)
                 {
                   const Ray ray = packet.ray(lane, job.plan);
                   const double entry = depth_at_face(job.patch->shape, ray, entries.at(lane));
                   const double exit = depth_at_face(job.patch->shape, ray, exits.at(lane));
                   base[lane] = float(entry);
                   near[lane] = float(entry - base[lane]);
                   far[lane] = float(std::max(entry, exit) - base[lane]);
                 });
    chords.base = load(base);
    chords.near = load(near);
    chords.far = load(far);
    chords.near_slack = chords.far_slack = job.exact_slack();
  }

  const PatchJob &job;
  FaceIntersector faces;
  ExactIntersector exact;
  std::vector<Chords> rounds;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
