#include "input/glyphs/flow_step.h"

#include <array>

namespace dealii_raycast::detail
{
namespace
{
constexpr unsigned int n_stages = 7;
using Weights = std::array<double, n_stages>;

// From J. R. Dormand and P. J. Prince (1980), and for the extension L. F. Shampine (1986). The last
// stage lies at the end of the step.
constexpr std::array<Weights, n_stages> stage_weights = {
    {{},
     {1. / 5},
     {3. / 40, 9. / 40},
     {44. / 45, -56. / 15, 32. / 9},
     {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
     {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
     {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}}};
constexpr Weights error_weights = {71. / 57600,      0,         -71. / 16695, 71. / 1920,
                                   -17253. / 339200, 22. / 525, -1. / 40};
constexpr Weights extension_weights = {-12715105075. / 11282082432,  0,
                                       87487479700. / 32700410799,   -10690763975. / 1880347072,
                                       701980252875. / 199316789632, -1453857185. / 822651844,
                                       69997945. / 29380423};
} // namespace

std::optional<FlowStep> FlowStep::take(const OpenCell &cell, const Vec3 &start, const Vec3 &rate,
                                       double sign, double length)
{
  std::array<Vec3, n_stages> rates{rate};
  const auto move = [&](const Weights &weights)
  {
    Vec3 sum;
    for (unsigned int i = 0; i < n_stages; ++i)
      sum += weights[i] * rates[i];
    return length * sum;
  };
  for (unsigned int stage = 1; stage < n_stages; ++stage)
  {
    const OpenCell::Flow flow = cell.flow_at(start + move(stage_weights[stage]));
    if (flow.speed == 0)
      return std::nullopt;
    rates[stage] = sign * flow.rate;
  }
  FlowStep step;
  const Vec3 whole = move(stage_weights.back()), bend = length * rate - whole;
  step.terms = {start, whole, bend, whole - length * rates.back() - bend, move(extension_weights)};
  step.error = move(error_weights);
  step.last_rate = rates.back();
  return step;
}

Vec3 FlowStep::at(double share) const
{
  const double rest = 1 - share;
  return terms[0] + share * (terms[1] + rest * (terms[2] + share * (terms[3] + rest * terms[4])));
}

Vec3 FlowStep::direction_at(double share) const
{
  const double rest = 1 - share;
  return terms[1] + (rest - share) * (terms[2] + 2 * share * rest * terms[4]) +
         share * (2 * rest - share) * terms[3];
}

std::optional<double> FlowStep::exit(CellKind kind, unsigned int dim, double beyond) const
{
  constexpr unsigned int n_probes = 8, most_halvings = 50;
  const auto excess = [&](double share) { return kind.excess(at(share), dim) - beyond; };
  for (unsigned int probe = 1; probe <= n_probes; ++probe)
  {
    Interval shares{(probe - 1.) / n_probes, double(probe) / n_probes};
    double last = excess(shares.upper);
    if (last <= 0)
      continue;
    for (unsigned int i = 0; i < most_halvings && last > 0.5 * beyond; ++i)
      if (const double middle = excess(shares.center()); middle > 0)
      {
        shares.upper = shares.center();
        last = middle;
      }
      else
        shares.lower = shares.center();
    return shares.upper;
  }
  return std::nullopt;
}
} // namespace dealii_raycast::detail
