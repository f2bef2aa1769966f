// Compiled once for each of Highway's targets.
#if defined(RAYCAST_GENERAL_MARCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_GENERAL_MARCH_INL_H
#undef RAYCAST_GENERAL_MARCH_INL_H
#else
#define RAYCAST_GENERAL_MARCH_INL_H
#endif

#include "base/error.h"
#include "optics/scheme_step-inl.h"
#include "trace/kernel.h"
#include "trace/simd/chords-inl.h"
#include "trace/simd/pieces-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// A and B, or absorption and emission, for each channel.
struct ColorSegments
{
  Floats3 a, b;

  HWY_INLINE static ColorSegments of(const LaneOptics &optics)
  {
    return {{load(optics.first[0]), load(optics.first[1]), load(optics.first[2])},
            {load(optics.second[0]), load(optics.second[1]), load(optics.second[2])}};
  }

  HWY_INLINE void put(LaneOptics &optics) const
  {
    for (unsigned int c = 0; c < 3; ++c)
    {
      store(a[c], optics.first[c]);
      store(b[c], optics.second[c]);
    }
  }

  /// Aggregate with what lies behind, in some lanes.
  HWY_INLINE void append(const ColorSegments &far, Mask lanes)
  {
    for (unsigned int c = 0; c < 3; ++c)
    {
      b[c] = select(lanes, b[c] + a[c] * far.b[c], b[c]);
      a[c] = select(lanes, a[c] * far.a[c], a[c]);
    }
  }
};

/// Integrates any mix of volumes with any scheme. What the user's code or the lighting does between
/// samples cannot be bounded, so the error is controlled by comparing a step with its two halves.
class GeneralMarch
{
public:
  /// The fields of the job's volumes must have been followed. @p stretch is the length per unit of
  /// x.
  HWY_INLINE GeneralMarch(Workbench &bench, const Packet &packet, Floats stretch)
      : bench(bench), job(bench.job), packet(packet), stretch(stretch)
  {
    for (const VolumeJob &volume : job.volumes)
      if (const std::optional<UserOptics> &medium = volume.volume->medium)
        (medium->form == UserOptics::Form::coefficients ? has_point_media : has_segment_media) =
            true;
  }

  HWY_INLINE ColorSegments run(Floats from, Floats to, Mask lanes)
  {
    return job.plan.scene.scheme == Scheme::error_controlled ? run_controlled(from, to, lanes)
                                                             : run_halving(from, to, lanes);
  }

private:
  static constexpr unsigned int max_nodes = 5;

  /// Rays stop once nothing passes, or once amplification has run away.
  HWY_INLINE static Mask is_alive(const ColorSegments &total)
  {
    const Floats most = max(max(abs(total.a[0]), abs(total.a[1])), abs(total.a[2]));
    return (most > 1e-12F) & (most < 1e12F);
  }

  /// The brightness and the highlight of a lit volume.
  std::array<Floats, 2> lighting(const VolumeJob &volume, Floats x) const
  {
    const Floats3 reference = reference_at(job.chords, x);
    std::array<Floats3, 3> tangents;
    for (unsigned int d = 0; d < 3; ++d)
      tangents[d] = {job.tangents[d].x, job.tangents[d].y, job.tangents[d].z};
    for (unsigned int k = 0; k < 3 && !job.patch->shape.affine; ++k)
    {
      const Floats3 bend = monomial_gradient(job.distortion.excess[k], reference);
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int c = 0; c < 3; ++c)
          tangents[d][c] += bend[d] * job.tangents[k][c];
    }

    const Floats3 slope = monomial_gradient(volume.field.monomials, reference);
    const auto per_spread = float(1 / std::max(volume.field.spread, 1e-30));
    Floats3 normal = {0, 0, 0};
    for (unsigned int d = 0; d < 3; ++d)
    {
      const Floats3 dual = cross(tangents[(d + 1) % 3], tangents[(d + 2) % 3]);
      for (unsigned int c = 0; c < 3; ++c)
        normal[c] += per_spread * slope[d] * dual[c];
    }

    const SceneLight &light = job.plan.scene.light;
    const Floats3 to_light = {job.plan.light.x, job.plan.light.y, job.plan.light.z};
    const Floats size = sqrt(dot(normal, normal)), facing = dot(normal, to_eye) / size;
    const Floats lit = dot(normal, to_light) / size;
    const Floats aligned = abs(facing + lit) / sqrt(max(2 + 2 * dot(to_eye, to_light), 1e-12F));
    const Floats highlight = light.specular * exp(light.shininess * log(clamp(aligned, 1e-6F, 1)));

