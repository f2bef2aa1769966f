// Compiled once for each of Highway's targets.
#if defined(RAYCAST_SURFACES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_SURFACES_INL_H
#undef RAYCAST_SURFACES_INL_H
#else
#define RAYCAST_SURFACES_INL_H
#endif

#include "trace/intersect/chord_finder-inl.h"
#include "trace/intersect/paths-inl.h"
#include "trace/surface/clips-inl.h"
#include "trace/surface/exact_root.h"
#include "trace/surface/roots-inl.h"
#include "trace/surface/shader-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Finds where the rays of a packet meet the surfaces of a patch, and draws them.
///
/// A slice, cut or isosurface that meets a ray at a face is reported by the cells on both sides,
/// each with a slack that covers its error. The composite keeps one of the two.
class SurfaceFinder
{
public:
  SurfaceFinder(const PatchJob &job, Canvas &canvas, UserSampler &user, std::uint64_t &hit_layers)
      : clipped(job), job(job), shader(job, canvas, user, hit_layers)
  {
  }

  /// Draw the boundaries, sheets or jumps that lie on a face.
  HWY_NOINLINE void draw_on_face(const Packet &packet, const DrawnFaceHits &found)
  {
    clipped.set(packet, found.base);
    const Mask lanes = found.lanes & packet.sees(found.base + found.depth) &
                       clipped.keeps_hit(found.depth, found.slack);
    if (!any(lanes))
      return;

    // Cells of a sheet need not agree on which side is the front.
    const int flags = found.leaves && job.map.dim == 3 ? Fragment::back_side : 0;
    const Gradients gradients(job.map, found.reference);
    const Floats3 normal = gradients.of(to_lanes(job.patch->wall(found.face).normal));
    for (const unsigned int surface : job.patch->surfaces)
    {
      const SurfaceHits hits{surface,     0,     lanes,           found.base, found.depth,
                             found.slack, flags, found.reference, normal};
      const bool has_jumps = !job.element->jumps().empty();
      if ((job.patch->surfaces.size() == 1 && !has_jumps) ||
          (job.patch->whole_faces_of(job.plan.scene.surfaces[surface], *job.element) >>
               found.face.index &
           1) != 0)
        shader.shade(packet, hits, gradients);
      else if (has_jumps)
        draw_on_jumps(packet, found, hits, gradients);
    }
  }

  /// The rays on which a FieldClip removes the place @p x of the chords.
  HWY_INLINE Mask removed_by_fields(const Path &path, Floats x) const
  {
    Mask removed = no_lanes();
    for (std::size_t l = 0; l < job.levels.size(); ++l)
      if (const SceneSurface &border = job.plan.scene.surfaces[job.levels[l].surface];
          !border.layer)
      {
        const FieldClip &clip =
            job.plan.scene.field_clips[std::get<OnLevels>(border.place).clip.value_or(0)];
        const Floats above = path.levels[l](x) - job.levels[l].levels[0];
        removed |= (clip.removes_below ? -above : above) > LevelJob::roundoff;
      }
    return removed;
  }

  /// Draw the slices, cuts and isosurfaces on chords. Sets `clipped` and `stops` for them.
  HWY_INLINE void draw_on_chords(const Packet &packet, const Chords &chords, const Path &path)
  {
    clipped.set(packet, chords.base);
    stops.clear();
    const Way way{packet, chords, path};
    if (job.has_planes())
      draw_planes(way);
    for (std::size_t l = 0; l < job.levels.size(); ++l)
      draw_levels(way, job.levels[l], path.levels[l]);
    if (!job.volumes.empty())
      for_each_bit(job.drawn_faces, [&](unsigned int face) { stop_at(chords, {face}); });
  }

  ClippedRays clipped;

  /// The depths of the hits, which are huge in lanes without one. Only if the patch has volumes.
  std::vector<Floats> stops;

private:
  struct Way
  {
    const Packet &packet;
    const Chords &chords;
    const Path &path;
  };

