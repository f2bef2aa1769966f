// Compiled once for each of Highway's targets.
#if defined(RAYCAST_LEAN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_LEAN_INL_H
#undef RAYCAST_LEAN_INL_H
#else
#define RAYCAST_LEAN_INL_H
#endif

#include "trace/simd/fit-inl.h"
#include "trace/simd/rails-inl.h"
#include "trace/simd/shade-inl.h"
#include "trace/simd/walk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
// A plain volume with no surface or clip in the patch takes no detour through the job's chords.

/// What a patch keeps for all its packets.
struct PatchFits
{
  FieldFit field;
  TurnedTerms<1> turned_field;
  TurnedTerms<3> turned_inverse;
};

template <unsigned int degree>
HWY_INLINE GreySegments integrate_fit(const PatchJob &job, PatchFits &fits, const Rails &rails,
                                      Floats near, Floats far, Floats length, Mask lanes)
{
  const BoxTerms &terms = fits.turned_field.of(fits.field.terms, degree, rails.axis)[0];
  return integrate_table(job.volumes[0], job.plan.budget, rails.restrict<degree>(terms, near, far),
                         -1, 1, 0.5F * length, lanes);
}

/// A field that has a fit, between two depths.
HWY_NOINLINE inline GreySegments integrate_fit(const PatchJob &job, PatchFits &fits,
                                               const Rails &rails, Floats near, Floats far,
                                               Floats length, Mask lanes)
{
  if (fits.field.degree == 3)
    return integrate_fit<3>(job, fits, rails, near, far, length, lanes);
  if (fits.field.degree == 4)
    return integrate_fit<4>(job, fits, rails, near, far, length, lanes);
  return integrate_fit<FieldFit::most_degree>(job, fits, rails, near, far, length, lanes);
}

HWY_INLINE void shade_fit(PatchJob &job, const Packet &packet, PatchFits &fits, const Rails &rails,
                          const Spans &depths)
{
  const Floats length = (depths.to - depths.from) * load(&packet.block->stretch[packet.first_lane]);
  const SplitDepth &base = job.frame.base;
  count_segments(job, packet, depths.lanes);
  deposit(job, packet, {base.high, base.low + depths.from, base.low + depths.to, depths.from_error},
          integrate_fit(job, fits, rails, depths.from, depths.to, length, depths.lanes),
          depths.lanes);
}

/// A packet's way through an affine patch.
struct Passage
{
  Lines rays;
  Floats near, far;
  Mask lanes;
};

/// A trilinear field within one piece, for which one Gauss step is enough.
class OneStep
{
public:
  HWY_INLINE explicit OneStep(const VolumeJob &volume) : piece(Piece::first_of(volume))
  {
    std::copy_n(volume.field.monomials.c.begin(), 8, c.begin());
    c[0] -= volume.edges[0];
  }

  HWY_INLINE GreySegments operator()(const Passage &way, Floats length) const
  {
    const Floats size = way.far - way.near;
    const Floats near =
        evaluate_monomials<2>({}, c.data(), way.rays(way.near + (0.5 - gauss_offset) * size));
    const Floats far =
        evaluate_monomials<2>({}, c.data(), way.rays(way.near + (0.5 + gauss_offset) * size));
    return PieceIntegrals::of_step<false>(piece, near, far, length).segments(piece);
  }

private:
  Piece piece;
  std::array<float, 8> c;
};

struct Trilinear
{
  const PatchJob &job;

  HWY_INLINE GreySegments operator()(const Passage &way, Floats length) const
  {
    const VolumeJob &volume = job.volumes[0];
    const Curve<3> field =
        trilinear_along_lines(volume.field.monomials.c.data(), way.rays.between(way.near, way.far));
    return integrate_table(volume, job.plan.budget, field, -1, 1, 0.5F * length, way.lanes);
  }
};

/// The job's frame must have a fastest axis.
struct Fitted
{
  const PatchJob &job;
  PatchFits &fits;

  HWY_INLINE GreySegments operator()(const Passage &way, Floats length) const
  {
    return integrate_fit(job, fits, Rails(way.rays, job.frame.fastest_axis.value_or(0)), way.near,
                         way.far, length, way.lanes);
  }
};

/// For an affine patch in which no ray grazes a face.
template <typename Integrate>
HWY_INLINE void trace_lean(PatchJob &job, const Integrate integrate)
{
  const RayFrame &frame = job.frame;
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

    const Floats length = (far - near) * load(&packet.block->stretch[packet.first_lane]);
    count_segments(job, packet, lanes);
    deposit(job, packet, {frame.base.high, frame.base.low + near, frame.base.low + far, slack},
            integrate({slabs.rays, near, far, lanes}, length), lanes);
  }
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
