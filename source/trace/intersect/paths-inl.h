// Compiled once for each of Highway's targets.
#if defined(RAYCAST_PATHS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_PATHS_INL_H
#undef RAYCAST_PATHS_INL_H
#else
#define RAYCAST_PATHS_INL_H
#endif

#include "trace/packet/curve-inl.h"
#include "trace/packet/evaluate-inl.h"
#include "trace/packet/packet-inl.h"
#include "trace/patch/patch_job.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// The way of chords through a patch, as their x runs from -1 to 1.
struct Path
{
  Lines in_frame; ///< In the patch's tangent frame, where a ray is straight.

  /// The reference coordinates at the nodes of a ChordCurve. Only for a patch that is not affine.
  std::array<Floats3, chord_degree + 1> nodes;
  std::array<ChordCurve, 3> reference;

  HWY_INLINE Floats3 reference_at(const CellMap &map, Floats x) const
  {
    return map.affine ? in_frame(x) : Floats3{reference[0](x), reference[1](x), reference[2](x)};
  }

  /// The polynomial that a field is along the chords.
  HWY_INLINE ChordCurve follow(const CellMap &map, const ChordField &field) const
  {
    const PatchPolynomial &rest = field.rest_for_values();
    std::array<Floats, chord_degree + 1> values;
    if (map.affine && is_cube_of(rest.net, 2))
    {
      const auto [c0, c1, c2, c3] = trilinear_along_lines(rest.net.c.data(), in_frame).c;
      return {{c0, c1, c2, c3, 0}};
    }
    if (map.affine)
    {
      const std::array<Floats3, chord_degree + 1> points = {
          in_frame(-1), in_frame(-inner_node), in_frame.start, in_frame(inner_node), in_frame(1)};
      evaluate(rest, points, values.data());
      return interpolate(values);
    }

    evaluate(rest, nodes, values.data());
    ChordCurve curve = interpolate(values);
    const Floats3 slope = {field.slope[0], field.slope[1], field.slope[2]};
    curve.c[0] += dot(slope, in_frame.start);
    curve.c[1] += dot(slope, in_frame.slope);
    return curve;
  }
};

/// Cuts chords into pieces along which a ChordCurve can stand for the reference coordinates and for
/// all fields of a patch.
///
/// Next to a point where a cell is singular, no piece is short enough. There a piece of half the
/// tolerance times the chord's length is taken as it is, which costs at most its optical thickness.
/// A ray that meets more than a few such pieces is in a cell that is folded into itself, and has no
/// right colour. The rest of its chord is one piece.
class PathFinder
{
public:
  explicit PathFinder(const PatchJob &job) : job(job) {}

  HWY_INLINE void prepare()
  {
    // The error of a field's curve comes from its terms of the next higher degree.
    field_errors = {};
    const auto include = [this](const ChordField &field)
    {
      for (unsigned int j = 2; j < field_errors.size(); ++j)
        field_errors[j] =
            std::max(field_errors[j], to_finite_float(ChordField::interpolation_error *
                                                      field.rest_bounds[j] / field.allowed_error));
    };
    for (const VolumeJob &volume : job.volumes)
      if (!volume.volume->medium)
        include(volume.field);
    for (const LevelJob &level : job.levels)
      include(level.field);
    takes_whole_chords = job.map.affine && field_errors.back() <= 1;
  }

  /// Calls @p consume with each piece of some chords, as Chords of its own, and its Path.
  template <typename Consume>
  HWY_INLINE void for_each_piece(const Chords &whole, Consume &&consume) const
  {
    const Lines line = in_frame(whole);
    const float least_share = std::clamp(float(0.5 * job.plan.scene.tolerance), 3e-5F, 4e-3F);
    constexpr int most_forced_pieces = 16;

    Chords piece = whole;
    Path path;
    path.in_frame = line;
    Floats from = -1, to = 1, n_forced = 0;
    for (Mask lanes = whole.lanes;;)
    {
      const Floats excess = takes_whole_chords ? Floats(0) : fit(piece, lanes, path);
      const Floats size = to - from;
      const Mask too_long = lanes & (excess > 1) & (n_forced < most_forced_pieces);
      const Mask forced = too_long & (size < 3 * least_share);
      piece.lanes = (lanes ^ too_long) | forced;
      if (any(piece.lanes))
        consume(piece, path);
      lanes &= !(piece.lanes & (to == 1));
      if (HWY_LIKELY(!any(lanes)))
        return;

      // The error falls with the fifth power of the length. Share the rest out evenly.
      n_forced += select(forced, 1, 0);
      from = select(piece.lanes, to, from);
      piece.entry = select(piece.lanes, piece.exit, piece.entry);
      const Floats growth = clamp(0.9F / sqrt(sqrt(max(excess, 1e-3F))), 0.1F, 2);
      const Floats n_pieces = select(n_forced < most_forced_pieces,
                                     ceil((1 - from) / max(size * growth, 2 * least_share)), 1);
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
    }
  }

private:
  /// Isosurfaces take the ends of pieces for exact.
  float joint_accuracy() const
  {
    return job.levels.empty() ? 0.25F * job.path_accuracy
                              : std::min(0.25F * job.path_accuracy, job.rays.accuracy);
  }