    // Where the field is constant there is no normal, and the volume is unlit.
    const Mask sloped = size > 1e-18F;
    return {
        select(sloped, light.ambient + light.headlight * abs(facing) + light.diffuse * abs(lit), 1),
        select(sloped, highlight, 0)};
  }

  void find_directions()
  {
    PerLane<float> x{}, y{};
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
    {
      const Vec3 direction = packet.ray(lane, job.plan).direction;
      x[lane] = float(direction.x);
      y[lane] = float(direction.y);
    }
    const Floats scale = -1 / load(&packet.block->stretch[packet.first_lane]);
    to_eye = {scale * load(x), scale * load(y), scale};
    has_directions = true;
  }

  /// Add a table's coefficients at a node, from the piece that the outlook has chosen.
  HWY_INLINE void add_table(const VolumeJob &volume, const Outlook &outlook, const Piece &piece,
                            Floats value, unsigned int node)
  {
    const Floats offset = outlook.within(value, piece, volume.extension);
    const Floats beta = piece.beta + piece.beta_slope * offset;
    std::array<Floats, 2> light = {1, 0};
    if (volume.volume->lit)
    {
      if (!has_directions)
        find_directions();
      light = lighting(volume, load(places[node]));
    }

    ColorSegments sum = ColorSegments::of(media[node]);
    for (unsigned int c = 0; c < 3; ++c)
    {
      sum.a[c] += beta;
      sum.b[c] += beta * ((piece.color[c] + piece.color_slope[c] * offset) * light[0] + light[1]);
    }
    sum.put(media[node]);
  }

  /// Fill `media` at the first `places`. If @p one_piece, no table has a knot between the first
  /// place and the others.
  void sample(unsigned int n_nodes, bool one_piece, Mask lanes)
  {
    for (unsigned int node = 0; node < n_nodes; ++node)
      ColorSegments{{0, 0, 0}, {0, 0, 0}}.put(media[node]);

    for (const VolumeJob &volume : job.volumes)
    {
      if (volume.volume->medium)
        continue;
      const Curve<max_chord_degree> curve = curve_of<max_chord_degree>(volume.field);
      for (unsigned int first = 0, n = one_piece ? n_nodes : 1; first < n_nodes; first += n)
      {
        const Outlook outlook(volume, curve, load(places[first]));
        const Piece piece = outlook.index.piece();
        for (unsigned int node = first; node < first + n; ++node)
          add_table(volume, outlook, piece, curve(load(places[node])), node);
      }
    }

    if (has_point_media)
      bench.media.add_coefficients(packet, to_bits(lanes), {places.data(), n_nodes},
                                   {media.data(), n_nodes});
  }

  /// One step from @p x, through the media at the given nodes, far one first. @p thickness grows to
  /// the largest optical thickness that a node or a segment medium shows.
  ColorSegments step(Scheme scheme, Span<const unsigned int> nodes, Floats x, Floats size,
                     Mask lanes, Floats &thickness)
  {
    ColorSegments result;
    for (unsigned int c = 0; c < 3; ++c)
    {
      NodeValues<Floats> values{{0, 0, 0}, {0, 0, 0}};
      for (unsigned int i = 0; i < nodes.size(); ++i)
      {
        // Only a step that cannot be shortened reaches the limit, which keeps all schemes stable.
        const Floats beta = load(media[nodes[i]].first[c]), tau = abs(beta) * (size * stretch);
        const Floats length =
            select((size < 2 * least_step) & (tau > 1), 1 / abs(beta), size * stretch);
        thickness = max(thickness, tau);
        values.beta[i] = beta * length;
        values.gamma[i] = load(media[nodes[i]].second[c]) * length;
      }
      const ChannelStep<Floats> channel = scheme_step(scheme, values);
      result.a[c] = channel.a;
      result.b[c] = channel.b;
    }
    if (!has_segment_media)
      return result;

    PerLane<float> from, to;
    LaneOptics mixed;
    store(x, from);
    store(x + size, to);
    result.put(mixed);
    bench.media.mix_segments(packet, to_bits(lanes), from, to, mixed);
    result = ColorSegments::of(mixed);
    for (const Floats a : result.a)
      if (job.plan.scene.scheme != Scheme::error_controlled)
        thickness = select(a > 0, max(thickness, abs(log(max(a, 1e-30F)))), thickness);
    return result;
  }

  /// The paper's recursion, as a loop over the halves, quarters and so on of each ray's stretch.
  ColorSegments run_halving(Floats from, Floats to, Mask lanes)
  {
    const Scene &scene = job.plan.scene;
    const SchemeNodes nodes = nodes_of(scene.scheme);
    static constexpr std::array<unsigned int, 3> in_order = {0, 1, 2};

    ColorSegments total{{1, 1, 1}, {0, 0, 0}};
    Floats done = 0, share = 1;
    while (any(lanes))
    {
      const Floats x = from + done * (to - from), size = share * (to - from);
      for (unsigned int i = 0; i < nodes.size; ++i)
        store(x + (1 - nodes.at[i]) * size, places[i]);
      sample(nodes.size, false, lanes);
      Floats thickness = 0;
      const ColorSegments next =
          step(scene.scheme, {in_order.data(), nodes.size}, x, size, lanes, thickness);

      const Mask accepted = lanes & !((thickness > scene.c_rk) & (size >= 2 * least_step));
      total.append(next, accepted);
      done = select(accepted, done + share, done);
      share = select(lanes & !accepted, 0.5F * share, share);
      lanes &= (done < 1) & is_alive(total);

      // After a second half, go on with the sibling of the parent.
      for (Mask rising = accepted & lanes; any(rising);)
      {
        const Floats pairs = done / (2 * share);
        rising &= floor(pairs) == pairs;
        share = select(rising, 2 * share, share);
      }
    }
    return total;
  }

  /// Shorten a step so that it ends at the next knot of any table.
  Floats limit_by_knots(Floats x, Floats size, Mask lanes) const
  {
    for (const VolumeJob &volume : job.volumes)
      if (!volume.volume->medium && volume.n_pieces > 1)
      {
        const Curve<max_chord_degree> curve = curve_of<max_chord_degree>(volume.field);
        const std::array<Floats, 4> bounds = curve.taylor_bounds<4>();
        size = Outlook(volume, curve, x).limit(size, bounds[2], bounds[3], volume.overshoot, lanes);
      }
    return size;
  }

  /// The scheme samples the ends of its steps, so that a jump in a medium cannot hide.
  ColorSegments run_controlled(Floats x, Floats end, Mask lanes)
  {
    static constexpr std::array<unsigned int, 3> whole = {4, 2, 0}, near = {2, 1, 0},
                                                 far = {4, 3, 2};
    const ErrorBudget &budget = job.plan.budget;
    const Floats tolerance = ErrorBudget::quadrature * budget.tolerance;

    ColorSegments total{{1, 1, 1}, {0, 0, 0}};
    Floats trial = 2;
    for (unsigned int n_trials = 0; any(lanes); ++n_trials)
    {
      if (n_trials == 100000)
        throw Error(
            "A medium gives no result that settles as its segments get shorter. Its A and B must "
            "belong to each segment's length, and its values must depend on the samples alone.");

      const Floats rest = end - x;
      const Floats size = min(max(limit_by_knots(x, min(trial, rest), lanes), least_step), rest),
                   half = 0.5F * size;
      for (unsigned int i = 0; i < max_nodes; ++i)
        store(x + 0.25 * i * size, places[i]);
      sample(max_nodes, true, lanes);

      Floats thickness = 0;
      const ColorSegments coarse = step(Scheme::rk4, whole, x, size, lanes, thickness);
      ColorSegments fine = step(Scheme::rk4, near, x, half, lanes, thickness);
      fine.append(step(Scheme::rk4, far, x + half, half, lanes, thickness), lanes);

      // The constant term ends the halving at a jump, and covers roundoff.
      Mask rejected = thickness > 1;
      const Floats base = size * stretch * (1 / budget.domain_size) + 1e-3F;
      for (unsigned int c = 0; c < 3; ++c)
        rejected |=
            max(abs(fine.a[c] - coarse.a[c]), abs(fine.b[c] - coarse.b[c])) >
            tolerance * (base + abs(1 - fine.a[c])) + 3e-7F * (abs(fine.a[c]) + abs(fine.b[c]));

      const Mask accepted = lanes & !(rejected & (size >= 2 * least_step));
      total.append(fine, accepted);
      x = select(accepted, x + size, x);
      trial = select(accepted, max(trial, 2 * size), half);
      lanes &= (!(accepted & !(size < rest))) & is_alive(total);
    }
    return total;
  }

  Workbench &bench;
  const PatchJob &job;
  const Packet &packet;
  Floats stretch;
  Floats3 to_eye;
  bool has_point_media = false, has_segment_media = false, has_directions = false;
  std::array<PerLane<float>, max_nodes> places;
  std::array<LaneOptics, max_nodes> media;
};
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
