// Compiled once for each of Highway's targets.
#if defined(RAYCAST_MEDIUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_MEDIUM_INL_H
#undef RAYCAST_MEDIUM_INL_H
#else
#define RAYCAST_MEDIUM_INL_H
#endif

#include "optics/scheme_step-inl.h"
#include "trace/integrate/knots-inl.h"
#include "trace/integrate/segments-inl.h"
#include "trace/intersect/paths-inl.h"
#include "trace/packet/lighting-inl.h"
#include "trace/packet/user_sampler.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// All volumes of a patch together, along the chords of one packet: tables, lit or not, and the
/// user's media. It is sampled at a few nodes, from which a scheme makes steps.
template <unsigned int n_channels>
class Medium
{
public:
  using Optics = Segments<n_channels>;

  HWY_INLINE Medium(const PatchJob &job, UserSampler &user, const Packet &packet,
                    const Chords &chords, const Path &path)
      : job(job), stretch(0.5F * (chords.far - chords.near) * packet.length_per_depth()),
        user(user), packet(packet), chords(chords), path(path),
        lighting(job.plan, packet.direction(job.rays, job.plan))
  {
    for (const VolumeJob &volume : job.volumes)
      if (const std::optional<UserOptics> &medium = volume.volume->medium)
        (medium->form == UserOptics::Form::coefficients ? has_point_media : has_segment_media) =
            true;
  }

  const PatchJob &job;
  const Floats stretch; ///< The length per unit of x.

  /// After sample(): the least cosine of the angle between the normals at neighbouring nodes.
  Floats normals_agree = 1;

  bool has_user_media() const { return has_point_media || has_segment_media; }

  /// Shorten a step so that it ends where any table's piece does.
  HWY_INLINE Floats stop_at_edges(Floats x, Floats size, Floats last_step, Mask lanes) const
  {
    for (std::size_t v = 0; v < job.volumes.size(); ++v)
      if (const VolumeJob &volume = job.volumes[v];
          !volume.volume->medium && volume.window.pieces.size() > 1)
      {
        const StepStart start(volume, path.volumes[v].field, x, last_step);
        start.for_each_piece(lanes, [&](const PieceLanes &in) RAYCAST_INLINE_LAMBDA
                             { size = start.stop_at_edge(in, size); });
      }
    return size;
  }

  /// Absorption and emission at some places, between which no table has an edge.
  template <std::size_t n>
  HWY_INLINE std::array<Optics, n> sample(const std::array<Floats, n> &places, Floats last_step,
                                          Mask lanes)
  {
    std::array<Optics, n> nodes;
    for (Optics &node : nodes)
      node = Optics::filled(0, 0);
    normals_agree = 1;
    if constexpr (n_channels == 3)
      if (has_point_media)
        sample_user_media(places, lanes, nodes);
    for (std::size_t v = 0; v < job.volumes.size(); ++v)
      if (!job.volumes[v].volume->medium)
        add_table(job.volumes[v], path.volumes[v], places, last_step, lanes, nodes);
    return nodes;
  }

  /// One step from @p x, through some nodes, far one first. @p thickness grows to the largest
  /// optical thickness that a node or a segment medium shows.
  HWY_INLINE Optics step(Scheme scheme, const std::array<const Optics *, 3> &nodes, Floats x,
                         Floats size, Mask lanes, Floats &thickness)
  {
    Floats densest = 0, length = size * stretch;
    for (const Optics *node : nodes)
      for (const Floats beta : node->a)
        densest = max(densest, abs(beta));
    thickness = max(thickness, densest * length);

    // This keeps all schemes stable on a step that cannot be shortened.
    if (const Mask is_least = lanes & (size < 2 * least_step); HWY_UNLIKELY(any(is_least)))
      length = select(is_least, min(length, 1 / densest), length);

    Optics result;
#pragma GCC unroll 3
    for (unsigned int c = 0; c < 3; ++c)
    {
      NodeValues<Floats> values;
      for (unsigned int i = 0; i < 3; ++i)
      {
        values.beta[i] = nodes[i]->a[c % n_channels] * length;
        values.gamma[i] = nodes[i]->b[c];
      }
      const ChannelStep<Floats> channel = scheme_step(scheme, values);
      result.a[c % n_channels] = channel.a;
      result.b[c] = channel.b * length;
    }
    if constexpr (n_channels == 3)
      if (has_segment_media)
        mix_user_segments(result, x, size, lanes, thickness);
    return result;
  }

private:
  HWY_INLINE LanePoints points_at(Floats x) const
  {
    return {spill(path.reference_at(job.map, x)), spill(chords.base), spill(chords.depth_at(x))};
  }