  /// The line between the images of a chord's ends. It is far more exact than the ray itself would
  /// be in the frame of a thin cell.
  HWY_INLINE Lines in_frame(const Chords &chords) const
  {
    Floats3 entry = chords.entry, exit = chords.exit;
    if (!job.map.affine)
    {
      const std::array<Floats3, 2> ends = {entry, exit};
      for (unsigned int d = 0; d < 3; ++d)
      {
        std::array<Floats, 2> values;
        evaluate(job.map.to_frame[d], ends, values.data());
        entry[d] = values[0];
        exit[d] = values[1];
      }
    }
    return {0.5F * (entry + exit), 0.5F * (exit - entry)};
  }

  /// Complete a path whose line is set. Returns its error, and that of the fields along it,
  /// relative to what is allowed.
  HWY_INLINE Floats fit(const Chords &chords, Mask lanes, Path &path) const
  {
    const CellMap &map = job.map;
    const Floats3 mean = 0.5F * (chords.entry + chords.exit),
                  slope = 0.5F * (chords.exit - chords.entry);
    const Floats p1 = max_norm(slope), p1_cubed = p1 * p1 * p1;
    if (map.affine)
      return field_errors[5] * p1_cubed * p1 * p1;

    // Start with the parabola through the middle.
    const float accuracy = 0.5F * job.path_accuracy;
    const Floats3 middle = locate(map, path.in_frame.start, mean, accuracy, lanes);
    const Floats3 bend = mean - middle, halfway = middle + 0.5F * bend;
    path.nodes = {chords.entry, halfway - inner_node * slope, middle, halfway + inner_node * slope,
                  chords.exit};

    // It misses the path's cubic term times x (x^2 - 1), which is at most 0.385.
    const Floats p2 = max_norm(bend);
    const Floats cubic = map.distortion[3] * p1_cubed + 2 * map.distortion[2] * p1 * p2;
    const Mask bent = lanes & (0.385F * cubic > accuracy * (1 - map.distortion[1]));
    if (any(bent))
      for (const unsigned int i : {1, 3})
        path.nodes[i] = locate(map, path.in_frame(i == 1 ? -inner_node : inner_node), path.nodes[i],
                               accuracy, bent);

    Floats p3 = 0, p4 = 0;
    for (unsigned int d = 0; d < 3; ++d)
    {
      const auto &x = path.nodes;
      path.reference[d] = interpolate({x[0][d], x[1][d], x[2][d], x[3][d], x[4][d]});
      p3 = max(p3, abs(path.reference[d].c[3]));
      p4 = max(p4, abs(path.reference[d].c[4]));
    }

    // The terms of an inverse map fall about geometrically. The next one is estimated from both of
    // the last two, since symmetry can make either vanish. Those of the fields follow by the chain
    // rule.
    const Floats per_p1 = 1 / max(p1, 1e-6F), decay = 2.5F * p2 * per_p1;
    const Floats p5 = p4 * min(decay + 0.2F, 1) + p3 * min(decay * decay + 3 * p3 * per_p1, 1);
    const Floats fields = 2 * field_errors[2] * (p1 * p4 + p2 * p3) +
                          3 * field_errors[3] * p1 * (p1 * p3 + p2 * p2) +
                          p1_cubed * (4 * field_errors[4] * p2 + field_errors[5] * p1 * p1);
    return max(select(bent, p5, 0) * (ChordField::interpolation_error / job.path_accuracy), fields);
  }

  const PatchJob &job;

  /// The largest of the fields' Taylor bounds, relative to the error that each is allowed.
  std::array<float, chord_degree + 2> field_errors{};
  bool takes_whole_chords = false;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