  /// Draw those of the hits on a face that lie on a jump. Both cells report a level, and the nearer
  /// one has the say.
  HWY_NOINLINE void draw_on_jumps(const Packet &packet, const DrawnFaceHits &found,
                                  SurfaceHits hits, const Gradients &gradients)
  {
    const LaneVectors points = spill(hits.reference);
    std::array<JumpHit, n_lanes> jumps{};
    unsigned int first = max_surfaces, end = 0, rises = 0;
    for_each_bit(to_bits(hits.lanes),
                 [&](unsigned int lane)
                 {
                   const JumpHit &jump = jumps[lane] =
                       jump_hit(hits.surface, *job.element, found.face,
                                job.patch->to_element(points.at(lane)), job.plan);
                   first = jump.first < jump.end ? std::min(first, jump.first) : first;
                   end = std::max(end, jump.end);
                   rises |= jump.rises_outward == found.leaves ? 1U << lane : 0;
                 });
    if (std::holds_alternative<OnLevels>(job.plan.scene.surfaces[hits.surface].place))
      hits.flags = select(from_bits(rises), 0, int(Fragment::back_side)) +
                   (found.leaves ? 0 : int(Fragment::yields));

    for (hits.level = first; hits.level < end; ++hits.level)
    {
      unsigned int lanes = 0;
      for (unsigned int lane = 0; lane < n_lanes; ++lane)
        lanes |= jumps[lane].first <= hits.level && hits.level < jumps[lane].end ? 1U << lane : 0;
      hits.lanes = from_bits(lanes);
      if (lanes != 0)
        shader.shade(packet, hits, gradients);
    }
  }

  HWY_NOINLINE void stop_at(const Chords &chords, ReferenceFace face)
  {
    // An end that is taken for a hit by mistake only costs time.
    constexpr float on_face = 1e-4F;
    const Wall wall = job.patch->wall(face);
    const Floats3 normal = to_lanes(wall.normal);
    stops.push_back(select(dot(normal, chords.entry) > wall.offset - on_face, chords.near, huge));
    stops.push_back(select(dot(normal, chords.exit) > wall.offset - on_face, chords.far, huge));
  }

  /// Of the lanes with a hit, those in which it shows.
  HWY_INLINE Mask admit(const Way &way, Floats depth, Floats slack, Mask lanes)
  {
    lanes &= clipped.keeps_hit(depth, slack);
    if (!job.volumes.empty())
      stops.push_back(select(lanes, depth, huge));
    return lanes & way.packet.sees(way.chords.base + depth);
  }

  /// The reference coordinates of a place on the chords, as exactly as shading needs them.
  HWY_INLINE Floats3 reference_at(const Way &way, Floats x, Mask lanes) const
  {
    const Floats3 guess = way.path.reference_at(job.map, x);
    return job.map.affine || job.path_accuracy <= job.hit_accuracy
               ? guess
               : locate(job.map, way.path.in_frame(x), guess, job.hit_accuracy, lanes);
  }

  HWY_NOINLINE void draw_planes(const Way &way)
  {
    for (const unsigned int surface : job.slices)
    {
      const Plane &plane = job.plan.surfaces[surface].plane;
      draw_plane(way, surface, PlaneCrossing(plane, way.packet, way.chords.base, job.plan).depth,
                 to_lanes(plane.normal), 0, false);
    }
    for (const unsigned int surface : job.cuts)
      for (const ClippedRays::Gap &gap : clipped.gaps())
      {
        draw_plane(way, surface, gap.near, gap.near_normal, Fragment::back_side, false);
        draw_plane(way, surface, gap.far, gap.far_normal, 0, true);
      }
  }

