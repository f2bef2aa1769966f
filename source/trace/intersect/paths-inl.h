// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PATHS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PATHS_INL_H
#undef RAYCAST_PATHS_INL_H
#else
#define RAYCAST_PATHS_INL_H
#endif

#include "trace/intersect/course-inl.h"
#include "trace/intersect/level_filter-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The course of chords through a patch, and the fields along it.
struct Path : Course
{
  struct VolumeCurves
  {
    ChordCurve field;
    std::array<ChordCurve, 3> gradient; ///< Only if it is lit. In camera space, of any scale.
  };
  std::vector<VolumeCurves> volumes; ///< For each of the job's volumes that has a table.

  /// For each of the job's isosurfaces. A curve has the field's roots, but where it is surely
  /// monotone it may misplace them a little.
  std::vector<ChordCurve> levels;
};

/// Cuts chords into pieces along which a ChordCurve can stand for the reference coordinates and for
/// all fields of a patch.
///
/// Next to a point where a cell is singular, no piece is short enough. There a piece of half the
/// tolerance times the chord's length is taken as it is, which costs at most its optical thickness.
/// A ray that meets more than a few such pieces runs along a collapsed edge, or is in a cell that
/// is folded into itself. Each further one is then twice as long, so that the chord ends, and it is
/// counted as inexact.
class PathFinder
{
public:
  PathFinder(const PatchJob &job, std::uint64_t &n_inexact_chords)
      : job(job), n_inexact_chords(n_inexact_chords)
  {
    path.volumes.resize(job.plan.scene.volumes.size());
    path.levels.resize(job.plan.scene.surfaces.size());
  }

  /// Calls @p consume with each piece of some chords, as Chords of its own, and its Path.
  template <typename Consume>
  HWY_INLINE void for_each_piece(const Chords &whole, Consume &&consume)
  {
    path.join_ends<Nets::any>(job.map, whole);
    if (job.has_only_levels() && !job.map.affine &&
        !any(whole.lanes & may_meet_levels(job, path.in_frame, 0)))
      return;
    if (const Floats excess = fit(whole); any(whole.lanes & (excess > 1)))
      split(whole, excess, consume);
    else
      consume(whole, path);
  }

  /// The field of a patch's only volume along whole chords, unless some must be cut. This is what
  /// for_each_piece() does, less the detour through memory.
  template <Nets nets>
  HWY_INLINE bool follow_whole(const Chords &chords, ChordCurve &curve) const
  {
    Course course;
    course.join_ends<nets>(job.map, chords);
    course.place_nodes<nets>(job.map, chords, job.path_accuracy);
    if (any(chords.lanes & (volume_excess(course, job.volumes[0]) > 1)))
      return false;
    curve = course.follow<nets>(job.volumes[0].field);
    return true;
  }

private:
  /// For chords whose first fit() had this @p excess.
  template <typename Consume>
  HWY_NOINLINE void split(const Chords &whole, Floats excess, Consume &consume)
  {
    constexpr int most_forced_pieces = 16;
    const Lines line = path.in_frame;
    Chords piece = whole;
    Floats from = -1, to = 1, n_forced = 0, least = 2 * job.least_piece;
    for (Mask lanes = whole.lanes;; excess = fit(piece))
    {
      const Floats size = to - from;
      const Mask too_long = lanes & (excess > 1);
      const Mask forced = too_long & (size < 1.5F * least);
      piece.lanes = (lanes ^ too_long) | forced;
      n_inexact_chords += count(forced & (n_forced == most_forced_pieces));
      if (any(piece.lanes))
        consume(piece, path);
      lanes &= !(piece.lanes & (to == 1));
      if (!any(lanes))
        return;

      // The error falls with the fifth power of the length. Share the rest out evenly.
      n_forced += select(forced, 1, 0);
      least = select(forced & (n_forced >= most_forced_pieces), 2 * least, least);
      from = select(piece.lanes, to, from);
      piece.entry = select(piece.lanes, piece.exit, piece.entry);
      const Floats growth = clamp(0.9F / sqrt(sqrt(max(excess, 1e-3F))), 0.1F, 2);
      const Floats n_pieces = ceil((1 - from) / max(size * growth, least));
      const Mask is_last = n_pieces <= 1;
      const Floats share = 1 / max(n_pieces, 1);
      to = select(is_last, 1, from + (1 - from) * share);

      path.in_frame = {line(0.5F * (from + to)), 0.5F * (to - from) * line.slope};
      piece.near = whole.depth_at(from);
      piece.far = whole.depth_at(to);
      const Floats3 guess = piece.entry + share * (whole.exit - piece.entry);
      piece.exit = select(
          is_last, whole.exit,
          job.map.affine ? guess
                         : locate(job.map, line(to), guess, joint_accuracy(), lanes & !is_last));
      piece.lanes = lanes;
    }
  }

