// Compiled once for each of Highway's targets.
#if defined(RAYCAST_CHORDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_CHORDS_INL_H
#undef RAYCAST_CHORDS_INL_H
#else
#define RAYCAST_CHORDS_INL_H
#endif

#include "trace/simd/slabs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The reference coordinates at a place on the chords.
HWY_INLINE Floats3 reference_at(const Chords &chords, Floats x)
{
  const Floats s = load(chords.path_middle) + x * load(chords.path_half);
  Floats3 sum;
  for (unsigned int d = 0; d < 3; ++d)
    sum[d] = load(chords.path[d][chords.degree]);
  for (unsigned int j = chords.degree; j-- > 0;)
    for (unsigned int d = 0; d < 3; ++d)
      sum[d] = sum[d] * s + load(chords.path[d][j]);
  return sum;
}

/// Find the polynomial that a field is along the chords. Its terms above its degree become zero.
inline void follow_field(const Chords &chords, ChordField &field)
{
  const unsigned int n = field.degree;
  const ChordRule &rule = ChordRule::of(n);
  std::array<Floats, max_chord_degree + 1> values, terms;
  for (unsigned int node = 0; node <= n; ++node)
    values[node] = evaluate_monomials(field.monomials, reference_at(chords, rule.nodes[node]));

  // The nodes come in mirrored pairs. Leaving out the mean keeps the roundoff small.
  const Floats mean = values[n / 2];
  std::array<std::array<Floats, max_chord_degree / 2 + 1>, 2> folded;
  for (unsigned int node = 0; node <= n / 2; ++node)
  {
    folded[0][node] = (values[node] - mean) + (values[n - node] - mean);
    folded[1][node] = values[node] - values[n - node];
  }
  for (unsigned int j = 0; j <= n; ++j)
  {
    terms[j] = 0;
    for (unsigned int node = 0; 2 * node < n; ++node)
      terms[j] += rule.to_chebyshev[j][node] * folded[j % 2][node];
  }

  for (unsigned int power = 0; power <= max_chord_degree; ++power)
  {
    Floats sum = 0;
    for (unsigned int j = power; j <= n; j += 2)
      sum += rule.chebyshev[j][power] * terms[j];
    store(power == 0 ? sum + mean : sum, field.on_chords[power]);
  }
}

template <unsigned int degree>
HWY_INLINE Curve<degree> curve_of(const ChordField &field)
{
  Curve<degree> curve;
  for (unsigned int j = 0; j <= degree; ++j)
    curve.c[j] = load(field.on_chords[j]);
  return curve;
}

/// Note through which faces the chords enter and leave. Returns the lanes that do so next to an
/// edge, where a float cannot tell the faces apart.
inline Mask label_faces(PatchJob &job, Floats scale)
{
  Chords &chords = job.chords;
  Mask at_edge = no_lanes();
  for (const int x : {-1, 1})
  {
    const Floats3 reference = reference_at(chords, x);
    const Floats drift = load(x < 0 ? chords.near_slack : chords.far_slack) / scale;
    Floats faces = 0;
    for (unsigned int d = 0; d < 3; ++d)
    {
      const Mask on_face =
          abs(reference[d]) > 1 - drift - 2 * (job.frame.error[d] + job.path_error);
      at_edge |= on_face & (faces > 0);
      faces = select(on_face, select(reference[d] < 0, 1 << 2 * d, 2 << 2 * d), faces);
    }
    store(faces, x < 0 ? chords.entry_faces : chords.exit_faces);
  }
  return at_edge;
}

/// The lanes whose chords may meet a surface or a clip.
inline Mask eventful_lanes(PatchJob &job, Mask lanes)
{
  Mask eventful = job.has_planes ? lanes : no_lanes();
  if (job.surface_faces != 0)
  {
    const Ints faces =
        hn::Or(hn::ConvertTo(IntTag(), select(lanes, load(job.chords.entry_faces), 0).v),
               hn::ConvertTo(IntTag(), select(lanes, load(job.chords.exit_faces), 0).v));
    const Ints drawn = hn::And(faces, hn::Set(IntTag(), std::int32_t(job.surface_faces)));
    eventful |= {hn::RebindMask(FloatTag(), hn::Gt(drawn, hn::Zero(IntTag())))};
  }

  for (LevelJob &level : job.levels)
  {
    follow_field(job.chords, level.field);
    Floats spread = 0;
    for (unsigned int j = 1; j <= level.field.degree; ++j)
      spread += abs(load(level.field.on_chords[j]));

    // The margin covers what ChordEvents allows for at the ends.
    spread += 2 * level.noise + 1e-3F * float(level.field.bounds[1]);
    for (const double value : level.levels)
      eventful |= abs(load(level.field.on_chords[0]) - value) <= spread;
  }
  return eventful & lanes;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