  /// In a face between two cells, the nearer one has the say, unless @p favours_behind.
  HWY_NOINLINE void draw_plane(const Way &way, unsigned int surface, Floats depth,
                               const Floats3 &normal, int side, bool favours_behind)
  {
    const Chords &chords = way.chords;
    Mask lanes = chords.lanes & (depth >= chords.near - chords.near_slack) &
                 (depth <= chords.far + chords.far_slack);
    if (!any(lanes))
      return;
    const Floats x = chords.x_at(depth), slack = chords.slack_at(x);
    lanes = admit(way, depth, slack + job.plan.plane_tolerance, lanes);
    if (!any(lanes))
      return;

    const Mask yields = favours_behind ? x > 0 : x <= 0;
    const Floats3 reference = reference_at(way, x, lanes);
    shader.shade(way.packet,
                 {surface, 0, lanes, chords.base, depth, slack,
                  side + select(yields, int(Fragment::yields), 0), reference, normal},
                 Gradients(job.map, reference));
  }

  HWY_INLINE void draw_levels(const Way &way, const LevelJob &level, ChordCurve curve)
  {
    const Chords &chords = way.chords;
    const Floats middle = curve.c[0], spread = curve.spread();

    // How far the field at an end may be from a level that the ray meets there.
    const Floats doubt = level.noise + level.per_depth * max(chords.near_slack, chords.far_slack);
    for (unsigned int index = 0; index < level.levels.size(); ++index)
    {
      curve.c[0] = middle - level.levels[index];
      if (const Mask lanes = chords.lanes & (abs(curve.c[0]) <= spread + doubt); any(lanes))
        draw_level(way, level, index, curve, doubt, lanes);
    }
  }

  /// @p curve is the field less the level.
  HWY_NOINLINE void draw_level(const Way &way, const LevelJob &level, unsigned int index,
                               const ChordCurve &curve, Floats doubt, Mask lanes)
  {
    const std::array<Floats, chord_degree + 1> ends = monotone_stretches(curve, lanes);
    const Floats first = curve(-1);
    Floats before = first;
    Mask found_first = no_lanes(), found_last = no_lanes();
    for (unsigned int i = 0; i < chord_degree && any(lanes & (ends[i] < 1)); ++i)
    {
      const Floats after = curve(ends[i + 1]);
      if (const Mask crosses = lanes & ((before < 0) ^ (after < 0)); any(crosses))
      {
        draw_root(way, level, index, curve,
                  solve_monotone(curve, ends[i], ends[i + 1], before, after, crosses), 0, crosses);
        found_first |= crosses & (ends[i] == -1);
        found_last |= crosses & (ends[i + 1] == 1);
      }
      before = after;
    }

    // A root that noise has pushed just past an end must not be lost by the cells on both sides.
    if (const Mask close = lanes & (!found_first) & (abs(first) <= doubt); any(close))
      draw_root(way, level, index, curve, -1, -first, close);
    if (const Mask close = lanes & (!found_last) & (abs(before) <= doubt); any(close))
      draw_root(way, level, index, curve, 1, -before, close);
  }

