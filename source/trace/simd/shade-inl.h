// Compiled once for each of Highway's targets.
#if defined(RAYCAST_SHADE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_SHADE_INL_H
#undef RAYCAST_SHADE_INL_H
#else
#define RAYCAST_SHADE_INL_H
#endif

#include "trace/simd/deposit-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Whether the volumes are one unlit table under error control.
inline bool is_plain(const PatchJob &job)
{
  return job.volumes.size() == 1 && !job.volumes[0].volume->medium && !job.volumes[0].volume->lit &&
         job.plan.scene.scheme == Scheme::error_controlled;
}

inline GreySegments integrate_plain(const PatchJob &job, Floats from, Floats to, Floats stretch,
                                    Mask lanes)
{
  const VolumeJob &volume = job.volumes[0];
  const ErrorBudget &budget = job.plan.budget;
  if (volume.field.degree <= 4)
    return integrate_table(volume, budget, curve_of<4>(volume.field), from, to, stretch, lanes);
  return integrate_table(volume, budget, curve_of<max_chord_degree>(volume.field), from, to,
                         stretch, lanes);
}

/// The job's volumes between two places on the chords.
inline ColorSegments integrate(Workbench &bench, const Packet &packet, Floats from, Floats to,
                               Mask lanes)
{
  const PatchJob &job = bench.job;
  const Floats stretch = 0.5F * (load(job.chords.far) - load(job.chords.near)) *
                         load(&packet.block->stretch[packet.first_lane]);
  if (!is_plain(job))
    return GeneralMarch(bench, packet, stretch).run(from, to, lanes);
  const GreySegments grey = integrate_plain(job, from, to, stretch, lanes);
  return {{grey.a, grey.a, grey.a}, grey.b};
}

/// Integrate each lane's n-th stretch. Those with an end at a hit cannot be open segments.
inline void shade_stretches(Workbench &bench, const Packet &packet, std::size_t n,
                            unsigned int lanes)
{
  const PatchJob &job = bench.job;
  PerLane<float> from{}, to{};
  unsigned int closed = 0;
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    if ((lanes >> lane & 1) != 0)
    {
      const Stretch &stretch = bench.stretches[lane][n];
      from[lane] = stretch.from;
      to[lane] = stretch.to;
      closed |= stretch.tag != 0 ? 1U << lane : 0;
    }

  const ColorSegments segments = integrate(bench, packet, load(from), load(to), from_bits(lanes));
  const Chords &chords = job.chords;
  deposit(job, packet,
          {load(chords.base), load(chords.near), load(chords.far), load(chords.near_slack)},
          segments, from_bits(lanes & ~closed));

  LaneOptics optics;
  segments.put(optics);
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    if ((closed >> lane & 1) != 0)
    {
      const Stretch &stretch = bench.stretches[lane][n];
      Fragment fragment;
      fragment.near = stretch.near;
      fragment.far = stretch.far;
      fragment.tag = stretch.tag;
      fragment.set_slack(chords.near_slack[lane]);
      for (unsigned int c = 0; c < 3; ++c)
      {
        fragment.optics.a[c] = optics.first[c][lane];
        fragment.optics.b[c] = optics.second[c][lane];
      }
      job.canvas.add(packet.slot(lane), fragment);
    }
}

/// Draw the surfaces on the chords of @p eventful lanes, and the volumes between them.
inline void shade_with_events(Workbench &bench, const Packet &packet, unsigned int lanes,
                              unsigned int eventful)
{
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    if ((eventful >> lane & 1) != 0)
      bench.events.process(packet, lane, bench.stretches[lane]);
    else if (!bench.job.volumes.empty())
      bench.stretches[lane].assign(lanes >> lane & 1, {-1, 1, 0, 0, 0});

  for (std::size_t n = 0; !bench.job.volumes.empty(); ++n)
  {
    unsigned int remaining = 0;
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      remaining |= n < bench.stretches[lane].size() ? 1U << lane : 0;
    if (remaining == 0)
      break;
    shade_stretches(bench, packet, n, remaining);
  }
}

/// Count each ray once for each element, however many patches of it the ray meets.
HWY_INLINE void count_segments(PatchJob &job, const Packet &packet, Mask lanes)
{
  if (job.visitor >= 0)
  {
    std::int32_t *const visitors = &packet.block->visitor[packet.first_lane];
    const Ints last = hn::LoadU(IntTag(), visitors), now = hn::Set(IntTag(), job.visitor);
    hn::StoreU(hn::IfThenElse(hn::RebindMask(IntTag(), lanes.m), now, last), IntTag(), visitors);
    lanes &= !Mask{hn::RebindMask(FloatTag(), hn::Eq(last, now))};
  }
  job.n_segments += count(lanes);
}

/// Draw all layers on the job's chords.
HWY_NOINLINE inline void shade(Workbench &bench, const Packet &packet, Mask lanes)
{
  PatchJob &job = bench.job;
  const Chords &chords = job.chords;

  for (VolumeJob &volume : job.volumes)
    if (!volume.volume->medium)
      follow_field(chords, volume.field);

  const Mask eventful = job.has_events() ? eventful_lanes(job, lanes) : no_lanes();
  if (any(eventful))
    shade_with_events(bench, packet, to_bits(lanes), to_bits(eventful));
  else if (!job.volumes.empty())
    deposit(job, packet,
            {load(chords.base), load(chords.near), load(chords.far), load(chords.near_slack)},
            integrate(bench, packet, -1, 1, lanes), lanes);
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
