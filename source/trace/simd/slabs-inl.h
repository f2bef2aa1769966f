// Compiled once for each of Highway's targets.
#if defined(RAYCAST_SLABS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_SLABS_INL_H
#undef RAYCAST_SLABS_INL_H
#else
#define RAYCAST_SLABS_INL_H
#endif

#include "trace/simd/polynomials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The rays of a packet in the coordinates of a box, and where they cross its pairs of faces.
struct Slabs
{
  Lines rays;

  Floats3 middle, reach; ///< Slab d is crossed from middle - reach to middle + reach.
  Floats entry, exit;

  /// @p column and @p row count from the frame's reference ray. Without @p may_be_parallel, no ray
  /// may be parallel to a face.
  template <bool may_be_parallel>
  HWY_INLINE static Slabs of(const RayFrame &frame, Floats column, Floats row)
  {
    Slabs s;
    for (unsigned int d = 0; d < 3; ++d)
    {
      const Floats offset = column * frame.per_column[d] + row * frame.per_row[d];
      s.rays.start[d] = frame.origin_weight * offset + frame.origin[d];
      s.rays.slope[d] = frame.direction_weight * offset + frame.direction[d];

      Floats slope = s.rays.slope[d];
      if constexpr (may_be_parallel)
        slope = copy_sign(max(abs(slope), 1e-12F / frame.shortest_scale), slope);
      const Floats inverse = -1 / slope;
      s.middle[d] = s.rays.start[d] * inverse;
      s.reach[d] = abs(inverse);
    }
    s.entry =
        max(max(s.middle[0] - s.reach[0], s.middle[1] - s.reach[1]), s.middle[2] - s.reach[2]);
    s.exit = min(min(s.middle[0] + s.reach[0], s.middle[1] + s.reach[1]), s.middle[2] + s.reach[2]);
    return s;
  }

  /// The depth in which the fastest coordinate changes by one.
  HWY_INLINE Floats scale() const { return min(min(reach[0], reach[1]), reach[2]); }
};

/// A range of each ray, with bounds on the errors of its ends.
struct Spans
{
  Mask lanes;
  Floats from, to, from_error, to_error;
};

/// For each direction, where the rays come between its two faces and where they leave again.
struct Crossings
{
  Floats3 entry, exit, entry_error, exit_error;

  /// Where the rays are between all faces. A face's error counts if it lets the face reach that
  /// span.
  HWY_INLINE Spans overlap(Mask lanes) const
  {
    Spans spans{lanes, max(max(entry[0], entry[1]), entry[2]), min(min(exit[0], exit[1]), exit[2]),
                0, 0};
    for (unsigned int d = 0; d < 3; ++d)
    {
      spans.from_error = select(entry[d] + entry_error[d] >= spans.from,
                                max(spans.from_error, entry_error[d]), spans.from_error);
      spans.to_error = select(exit[d] - exit_error[d] <= spans.to,
                              max(spans.to_error, exit_error[d]), spans.to_error);
    }
    return spans;
  }
};

/// Where rays are inside an affine patch. Those for which a float cannot tell go to @p doubtful.
HWY_INLINE Spans affine_spans(const PatchJob &job, const Slabs &slabs, Mask active, Mask &doubtful)
{
  Crossings faces;
  Floats earliest = -huge, latest = huge;
  for (unsigned int d = 0; d < 3; ++d)
  {
    faces.entry[d] = slabs.middle[d] - slabs.reach[d];
    faces.exit[d] = slabs.middle[d] + slabs.reach[d];
    faces.entry_error[d] = faces.exit_error[d] = job.frame.error[d] * slabs.reach[d];
    earliest = max(earliest, faces.entry[d] - faces.entry_error[d]);
    latest = min(latest, faces.exit[d] + faces.exit_error[d]);
  }

  Spans spans = faces.overlap(active);
  doubtful = max(spans.from_error, spans.to_error) > job.precision * slabs.scale();
  if (job.has_events())
    doubtful |= spans.to - spans.from <= spans.from_error + spans.to_error;
  doubtful &= active & (earliest < latest);
  spans.lanes &= (!doubtful) & (spans.from < spans.to);
  return spans;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
