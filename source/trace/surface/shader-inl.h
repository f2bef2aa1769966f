// Compiled once for each of Highway's targets.
#if defined(RAYCAST_SHADER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_SHADER_INL_H
#undef RAYCAST_SHADER_INL_H
#else
#define RAYCAST_SHADER_INL_H
#endif

#include "base/bits.h"
#include "trace/packet/evaluate-inl.h"
#include "trace/packet/lighting-inl.h"
#include "trace/packet/packet-inl.h"
#include "trace/packet/pieces-inl.h"
#include "trace/packet/user_sampler.h"
#include "trace/patch/cell_probe.h"
#include "trace/patch/jumps.h"
#include "trace/surface/lines-inl.h"
#include "trace/surface/surface_fields.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Where the rays of a packet meet a surface in a patch, at the depths `base` + `depth`.
struct SurfaceHits
{
  unsigned int surface; ///< In the scene's list.
  unsigned int level;   ///< Of an isosurface.
  Mask lanes;
  Floats base, depth, slack;
  Floats flags; ///< Fragment::yields and Fragment::back_side.
  Floats3 reference;
  Floats3 normal; ///< Of any length, and to either side.
};

/// Gives hits their colour, light and lines, and puts them on the canvas.
class SurfaceShader
{
public:
  SurfaceShader(const PatchJob &job, Canvas &canvas, UserSampler &user, std::uint64_t &hit_layers)
      : job(job), canvas(canvas), user(user), hit_layers(hit_layers),
        prepared(job.plan.surfaces.size())
  {
  }

  /// @p gradients belongs to the hits' points.
  HWY_INLINE void shade(const Packet &packet, const SurfaceHits &hits, const Gradients &gradients)
  {
    if (job.patch->field_clips.empty())
      shade_all(packet, hits, gradients);
    else
      shade_unclipped(packet, hits, gradients);
  }

private:
  HWY_NOINLINE void shade_unclipped(const Packet &packet, SurfaceHits hits,
                                    const Gradients &gradients)
  {
    if (!job.plan.scene.surfaces[hits.surface].layer)
      return;
    const LaneVectors points = spill(hits.reference);
    unsigned int kept = 0;
    for_each_bit(to_bits(hits.lanes),
                 [&](unsigned int lane)
                 {
                   kept |=
                       job.patch->removes_hit(hits.surface, hits.level, points.at(lane), job.plan)
                           ? 0
                           : 1U << lane;
                 });
    hits.lanes = from_bits(kept);
    if (kept != 0)
      shade_all(packet, hits, gradients);
  }

  HWY_NOINLINE void shade_all(const Packet &packet, const SurfaceHits &hits,
                              const Gradients &gradients)
  {
    const SceneSurface &style = job.plan.scene.surfaces[hits.surface];
    const SurfaceFields &fields = fields_of(hits.surface);
    const Floats3 direction = packet.direction(job.rays, job.plan);
    const Lighting lighting(job.plan, direction);
    const Floats3 normal = lighting.facing(hits.normal);
    const Floats3 x = in_element(hits.reference);

    Floats3 a, b;
    const Floats per_cosine = 1 / max(dot(normal, lighting.to_eye), 1e-12F);
    if (style.material)
    {
      const LaneOptics material = user.material(
          style, packet, to_bits(hits.lanes),
          {spill(hits.reference), spill(hits.base), spill(hits.depth)}, spill(normal));
      a = load(material.first);
      b = load(material.second);
      for (Floats &channel : a)
        channel = select(channel > 0, exp(log(max(channel, 1 / huge)) * per_cosine), 0);
    }
    else
    {
      const float thickness = job.plan.surfaces[hits.surface].thickness;
      a[0] = a[1] = a[2] = style.opacity < 1 ? exp(-thickness * per_cosine) : 0;
      b = color_at(hits, fields, x);
    }
    if (style.lit)
      b = lighting.at<true, 1>({normal})[0](b);
    for (unsigned int c = 0; c < 3; ++c)
      b[c] = (1 - a[c]) * b[c];

    if (style.mesh_lines || style.contour_lines)
    {
      const LineGauge gauge(job.plan.scene.projection, direction, hits.base + hits.depth, normal,
                            job.map.gain);
      if (style.mesh_lines)
        cover(a, b, *style.mesh_lines, gauge, distance_to_edges(gauge, gradients, x));
      if (style.contour_lines)
      {
        Floats distance = fields.contour_levels.empty()
                              ? huge
                              : distance_to_contours(gauge, gradients, fields, x);
        if (!job.element->jumps().empty())
          distance = min(distance, distance_to_jumps(gauge, gradients, hits, x));
        cover(a, b, *style.contour_lines, gauge, distance);
      }
    }
    put(packet, hits, a, b);
  }