  /// Isosurfaces take the ends of pieces for exact.
  float joint_accuracy() const
  {
    return job.levels.empty() ? 0.25F * job.path_accuracy
                              : std::min(0.25F * job.path_accuracy, job.rays.accuracy);
  }

  HWY_INLINE Floats volume_excess(const Course &course, const VolumeJob &volume) const
  {
    return max(course.error * (1 / job.path_accuracy),
               course.curve_error(volume.field) * volume.per_mean_error);
  }

  /// Complete a path whose line is set. Returns its error, and that of the fields along it,
  /// relative to what is allowed.
  HWY_NOINLINE Floats fit(const Chords &chords)
  {
    if (!job.is_trilinear_box)
      path.place_nodes<Nets::any>(job.map, chords, job.path_accuracy);
    Floats excess = job.is_trilinear_box ? 0 : path.error / job.path_accuracy;
    for (std::size_t v = 0; v < job.volumes.size(); ++v)
      if (const VolumeJob &volume = job.volumes[v]; !volume.volume->medium)
      {
        path.volumes[v].field = follow(volume.field);
        if (volume.volume->lit)
          excess = max(excess, follow_gradient(volume.field, path.volumes[v].gradient));
        if (!job.is_trilinear_box)
          excess = max(excess, volume_excess(path, volume));
      }
    for (std::size_t l = 0; l < job.levels.size(); ++l)
    {
      const LevelJob &level = job.levels[l];
      const ChordCurve &curve = path.levels[l] = follow(level.field);
      if (!level.is_followed_exactly)
        excess = max(excess, (path.curve_error(level.field) +
                              path.error * level.field.rest_bounds[1] * (1 / typical_share)) /
                                 max(leeway(level, curve), level.field.allowed_error));
    }
    return excess;
  }

  /// How wrong a curve may be without gaining or losing a root: it keeps well clear of all levels,
  /// or climbs too steadily.
  HWY_INLINE static Floats leeway(const LevelJob &level, const ChordCurve &curve)
  {
    Floats nearest = huge;
    for (const float value : level.levels)
      nearest = min(nearest, abs(curve.c[0] - value));
    return max(0.25F * (nearest - curve.spread()),
               (1 / LevelJob::steady_slope) * curve.least_slope());
  }

  HWY_INLINE ChordCurve follow(const ChordField &field) const
  {
    if (!job.is_trilinear_box)
      return path.follow<Nets::any>(field);
    const auto [c0, c1, c2, c3] = trilinear_along_lines(field.rest.net.c.data(), path.in_frame).c;
    return {{c0, c1, c2, c3, 0}};
  }

  /// Returns the error of the normals, relative to what is allowed.
  HWY_INLINE Floats follow_gradient(const ChordField &field,
                                    std::array<ChordCurve, 3> &curves) const
  {
    const Floats per_steepness = 1 / std::max(field.steepness, 1.0 / huge);
    const auto gradient_at = [&](const Floats3 &x) RAYCAST_INLINE_LAMBDA
    { return per_steepness * Gradients(job.map, x).of(field, jet_of(field.rest, x).slope); };
    if (job.is_trilinear_box)
    {
      const Floats3 near = gradient_at(path.in_frame(-1)),
                    middle = gradient_at(path.in_frame.start), far = gradient_at(path.in_frame(1));
      for (unsigned int d = 0; d < 3; ++d)
        curves[d] = {
            {middle[d], 0.5F * (far[d] - near[d]), 0.5F * (far[d] + near[d]) - middle[d], 0, 0}};
      return 0;
    }

    ChordNodes gradients;
#pragma GCC unroll 1
    for (unsigned int node = 0; node <= chord_degree; ++node)
      gradients[node] = gradient_at(path.nodes[node]);
    curves = interpolate(gradients);
    const auto size = [&](unsigned int j) RAYCAST_INLINE_LAMBDA {
      return max_norm({curves[0].c[j], curves[1].c[j], curves[2].c[j]});
    };
    const Floats whole = size(0) + size(1) + size(2), noise = 30 * PatchRays::roundoff;
    return ChordField::mean_error_share * next_term_error(whole, size(2), size(3), size(4)) /
           (float(ErrorBudget::normals * job.plan.scene.tolerance) * whole + noise);
  }

  const PatchJob &job;
  std::uint64_t &n_inexact_chords;
  Path path;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
