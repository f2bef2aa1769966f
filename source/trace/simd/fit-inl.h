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
/// Solve for the reference coordinates at the nodes of a rule that have none yet, by fixed-point
/// iteration. That it contracts shows that the map is one to one.
inline bool invert_at_nodes(const Distortion &distortion, const FitRule &rule, float tolerance,
                            NodeSolutions &solutions)
{
  for (unsigned int &node = solutions.n_solved; node < rule.n_nodes; node += n_lanes)
  {
    Floats3 guess, shift = {0, 0, 0};
    for (unsigned int d = 0; d < 3; ++d)
      guess[d] = distortion.middle[d] + distortion.half[d] * load(rule.nodes(d) + node);

    for (unsigned int iteration = 0;; ++iteration)
    {
      // Each coordinate uses the latest values of the others.
      Floats change = 0;
      for (unsigned int d = 0; d < 3; ++d)
      {
        const Floats next = -evaluate_monomials(
            distortion.excess[d], {guess[0] + shift[0], guess[1] + shift[1], guess[2] + shift[2]});
        change += abs(next - shift[d]);
        shift[d] = next;
      }
      if (!any(!(change < tolerance)))
        break;
      if (iteration == 20)
        return false;
    }

    for (unsigned int d = 0; d < 3; ++d)
      store(shift[d], &solutions.shift[d][node]);
  }
  return true;
}

/// Fits n functions at once, by polynomials whose degree rises until they are good enough.
template <std::size_t n>
class LeastSquares
{
public:
  /// The functions at the nodes. Fill those from n_nodes() on before each call of improve().
  alignas(64) std::array<std::array<float, FitRule::max_nodes>, n> residuals;

  unsigned int n_nodes() const { return n_known; }

  /// Add the fit of what @p terms leave to them, and return the largest error at a node.
  HWY_INLINE float improve(const FitRule &rule, std::array<BoxTerms, n> &terms)
  {
    if (n_known > 0)
      subtract(terms, n_terms, rule, n_known);
    n_known = rule.n_nodes;
    n_terms = rule.n_terms;

    std::array<BoxTerms, n> correction;
    for (unsigned int term = 0; term < n_terms; term += n_lanes)
    {
      // Several sums at a time hide the latency of each.
      std::array<std::array<Floats, 4>, n> sums;
      for (auto &sum : sums)
        sum.fill(0);
      for (unsigned int node = 0; node < n_known; node += 4)
        for (unsigned int i = 0; i < 4; ++i)
          for (std::size_t f = 0; f < n; ++f)
            sums[f][i] += residuals[f][node + i] * load(&rule.weights[node + i][term]);
      for (std::size_t f = 0; f < n; ++f)
      {
        const Floats sum = (sums[f][0] + sums[f][1]) + (sums[f][2] + sums[f][3]);
        store(sum, &correction[f][term]);
        store(load(&terms[f][term]) + sum, &terms[f][term]);
      }
    }
    return subtract(correction, n_terms, rule, 0);
  }

private:
  HWY_INLINE float subtract(const std::array<BoxTerms, n> &terms, unsigned int count,
                            const FitRule &rule, unsigned int first)
  {
    Floats worst = 0;
    for (unsigned int node = first; node < rule.n_nodes; node += n_lanes)
    {
      std::array<std::array<Floats, 2>, n> sums;
      for (auto &sum : sums)
        sum.fill(0);
      for (unsigned int term = 0; term < count; term += 2)
        for (unsigned int i = 0; i < 2; ++i)
          for (std::size_t f = 0; f < n; ++f)
            sums[f][i] += terms[f][term + i] * load(&rule.values[term + i][node]);
      for (std::size_t f = 0; f < n; ++f)
      {
        const Floats rest = load(&residuals[f][node]) - (sums[f][0] + sums[f][1]);
        store(rest, &residuals[f][node]);
        worst = max(worst, abs(rest));
      }
    }
    return hn::GetLane(hn::MaxOfLanes(FloatTag(), worst.v));
  }

  unsigned int n_known = 0, n_terms = 0;
};

/// Between the nodes, of which there are twice as many as terms, the error can be larger than on
/// them.
inline constexpr float share_at_nodes = 0.33F;

inline bool fit_inverse(const Distortion &distortion, float tolerance, InverseMap &inverse)
{
  const float goal = share_at_nodes * tolerance;
  LeastSquares<3> fit;
  inverse.c = {};
  inverse.solutions.n_solved = 0;

  // Each degree gains about a factor of the distortion's size, and at best 0.06.
  unsigned int degree = 2;
  for (double hope = 0.1 * distortion.size * distortion.size; degree < 5 && hope > goal;
       hope *= 0.5 * distortion.size)
    ++degree;
  for (; degree <= max_path_degree; ++degree)
  {
    const FitRule &rule = FitRule::of(degree);
    if (!invert_at_nodes(distortion, rule, 0.5F * tolerance, inverse.solutions))
      return false;
    for (unsigned int d = 0; d < 3; ++d)
      for (unsigned int node = fit.n_nodes(); node < rule.n_nodes; node += n_lanes)
        store(load(&inverse.solutions.shift[d][node]), &fit.residuals[d][node]);

    float error = fit.improve(rule, inverse.c);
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

    for (unsigned int higher = degree; higher < max_path_degree; ++higher)
      error *= 0.06F;
    if (!(error <= goal))
      return false;
  }
  return false;
}

/// A field as a polynomial of the box coordinates. Along a ray that is far cheaper to get than
/// samples of the tensor product.
struct FieldFit
{
  static constexpr unsigned int least_degree = 3, most_degree = 5;

  unsigned int degree = 0; ///< Zero if there is no fit.
  std::array<BoxTerms, 1> terms;
};

/// The field's Taylor bounds must show that its high terms are small, so that they cannot hide
/// between the nodes.
inline void fit_field(PatchJob &job, const VolumeJob &volume, FieldFit &result)
{
  const bool curved = job.method == PatchJob::Method::fitted;
  const unsigned int safe_degree =
      volume.field.degree - std::min(volume.field.degree, curved ? 4U : 2U);
  LeastSquares<1> fit;
  result.terms = {};
  for (unsigned int degree = std::max(FieldFit::least_degree, safe_degree);
       degree <= FieldFit::most_degree; ++degree)
  {
    const FitRule &rule = FitRule::of(degree);
    if (curved &&
        !invert_at_nodes(job.distortion, rule, 0.5F * job.path_error, job.inverse.solutions))
      return;
    for (unsigned int node = fit.n_nodes(); node < rule.n_nodes; node += n_lanes)
    {
      Floats3 x;
      for (unsigned int d = 0; d < 3; ++d)
      {
        x[d] = load(rule.nodes(d) + node);
        if (curved)
          x[d] = job.distortion.middle[d] + job.distortion.half[d] * x[d] +
                 load(&job.inverse.solutions.shift[d][node]);
      }
      store(evaluate_monomials(volume.field.monomials, x), &fit.residuals[0][node]);
    }

    if (fit.improve(rule, result.terms) <= share_at_nodes * volume.value_error)
    {
      result.degree = degree;
      return;
    }
  }
}
} // namespace dealii_raycast::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