  struct Prepared
  {
    std::int64_t element_number = -1;
    SurfaceFields fields;
  };

  /// Many elements that could show a surface have no hit on it.
  HWY_INLINE const SurfaceFields &fields_of(unsigned int surface)
  {
    Prepared &entry = prepared[surface];
    if (std::exchange(entry.element_number, job.element_number) != job.element_number)
      entry.fields.prepare(*job.element, surface, job.plan);
    return entry.fields;
  }

  HWY_INLINE Floats3 in_element(const Floats3 &x) const
  {
    const Patch &patch = *job.patch;
    Floats3 result = clamp(x, -1, 1);
    if (patch.outer_faces != ReferenceFace::all)
      for (unsigned int d = 0; d < 3; ++d)
        result[d] = patch.size[d] * result[d] + (2 * patch.origin[d] + patch.size[d] - 1);
    return result;
  }

  HWY_INLINE Floats3 color_at(const SurfaceHits &hits, const SurfaceFields &fields,
                              const Floats3 &x) const
  {
    if (fields.coloring == SurfaceFields::Coloring::by_probes)
      return load(probe_colors(hits.surface, to_bits(hits.lanes), spill(hits.reference)));
    if (fields.coloring == SurfaceFields::Coloring::by_ramp)
    {
      Floats value;
      evaluate(fields.color_field, {&x, 1}, &value);
      Floats3 color = {0, 0, 0};
      for_each_piece_of(fields.window, value, hits.lanes,
                        [&](const PieceLanes &in) RAYCAST_INLINE_LAMBDA {
                          color = select(in.lanes, in.colors_at<1>({value - in.anchor})[0], color);
                        });
      return color;
    }
    const std::vector<Rgb> &level_colors = job.plan.surfaces[hits.surface].level_colors;
    const Rgb &color = level_colors.empty() ? fields.color : level_colors[hits.level];
    return {color[0], color[1], color[2]};
  }

  HWY_NOINLINE LaneVectors probe_colors(unsigned int surface, unsigned int lanes,
                                        const LaneVectors &reference) const
  {
    const SceneSurface &style = job.plan.scene.surfaces[surface];
    LaneVectors colors{};
    for_each_bit(lanes,
                 [&](unsigned int lane)
                 {
                   const CellProbe probe(*job.element, *job.element_shape,
                                         job.patch->to_element(reference.at(lane)));
                   const Rgb color =
                       style.table.at(probe.value(style.color_field.value_or(0))).color;
                   colors.set(lane, {color[0], color[1], color[2]});
                 });
    return colors;
  }

  /// The gap to a face of a collapsed cube is measured in the reference cell, where it is linear.
  HWY_NOINLINE Floats distance_to_face(const LineGauge &gauge, const Gradients &gradients,
                                       ReferenceFace face, const Floats3 &x) const
  {
    const CellKind unfolded = job.patch->unfolded;
    if (unfolded.unfolds() && face.index == CellKind::slanted_face)
    {
      const Vec3 &normal = unfolded.walls(3)[CellKind::slanted_face].normal;
      return gauge.distance(max(2 - dot(to_lanes(normal), x + Floats3{1, 1, 1}), 0),
                            gradients.of(to_lanes(times(job.patch->size, normal))));
    }
    const unsigned int d = face.across();
    const float inward = face.side() == 0 ? 1 : -1;
    const Floats gap = 1 + inward * x[d];
    Floats3 slope = {0, 0, 0};
    slope[d] = inward * job.patch->size[d];
    for (unsigned int e = 0; e < job.map.dim; ++e)
      if (!unfolded.unfolds() && job.element->kind().shrinks(d, e))
        slope[e] = -job.patch->size[e] * gap / max(1 - x[e], PatchRays::roundoff);
    return gauge.distance(gap, gradients.of(slope));
  }

