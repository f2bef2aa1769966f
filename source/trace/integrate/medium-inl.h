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
  static constexpr unsigned int max_nodes = 5;

  /// @p curves has the field of each of the job's volumes that has a table.
  HWY_INLINE Medium(const PatchJob &job, UserSampler &user, const Packet &packet,
                    const Chords &chords, const Path &path, Span<const ChordCurve> curves)
      : job(job), stretch(0.5F * (chords.far - chords.near) * packet.length_per_depth()),
        user(user), packet(packet), chords(chords), path(path), curves(curves),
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
  HWY_INLINE Floats stop_at_edges(Floats x, Floats size, Mask lanes) const
  {
    for (std::size_t v = 0; v < job.volumes.size(); ++v)
      if (const VolumeJob &volume = job.volumes[v];
          !volume.volume->medium && volume.window.n_pieces > 1)
      {
        const std::array<Floats, 4> bounds = curves[v].template taylor_bounds<4>();
        size = StepStart(volume, curves[v], x)
                   .stop_at_edge(size, bounds[2], bounds[3], volume.overshoot, lanes);
      }
    return size;
  }

  /// Take the coefficients at some places. If @p one_piece, no table has an edge between the first
  /// place and the others.
  HWY_INLINE void sample(Span<const Floats> places, bool one_piece, Mask lanes)
  {
    for (std::size_t node = 0; node < places.size(); ++node)
      nodes[node] = Optics::filled(0, 0);
    normals_agree = 1;
    if constexpr (n_channels == 3)
      if (has_point_media)
        sample_user_media(places, lanes);

    const std::size_t n = one_piece ? places.size() : 1;
    for (std::size_t v = 0; v < job.volumes.size(); ++v)
      for (std::size_t first = 0; first < places.size() && !job.volumes[v].volume->medium;
           first += n)
        add_table(job.volumes[v], curves[v], places.subspan(first, n), &nodes[first]);
  }

  /// One step from @p x, through the given nodes, far one first. @p thickness grows to the largest
  /// optical thickness that a node or a segment medium shows.
  HWY_INLINE Optics step(Scheme scheme, const std::array<unsigned int, 3> &used, Floats x,
                         Floats size, Mask lanes, Floats &thickness)
  {
    std::array<NodeValues<Floats>, 3> channels;
    const Mask is_least = lanes & (size < 2 * least_step);
    const bool any_is_least = any(is_least);
    for (unsigned int i = 0; i < 3; ++i)
      for (unsigned int c = 0; c < 3; ++c)
      {
        const Floats beta = nodes[used[i]].a[c % n_channels];
        Floats length = size * stretch;
        thickness = max(thickness, abs(beta * length));

        // This keeps all schemes stable on a step that cannot be shortened.
        if (HWY_UNLIKELY(any_is_least))
          length = select(is_least, min(length, 1 / abs(beta)), length);
        channels[c].beta[i] = beta * length;
        channels[c].gamma[i] = nodes[used[i]].b[c] * length;
      }

    Optics result;
#pragma GCC unroll 3
    for (unsigned int c = 0; c < 3; ++c)
    {
      const ChannelStep<Floats> channel = scheme_step(scheme, channels[c]);
      result.a[c % n_channels] = channel.a;
      result.b[c] = channel.b;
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

  HWY_NOINLINE void sample_user_media(Span<const Floats> places, Mask lanes)
  {
    std::array<LanePoints, max_nodes> points;
    std::array<LaneOptics, max_nodes> sums{};
    for (std::size_t node = 0; node < places.size(); ++node)
      points[node] = points_at(places[node]);
    user.add_coefficients(packet, to_bits(lanes), {points.data(), places.size()},
                          {sums.data(), places.size()});
    for (std::size_t node = 0; node < places.size(); ++node)
      nodes[node] = {load(sums[node].first), load(sums[node].second)};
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

  HWY_INLINE void add_table(const VolumeJob &volume, const ChordCurve &curve,
                            Span<const Floats> places, Optics *sums)
  {
    std::array<Lit, max_nodes> lights;
    if (volume.volume->lit)
      light(volume.field, places, lights.data());

    const StepStart start(volume, curve, places[0]);
    const Piece piece = start.index.piece();
    for (std::size_t node = 0; node < places.size(); ++node)
    {
      const Floats offset = start.within(curve(places[node]), piece, volume.extension);
      const Floats beta = piece.beta_at(offset);
      const Floats3 color = piece.color_at(offset);
      for (Floats &a : sums[node].a)
        a += beta;
      sums[node].b = sums[node].b + beta * (volume.volume->lit ? lights[node](color) : color);
    }
  }

  /// Where the field is constant there is no normal, and the volume is unlit.
  HWY_NOINLINE void light(const ChordField &field, Span<const Floats> places, Lit *lights)
  {
    const Floats per_steepness = 1 / std::max(field.steepness, 1.0 / huge);
    std::array<Floats3, max_nodes> normals;
    for (std::size_t node = 0; node < places.size(); ++node)
    {
      const Floats3 x = path.reference_at(job.map, places[node]);
      normals[node] = per_steepness * Gradients(job.map, x).of(field, jet_of(field.rest, x).slope);
    }
    for (std::size_t node = 0; node < places.size(); ++node)
    {
      Floats3 &normal = normals[node];
      const Floats square = dot(normal, normal);
      const Mask sloped = square > 1 / huge;
      normal = (1 / sqrt(square)) * normal;
      const Lit lit = lighting.template at<false>(normal);
      lights[node] = {select(sloped, lit.brightness, 1), select(sloped, lit.highlight, 0)};
      if (node > 0)
      {
        const Floats cosine = abs(dot(normal, normals[node - 1]));
        normals_agree = select(cosine < normals_agree, cosine, normals_agree);
      }
    }
  }

  UserSampler &user;
  const Packet &packet;
  const Chords &chords;
  const Path &path;
  Span<const ChordCurve> curves;
  const Lighting lighting;
  bool has_point_media = false, has_segment_media = false;

  std::array<Optics, max_nodes> nodes; ///< Absorption and emission.
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
