// Compiled once for each of Highway's targets.
#if defined(RAYCAST_VOLUMES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_VOLUMES_INL_H
#undef RAYCAST_VOLUMES_INL_H
#else
#define RAYCAST_VOLUMES_INL_H
#endif

#include "trace/integrate/march-inl.h"
#include "trace/integrate/table-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Integrates the volumes of a patch along chords, onto the canvas.
class VolumeIntegrator
{
public:
  VolumeIntegrator(const PatchJob &job, Canvas &canvas, UserSampler &user)
      : job(job), canvas(canvas), user(user)
  {
  }

  /// For whole chords through a plain volume in a grey view, along which @p curve is its field.
  template <unsigned int degree>
  HWY_INLINE void add_plain(const Packet &packet, const Chords &chords, const Curve<degree> &curve)
  {
    const Floats stretch = 0.5F * (chords.far - chords.near) * packet.length_per_depth();
    deposit(canvas, job.plan, packet, {chords.base, chords.near, chords.far, chords.near_slack},
            integrate_table(job.volumes[0], curve, -1, 1, stretch, chords.lanes), chords.lanes);
  }

  /// For whole chords through any volumes.
  HWY_NOINLINE void add(const Packet &packet, const Chords &chords, const Path &path)
  {
    const Depths depths{chords.base, chords.near, chords.far, chords.near_slack};
    if (!job.plan.grey)
      deposit(canvas, job.plan, packet, depths, march<3>(packet, chords, path, -1, 1, chords.lanes),
              chords.lanes);
    else if (!job.has_plain_volume())
      deposit(canvas, job.plan, packet, depths, march<1>(packet, chords, path, -1, 1, chords.lanes),
              chords.lanes);
    else
      add_plain(packet, chords, path.volumes[0].field);
  }

  /// A part of each chord, between two depths behind their base.
  struct Part
  {
    Mask lanes;
    Floats near, far;
    Mask closed_near, closed_far; ///< The ends that lie at a hit.
  };

  HWY_NOINLINE void add(const Packet &packet, const Chords &chords, const Path &path,
                        const Part &part)
  {
    const Floats from = chords.x_at(part.near), to = chords.x_at(part.far);
    if (!job.plan.grey)
      put(packet, chords, part, march<3>(packet, chords, path, from, to, part.lanes));
    else if (!job.has_plain_volume())
      put(packet, chords, part, march<1>(packet, chords, path, from, to, part.lanes));
    else
      put(packet, chords, part,
          integrate_table(job.volumes[0], path.volumes[0].field, from, to,
                          0.5F * (chords.far - chords.near) * packet.length_per_depth(),
                          part.lanes));
  }

private:
  template <unsigned int n_channels>
  HWY_INLINE Segments<n_channels> march(const Packet &packet, const Chords &chords,
                                        const Path &path, Floats from, Floats to, Mask lanes)
  {
    Medium<n_channels> medium(job, user, packet, chords, path);
    return job.plan.scene.scheme == Scheme::error_controlled
               ? march_to_tolerance(medium, from, to, lanes)
               : march_by_halving(medium, from, to, lanes);
  }

  template <unsigned int n_channels>
  HWY_INLINE void put(const Packet &packet, const Chords &chords, const Part &part,
                      const Segments<n_channels> &segments)
  {
    const Depths depths{chords.base, part.near, part.far, chords.near_slack};
    const Mask closed = part.lanes & (part.closed_near | part.closed_far);
    deposit(canvas, job.plan, packet, depths, segments, part.lanes ^ closed);
    if (any(closed))
      deposit_closed(canvas, packet, depths, segments, closed & part.closed_near,
                     closed & part.closed_far);
  }

  const PatchJob &job;
  Canvas &canvas;
  UserSampler &user;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