  /// Each cell draws its half of a line.
  HWY_INLINE Floats distance_to_edges(const LineGauge &gauge, const Gradients &gradients,
                                      const Floats3 &x) const
  {
    Floats distance = huge;
    if (const CellKind kind = job.element->kind(); kind != CellKind::cube)
      for (unsigned int face = 0; face < 2 * job.map.dim; ++face)
        distance = kind.face_at(face) ? min(distance, distance_to_face(gauge, gradients, {face}, x))
                                      : distance;
    else
      for (unsigned int d = 0; d < job.map.dim; ++d)
        distance = min(distance, gauge.distance(1 - abs(x[d]),
                                                job.patch->size[d] * gradients.of_coordinate(d)));
    return distance;
  }

  HWY_INLINE Floats distance_to_contours(const LineGauge &gauge, const Gradients &gradients,
                                         const SurfaceFields &fields, const Floats3 &x) const
  {
    LaneJet jet = jet_of(fields.contour_field, x);
    Floats nearest = huge;
    for (const float level : fields.contour_levels)
      nearest = min(nearest, abs(jet.value - level));
    const Mask sloped = max_norm(jet.slope) > 30 * PatchRays::roundoff;
    for (unsigned int d = 0; d < 3; ++d)
      jet.slope[d] = job.patch->size[d] * jet.slope[d];
    return select(sloped, gauge.distance(nearest, gradients.of(jet.slope)), huge);
  }

  /// Where the contour field jumps across a level, each cell draws its half of the line.
  HWY_NOINLINE Floats distance_to_jumps(const LineGauge &gauge, const Gradients &gradients,
                                        const SurfaceHits &hits, const Floats3 &x) const
  {
    const LaneVectors points = spill(hits.reference);
    std::array<unsigned int, ReferenceFace::count> lanes{};
    for_each_bit(to_bits(hits.lanes),
                 [&](unsigned int lane)
                 {
                   for_each_bit(contour_faces(job.plan.scene.surfaces[hits.surface], *job.element,
                                              job.patch->to_element(points.at(lane))),
                                [&](unsigned int face) { lanes[face] |= 1U << lane; });
                 });
    Floats distance = huge;
    for (unsigned int f = 0; f < ReferenceFace::count; ++f)

      if (lanes[f] != 0)
        distance = select(from_bits(lanes[f]),
                          min(distance, distance_to_face(gauge, gradients, {f}, x)), distance);
    return distance;
  }

  HWY_INLINE static void cover(Floats3 &a, Floats3 &b, const LineStyle &line,
                               const LineGauge &gauge, Floats distance)
  {
    const Floats share = gauge.coverage(distance, line);
    for (unsigned int c = 0; c < 3; ++c)
    {
      a[c] = (1 - share) * a[c];
      b[c] = (1 - share) * b[c] + share * line.color[c];
    }
  }

  HWY_INLINE void put(const Packet &packet, const SurfaceHits &hits, const Floats3 &a,
                      const Floats3 &b)
  {
    // A hit that does nothing to the light is not in the depth image either.
    const Mask lanes = hits.lanes & (max_norm(a - Floats3{1, 1, 1}) + max_norm(b) > 0);
    if (!any(lanes))
      return;
    hit_layers |= std::uint64_t(1) << job.plan.scene.surfaces[hits.surface].layer.value_or(0);

    const auto [index, numbers] = canvas.store_hits(count(lanes));
    const auto number = [at = numbers](std::size_t which) { return at + which * n_lanes; };
    const unsigned int tag =
        Fragment::is_hit | (job.plan.surfaces[hits.surface].number + hits.level)
                               << Fragment::surface_shift;
    store(hits.base, number(Canvas::hit_base));
    store(hits.depth, number(Canvas::hit_depth));
    store(hits.slack, number(Canvas::hit_slack));
    store(hits.flags + int(tag), number(Canvas::hit_tag));
    for (unsigned int c = 0; c < 3; ++c)
    {
      store(a[c], number(Canvas::hit_a + c));
      store(b[c], number(Canvas::hit_b + c));
    }
    float *const last_hit = &packet.block->last_hit[packet.first_lane];
    store(load(last_hit), number(Canvas::earlier_hit));
    store(lanes, index, last_hit);

    // A little behind shadow_depth(), whose slack is rounded up.
    if (job.plan.occludes)
      packet.cast_shadow(lanes & (max_norm(a) == 0), hits.base + (hits.depth + 4.1F * hits.slack));
  }

  const PatchJob &job;
  Canvas &canvas;
  UserSampler &user;
  std::uint64_t &hit_layers;      ///< See LayerMarks::was_hit.
  std::vector<Prepared> prepared; ///< For each surface.
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