  /// Draw the root that lies at x, or just beyond it if the field there is still @p missing
  /// something. The latter yields to a root that the next cell finds within itself.
  HWY_NOINLINE void draw_root(const Way &way, const LevelJob &level, unsigned int index,
                              const ChordCurve &curve, Floats x, Floats missing, Mask lanes)
  {
    const Chords &chords = way.chords;
    Floats3 reference = way.path.reference_at(job.map, x);
    if (!level.is_followed_exactly)
      polish_root(job, way.path.in_frame, level.field, level.levels[index], x, reference, lanes,
                  (curve.least_slope() > LevelJob::steady_slope * level.field.allowed_error) &
                      (abs(x) < 1));
    const Gradients gradients(job.map, reference);
    Floats3 normal = gradients.of(level.field, jet_of(level.field.rest, reference).slope);
    if (const Mask singular = lanes & gradients.is_nearly_singular(); HWY_UNLIKELY(any(singular)))
      normal =
          select(singular, load(probe_normals(level, to_bits(singular), spill(reference))), normal);

    // On a sliver of a chord, or where the ray grazes the level, even the curve's sign may be
    // roundoff.
    const auto [unused, slope, bend] = curve.taylor<3>(x);
    const Floats length = chords.far - chords.near;
    const Floats rate =
        select((abs(slope) > 100 * level.noise) & (length > 0), 2 * slope / length,
               job.map.gain * dot(normal, way.packet.direction(job.rays, job.plan)));
    const Floats at_face = chords.slack_at(x),
                 per_rate = 1 / copy_sign(max(abs(rate), 1 / huge), rate);
    lanes &= abs(missing) <= level.noise + abs(rate) * at_face;

    // A ray that turns away before it gets there would be left with one hit, for none or two.
    lanes &= (slope * slope >= -4 * bend * missing) | (abs(missing) <= LevelJob::roundoff);

    // The noise in the field moves a root, but never by much of the patch, however flat the field.
    Floats slack = at_face + min(level.noise * abs(per_rate), 1e-3 * job.map.diameter);
    // One beyond the end moves just inside, so that two such roots at a face keep their order.
    Floats depth = chords.depth_at(x) - 0.01F * clamp(missing * per_rate, -slack, slack);
    if (const Mask close = lanes & (abs(depth - clipped.eye) <= slack); HWY_UNLIKELY(any(close)))
    {
      const Floats ahead =
          load(probe_depths(way.packet, level, index, to_bits(close), spill(reference)));
      lanes &= !(close & (ahead == 0));
      depth = select(close, clipped.eye + ahead, depth);
      slack = select(close, 0.5F * ahead, slack);
    }
    lanes = admit(way, depth, slack, lanes);
    if (any(lanes))
      shader.shade(way.packet,
                   {level.surface, level.first_level + index, lanes, chords.base, depth, slack,
                    select(rate > 0, 0, int(Fragment::back_side)) +
                        (level.is_cut ? Floats(level.yields ? int(Fragment::yields) : 0)
                                      : select(missing == 0, 0, int(Fragment::yields))),
                    reference, normal},
                   gradients);
  }

  /// The depths of roots so close to the eye that single precision cannot tell on which side they
  /// are. They are zero for those that are not in front of it.
  HWY_NOINLINE PerLane<float> probe_depths(const Packet &packet, const LevelJob &level,
                                           unsigned int index, unsigned int lanes,
                                           const LaneVectors &reference) const
  {
    const FieldNet field = job.element->field(slot_of(level));
    const double value = job.plan.surfaces[level.surface].levels[level.first_level + index];
    const double least_distance = PatchRays::roundoff * job.plan.scene.domain_size;
    PerLane<float> depths{};
    for_each_bit(lanes,
                 [&](unsigned int lane)
                 {
                   const Ray ray = packet.ray(lane, job.plan);
                   const Vec3 x = job.patch->to_element(reference.at(lane));
                   const double depth =
                       exact_root(field, value, *job.element_shape, ray, x).value_or(0);
                   depths[lane] = depth * norm(ray.direction) > least_distance ? float(depth) : 0;
                 });
    return depths;
  }

  unsigned int slot_of(const LevelJob &level) const
  {
    return std::get<OnLevels>(job.plan.scene.surfaces[level.surface].place).field;
  }

  /// The gradient of a level's field in double precision, in the units of Gradients.
  HWY_NOINLINE LaneVectors probe_normals(const LevelJob &level, unsigned int lanes,
                                         const LaneVectors &reference) const
  {
    const double scale = job.map.flat ? 0 : 1 / (level.field.unit * job.map.gain);
    LaneVectors normals{};
    for_each_bit(lanes,
                 [&](unsigned int lane)
                 {
                   CellProbe probe(*job.element, *job.element_shape,
                                   job.patch->to_element(reference.at(lane)));
                   normals.set(lane, scale * probe.gradient(slot_of(level)));
                 });
    return normals;
  }

  const PatchJob &job;
  SurfaceShader shader;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
