#include "trace/chord_field.h"

namespace dealii_raycast::detail
{
namespace
{
constexpr std::size_t n_orders = std::tuple_size_v<TaylorBounds>;

/// The bounds of a function of a path, from those for straight chords.
TaylorBounds compose(const TaylorBounds &outer, const TaylorBounds &path)
{
  TaylorBounds result{};
  for (std::size_t j = n_orders - 1; j > 0; --j)
  {
    result[0] = outer[j];
    for (std::size_t order = n_orders - j; order > 0; --order)
    {
      double sum = 0;
      for (std::size_t i = 1; i <= order; ++i)
        sum += path[i] * result[order - i];
      result[order] = sum;
    }
  }
  return result;
}

ChordRule make_rule(unsigned int degree)
{
  const double pi = std::acos(-1.0);
  ChordRule rule;
  for (unsigned int node = 0; node <= degree; ++node)
  {
    const double angle = pi * (node + 0.5) / (degree + 1);
    rule.nodes[node] = float(std::cos(angle));
    for (unsigned int j = 0; j <= degree; ++j)
      rule.to_chebyshev[j][node] = float((j == 0 ? 1 : 2) * std::cos(j * angle) / (degree + 1));
  }
  rule.chebyshev[0][0] = rule.chebyshev[1][1] = 1;
  for (unsigned int j = 2; j <= degree; ++j)
    for (unsigned int power = 0; power <= j; ++power)
      rule.chebyshev[j][power] =
          (power > 0 ? 2 * rule.chebyshev[j - 1][power - 1] : 0) - rule.chebyshev[j - 2][power];
  return rule;
}
} // namespace

TaylorBounds taylor_bounds(Span<const double> term_sizes)
{
  // Horner's scheme for the polynomial at 1 + s.
  TaylorBounds bounds{};
  for (std::size_t i = term_sizes.size(), top = 0; i-- > 0; top = std::min(top + 1, n_orders - 1))
  {
    for (std::size_t j = top; j > 0; --j)
      bounds[j] += bounds[j - 1];
    bounds[0] += term_sizes[i];
  }
  return bounds;
}

void ChordField::prepare_trilinear(const PatchField &field)
{
  std::array<double, 8> c{};
  std::copy_n(field.net.c.begin(), 8, c.begin());
  for (const unsigned int stride : {1, 2, 4})
    for (unsigned int i = 0; i < 8; ++i)
      if ((i & stride) == 0)
      {
        c[i + stride] = 0.5 * (c[i + stride] - c[i]);
        c[i] += c[i + stride];
      }

  offset = field.offset + std::exchange(c[0], 0);
  const double scale = 1 / unit;
  for (unsigned int i = 0; i < 8; ++i)
  {
    monomials.c[i] = float(c[i] * scale);
    c[i] = std::abs(c[i] * scale);
  }
  const double first = c[1] + c[2] + c[4], second = c[3] + c[5] + c[6], third = c[7];
  spread = first + second + third;
  bounds = {spread, first + 2 * second + 3 * third, second + 3 * third, third};
}

bool ChordField::prepare(const PatchField &field, double new_unit, double allowed_error,
                         const TaylorBounds *path)
{
  unit = new_unit;
  monomials.reshape(field.net.size);
  const bool trilinear = field.net.c.size() == 8;
  if (field.state != PatchField::State::regular || !(field.range.width() < 1e15 * unit))
  {
    // Next to such a range, the whole colour table is one value.
    offset = field.state == PatchField::State::regular ? field.range.center() : 0;
    monomials.reshape({1, 1, 1});
    monomials.c[0] = 0;
    spread = 0;
    bounds = {};
    degree = 1;
    return true;
  }

  if (trilinear)
    prepare_trilinear(field);
  else
  {
    scratch = field.net;
    to_monomials(scratch);
    offset = field.offset + std::exchange(scratch.c[0], 0);

    std::array<double, 3 * max_degree + 1> sizes{};
    const double scale = 1 / unit;
    float *out = monomials.c.data();

    // At high degrees, roundoff in the net becomes large terms that cancel. Halving would not
    // shrink them.
    const Span<const double> gain = monomial_amplification(scratch.size[0]);
    const double roundoff = 1e-15 * field.range.width();
    for_each_term(scratch,
                  [&](double c, unsigned int i, unsigned int j, unsigned int k)
                  {
                    *out++ = float(c * scale);
                    sizes[i + j + k] +=
                        std::max(std::abs(c) - roundoff * gain[i] * gain[j] * gain[k], 0.0) * scale;
                  });
    bounds = taylor_bounds({sizes.data(), scratch.size[0] + scratch.size[1] + scratch.size[2] - 2});
    spread = bounds[0];
  }

  if (path != nullptr)
    bounds = compose(bounds, *path);
  else if (trilinear)
  {
    degree = 3;
    return true;
  }

  // Interpolation of degree n at Chebyshev points errs by the next Taylor coefficient over 2^n.
  const double unavoidable = 2e-7 * spread + 1e-13 * std::abs(offset) / unit;
  double reachable = 2 * std::max(allowed_error, unavoidable);
  for (degree = 1; degree < max_chord_degree && bounds[degree + 1] > reachable; ++degree)
    reachable *= 2;

  const bool cancels = spread > 8 * field.range.width() / unit && 2e-7 * spread > allowed_error &&
                       spread > 1e-10 * std::abs(offset) / unit;
  return bounds[degree + 1] <= reachable && !cancels;
}

unsigned int ChordField::roughest_direction() const
{
  std::array<double, 3> roughness{};
  for_each_term(monomials,
                [&](float c, unsigned int i, unsigned int j, unsigned int k)
                {
                  const double order = i + j + k, weight = std::abs(c) * order * order * order;
                  roughness = {roughness[0] + i * weight, roughness[1] + j * weight,
                               roughness[2] + k * weight};
                });
  return index_of_largest(roughness);
}

const ChordRule &ChordRule::of(unsigned int degree)
{
  static const auto rules = []
  {
    std::array<ChordRule, max_chord_degree + 1> all;
    for (unsigned int n = 1; n <= max_chord_degree; ++n)
      all[n] = make_rule(n);
    return all;
  }();
  return rules[degree];
}
} // namespace dealii_raycast::detail
