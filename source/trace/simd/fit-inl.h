// Compiled once for each of Highway's targets.
#if defined(RAYCAST_FIT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef RAYCAST_FIT_INL_H
#undef RAYCAST_FIT_INL_H
#else
#define RAYCAST_FIT_INL_H
#endif

#include "trace/simd/polynomials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dealii_raycast::detail::HWY_NAMESPACE
{
/// For each coordinate and each node of a FitRule, what the polynomials so far leave of xi.
struct alignas(64) FitResiduals
{
  std::array<std::array<float, FitRule::max_nodes>, 3> at;
};

/// Solve for the reference coordinates at some nodes by fixed-point iteration, and store how they
/// differ from the affine guess. That it contracts shows that the map is one to one.
inline bool invert_at_nodes(const Distortion &distortion, const FitRule &rule, unsigned int first,
                            float tolerance, FitResiduals &residuals)
{
  for (unsigned int node = first; node < rule.n_nodes; node += n_lanes)
  {
    Floats3 guess, shift = {0, 0, 0};
    for (unsigned int d = 0; d < 3; ++d)
      guess[d] = distortion.middle[d] + distortion.half[d] * load(rule.nodes(d) + node);

    for (unsigned int iteration = 0;; ++iteration)
    {
      const Floats3 x = {guess[0] - shift[0], guess[1] - shift[1], guess[2] - shift[2]};
      Floats change = 0;
      for (unsigned int d = 0; d < 3; ++d)
      {
        const Floats next = evaluate_monomials(distortion.excess[d], x);
        change += abs(next - shift[d]);
        shift[d] = next;
      }
      if (!any(!(change < 0.5F * tolerance)))
        break;
      if (iteration == 20)
        return false;
    }

    for (unsigned int d = 0; d < 3; ++d)
      store(-shift[d], &residuals.at[d][node]);
  }
  return true;
}

/// Take the first terms of some polynomials away from the residuals at the nodes from @p first on.
/// Returns the largest that is left.
inline float subtract_polynomials(const InverseMap &map, unsigned int n_terms, const FitRule &rule,
                                  unsigned int first, FitResiduals &residuals)
{
  Floats worst = 0;
  for (unsigned int node = first; node < rule.n_nodes; node += n_lanes)
  {
    Floats3 sum = {0, 0, 0};
    for (unsigned int term = 0; term < n_terms; ++term)
      for (unsigned int d = 0; d < 3; ++d)
        sum[d] += map.c[d][term] * load(&rule.values[term][node]);
    for (unsigned int d = 0; d < 3; ++d)
    {
      const Floats rest = load(&residuals.at[d][node]) - sum[d];
      store(rest, &residuals.at[d][node]);
      worst = max(worst, abs(rest));
    }
  }
  return hn::GetLane(hn::MaxOfLanes(FloatTag(), worst.v));
}

/// Add the least-squares fit of the residuals to @p inverse, and return what then remains.
inline float improve_fit(const FitRule &rule, FitResiduals &residuals, InverseMap &inverse)
{
  InverseMap correction;
  for (unsigned int term = 0; term < rule.n_terms; term += n_lanes)
  {
    Floats3 even = {0, 0, 0}, odd = {0, 0, 0};
    for (unsigned int node = 0; node < rule.n_nodes; node += 2)
      for (unsigned int d = 0; d < 3; ++d)
      {
        even[d] += residuals.at[d][node] * load(&rule.weights[node][term]);
        odd[d] += residuals.at[d][node + 1] * load(&rule.weights[node + 1][term]);
      }
    for (unsigned int d = 0; d < 3; ++d)
    {
      store(even[d] + odd[d], &correction.c[d][term]);
      store(load(&inverse.c[d][term]) + (even[d] + odd[d]), &inverse.c[d][term]);
    }
  }
  return subtract_polynomials(correction, rule.n_terms, rule, 0, residuals);
}

/// Raise the degree until the fit is good at about twice as many nodes as it has terms.
inline bool fit_inverse(const Distortion &distortion, float tolerance, InverseMap &inverse)
{
  // Between the nodes the error can be larger than on them.
  const float goal = 0.4F * tolerance;

  FitResiduals residuals;
  inverse = {};
  unsigned int n_solved = 0;
  for (unsigned int degree = distortion.size < 0.003  ? 2
                             : distortion.size < 0.03 ? 3
                                                      : 4;
       degree <= max_path_degree; ++degree)
  {
    const FitRule &rule = FitRule::of(degree);
    if (!invert_at_nodes(distortion, rule, n_solved, tolerance, residuals))
      return false;
    if (n_solved > 0)
      subtract_polynomials(inverse, n_monomials(degree - 1), rule, n_solved, residuals);
    n_solved = rule.n_nodes;

    float error = improve_fit(rule, residuals, inverse);
    if (error <= goal)
    {
      inverse.degree = degree;
      for (unsigned int d = 0; d < 3; ++d)
      {
        inverse.c[d][0] += distortion.middle[d];
        inverse.c[d][1 + d] += distortion.half[d];
      }
      return true;
    }

    // Give up early where even a quick decay would not reach the goal.
    for (unsigned int higher = degree; higher < max_path_degree; ++higher)
      error *= 0.06F;
    if (!(error <= goal))
      return false;
  }
  return false;
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