  template <std::size_t n>
  HWY_NOINLINE void sample_user_media(const std::array<Floats, n> &places, Mask lanes,
                                      std::array<Optics, n> &nodes)
  {
    std::array<LanePoints, n> points;
    std::array<LaneOptics, n> sums{};
    for (std::size_t i = 0; i < n; ++i)
      points[i] = points_at(places[i]);
    user.add_coefficients(packet, to_bits(lanes), points, sums);
    for (std::size_t i = 0; i < n; ++i)
      nodes[i] = {load(sums[i].first), load(sums[i].second)};
  }

  HWY_NOINLINE void mix_user_segments(Optics &segments, Floats x, Floats size, Mask lanes,
                                      Floats &thickness)
  {
    LaneOptics mixed{spill(segments.a), spill(segments.b)};
    user.mix_segments(packet, to_bits(lanes), points_at(x + 0.5F * size), spill(size * stretch),
                      mixed);
    segments = {load(mixed.first), load(mixed.second)};
    if (job.plan.scene.scheme != Scheme::error_controlled)
      for (const Floats a : segments.a)
        thickness = select(a > 0, max(thickness, abs(log(max(a, 1 / huge)))), thickness);
  }

  template <std::size_t n>
  HWY_INLINE void add_table(const VolumeJob &volume, const Path::VolumeCurves &curves,
                            const std::array<Floats, n> &places, Floats last_step, Mask lanes,
                            std::array<Optics, n> &sums)
  {
    std::array<Lit, n> lights;
    if (volume.volume->lit)
      lights = light(curves.gradient, places);
    else
      lights.fill({1, 0});

    const StepStart start(volume, curves.field, places[0], last_step);
    start.for_each_piece(lanes,
                         [&](const PieceLanes &in) RAYCAST_INLINE_LAMBDA
                         {
                           std::array<Floats, n> offsets;
                           for (std::size_t i = 0; i < n; ++i)
                             offsets[i] = within(volume, in, curves.field(places[i]));
                           const std::array<Floats3, n> colors = in.colors_at(offsets);
#pragma GCC unroll 5
                           for (std::size_t i = 0; i < n; ++i)
                           {
                             const Floats beta = select(in.lanes, in.beta_at(offsets[i]), 0);
                             for (Floats &a : sums[i].a)
                               a += beta;
                             sums[i].b = sums[i].b + beta * lights[i](colors[i]);
                           }
                         });
  }

  /// Where the field is constant there is no normal, and the volume is unlit.
  template <std::size_t n>
  HWY_INLINE std::array<Lit, n> light(const std::array<ChordCurve, 3> &gradient,
                                      const std::array<Floats, n> &places)
  {
    std::array<Floats3, n> normals;
    std::array<Floats, n> squares;
#pragma GCC unroll 5
    for (std::size_t i = 0; i < n; ++i)
    {
      const Floats3 g = {gradient[0](places[i]), gradient[1](places[i]), gradient[2](places[i])};
      squares[i] = dot(g, g);
      normals[i] = (1 / sqrt(squares[i])) * g;
      if (i > 0)
      {
        const Floats cosine = abs(dot(normals[i], normals[i - 1]));
        normals_agree = select(cosine < normals_agree, cosine, normals_agree);
      }
    }
    std::array<Lit, n> lights = lighting.template at<false>(normals);
    for (std::size_t i = 0; i < n; ++i)
    {
      const Mask sloped = squares[i] > 1 / huge;
      lights[i] = {select(sloped, lights[i].brightness, 1), select(sloped, lights[i].highlight, 0)};
    }
    return lights;
  }

  UserSampler &user;
  const Packet &packet;
  const Chords &chords;
  const Path &path;
  const Lighting lighting;
  bool has_point_media = false, has_segment_media = false;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
