// Compiled once for each of Highway's targets.
#if defined(RAYCAST_MARCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_MARCH_INL_H
#undef RAYCAST_MARCH_INL_H
#else
#define RAYCAST_MARCH_INL_H
#endif

#include "base/error.h"
#include "trace/integrate/medium-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// Rays stop once nothing passes, or once amplification has run away.
template <unsigned int n_channels>
HWY_INLINE Mask is_alive(const Segments<n_channels> &total)
{
  Floats most = 0;
  for (const Floats a : total.a)
    most = max(most, abs(a));
  return (most > 1e-12F) & (most < 1e12F);
}

/// The paper's recursion, as a loop over the halves, quarters and so on of each ray's stretch.
template <unsigned int n_channels>
HWY_NOINLINE Segments<n_channels> march_by_halving(Medium<n_channels> &medium, Floats from,
                                                   Floats to, Mask lanes)
{
  const Scene &scene = medium.job.plan.scene;
  const SchemeNodes nodes = nodes_of(scene.scheme);

  auto total = Segments<n_channels>::filled(1, 0);
  Floats done = 0, share = 1;
  while (any(lanes))
  {
    const Floats x = from + done * (to - from), size = share * (to - from);
    std::array<Segments<n_channels>, 3> samples;
    for (unsigned int i = 0; i < nodes.size; ++i)
      samples[i] = medium.template sample<1>({x + (1 - nodes.at[i]) * size}, 0, lanes)[0];
    Floats thickness = 0;
    const auto next =
        medium.step(scene.scheme, {&samples[0], &samples[1 % nodes.size], &samples[2 % nodes.size]},
                    x, size, lanes, thickness);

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

/// What the user's code or the lighting does between samples cannot be bounded, so the error is
/// controlled by comparing a step with its two halves. The scheme samples the ends of its steps, so
/// that a jump in a medium cannot hide.
template <unsigned int n_channels>
HWY_NOINLINE Segments<n_channels> march_to_tolerance(Medium<n_channels> &medium, Floats x,
                                                     Floats end, Mask lanes)
{
  const ViewPlan &plan = medium.job.plan;
  const Floats tolerance =
      plan.budget.tolerance *
      (medium.has_user_media() ? ErrorBudget::quadrature : ErrorBudget::lit_steps);
  const Floats per_domain = 1 / plan.budget.domain_size;

  // A highlight is about 2 / sqrt(shininess) wide. Normals that turn by more could skip one.
  const Floats least_agreement = 1 - 2 / std::max(plan.light.shininess, 8.0F);
  const Floats highlight = plan.light.specular;

  // Any step may be wrong by this share of the tolerance, which ends the halving at a jump.
  constexpr float least_share = 1e-3F;
  constexpr unsigned int most_trials = 100000;

  auto total = Segments<n_channels>::filled(1, 0);
  Floats trial = 2, last_step = 0;

  for (unsigned int n_trials = 0; any(lanes); ++n_trials)
  {
    if (n_trials == most_trials)
      throw Error(
          "A medium gives no result that settles as its segments get shorter. Its A and B must "
          "belong to each segment's length, and its values must depend on the samples alone.");

    const Floats rest = end - x;
    const Floats size =
        min(max(medium.stop_at_edges(x, min(trial, rest), last_step, lanes), least_step), rest);
    const Floats half = 0.5F * size;
    const std::array<Floats, 5> places = {x, x + 0.25F * size, x + half, x + 0.75F * size,
                                          x + size};
    const auto [n0, n1, n2, n3, n4] = medium.sample(places, last_step, lanes);

    Floats thickness = 0;
    const auto coarse = medium.step(Scheme::rk4, {&n4, &n2, &n0}, x, size, lanes, thickness);
    auto fine = medium.step(Scheme::rk4, {&n2, &n1, &n0}, x, half, lanes, thickness);
    fine.append(medium.step(Scheme::rk4, {&n4, &n3, &n2}, x + half, half, lanes, thickness), lanes);

    Mask rejected = thickness > 1;
    const Floats base = size * medium.stretch * per_domain + least_share;
    const Floats skipped = select(medium.normals_agree < least_agreement, highlight * thickness, 0);
    for (unsigned int c = 0; c < 3; ++c)
    {
      const Floats a = fine.a[c % n_channels];
      rejected |=
          max(abs(a - coarse.a[c % n_channels]), abs(fine.b[c] - coarse.b[c])) + skipped >
          tolerance * (base + abs(1 - a)) + 3 * PatchRays::roundoff * (abs(a) + abs(fine.b[c]));
    }

    const Mask accepted = lanes & !(rejected & (size >= 2 * least_step));
    total.append(fine, accepted);
    x = select(accepted, x + size, x);
    last_step = select(accepted, size, last_step);
    trial = select(accepted, max(trial, 2 * size), half);
    lanes &= (!(accepted & !(size < rest))) & is_alive(total);
  }
  return total;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
