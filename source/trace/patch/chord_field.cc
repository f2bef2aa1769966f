#include "trace/patch/chord_field.h"

#include "base/floats.h"

namespace dealii_raycast::detail
{
namespace
{
/// At high degrees, roundoff in a net becomes large monomials that cancel. They say nothing about
/// the field, and halving would not shrink them.
void remove_roundoff(Net<double> &monomials, double roundoff)
{
  const Span<const double> gain = monomial_amplification(monomials.size[0]);
  double *term = monomials.c.data();
  for_each_term(monomials, [&](double c, unsigned int i, unsigned int j, unsigned int k)
                { *term++ = std::max(std::abs(c) - roundoff * gain[i] * gain[j] * gain[k], 0.0); });
}

/// Add a multiple of a net of monomials to one that is at least as long.
void add_monomials(Net<double> &sum, double factor, const Net<double> &terms)
{
  if (sum.c.size() == terms.c.size())
    for (std::size_t i = 0; i < sum.c.size(); ++i)
      sum.c[i] += factor * terms.c[i];
  else
    for_each_term(terms, [&](double c, unsigned int i, unsigned int j, unsigned int k)
                  { sum.c[i + sum.stride(1) * j + sum.stride(2) * k] += factor * c; });
}
} // namespace

void ChordField::become_constant(double value)
{
  offset = value;
  rest.net.reshape(net_size(3, 1));
  std::fill(rest.net.c.begin(), rest.net.c.end(), 0.0F);
  rest_bounds = {};
  error_weights = {};
  spread = steepness = 0;
  allowed_error = 1;
}

void ChordField::prepare(const PatchField &field, const CellMap &map, double new_unit,
                         double new_allowed_error, Measure measure)
{
  unit = new_unit;
  slope = {};
  is_economized = is_exact_along_chords = false;

  // Next to a range of 10^15 units, the whole colour table is one value.
  if (field.state != PatchField::State::regular || !(field.range.width() < 1e15 * unit))
  {
    become_constant(field.state == PatchField::State::regular ? field.range.center() : 0);
    return;
  }

  const double scale = 1 / unit;
  monomials = field.net;
  to_monomials(monomials);
  const double middle = monomials.c[0];
  offset = field.offset + middle;
  const bool is_short = PatchPolynomial::takes_monomials(monomials.size);
  rest.assign(is_short ? monomials : field.net, middle, scale);
  if (!is_short)
    remove_roundoff(monomials, 1e-15 * field.range.width());
  rest_bounds = taylor_bounds(monomials, scale);
  spread = is_short ? rest_bounds[0] : field.range.width() * scale;
  steepness = rest_bounds[1];

  const double roundoff = 2e-7 * spread + 1e-13 * std::abs(offset) * scale;
  allowed_error = std::clamp(std::max(new_allowed_error, roundoff), 1e-30, 1e30);
  if (is_short)
    approximate(map, scale, measure);
  error_weights = {};
  for (unsigned int j = 2; j < rest_bounds.size() && !is_exact_along_chords; ++j)
    error_weights[j - 2] =
        to_finite_float(interpolation_error * rest_bounds[j] * (j <= chord_degree ? j : 1));
}

void ChordField::approximate(const CellMap &map, double scale, Measure measure)
{
  if (!map.affine && PatchPolynomial::takes_monomials(map.monomials.size))
    take_out_linear_part(map, scale);
  const double room = 0.5 * allowed_error / (measure == Measure::mean ? typical_share : 1);
  if (monomials.size[0] <= 3)
    return;

  // In an affine patch, a curve is exact for a polynomial of its own degree.
  if (map.affine && economized.assign_economized(monomials, scale, 2 * room) &&
      economized.total_degree <= chord_degree)
  {
    is_economized = is_exact_along_chords = true;
    return;
  }
  is_economized = economized.assign_economized(monomials, scale, room);
  if (is_economized)
    allowed_error *= 0.5;
}

void ChordField::take_out_linear_part(const CellMap &map, double scale)
{
  difference.reshape(std::max(monomials.size, map.monomials.size));
  std::fill(difference.c.begin(), difference.c.end(), 0);
  add_monomials(difference, 1, monomials);
  Vec3 gradient;
  for (unsigned int d = 0; d < 3; ++d)
    add_monomials(difference, -(gradient[d] = monomials.c[monomials.stride(d)]),
                  map.frame_monomials[d]);

  // A field that follows the layers of a bent cell is simpler as it is.
  const TaylorBounds bounds = taylor_bounds(difference, scale);
  if (!(bounds[1] < rest_bounds[1]))
    return;
  rest_bounds = bounds;
  std::swap(monomials, difference);
  rest.assign(monomials, monomials.c[0], scale);
  slope = {float(scale * gradient.x), float(scale * gradient.y), float(scale * gradient.z)};
}

bool ChordField::is_rough() const
{
  // The bound is for the longest chords and the worst signs. Most chords need fewer pieces.
  constexpr double most_pieces = 4, gain = most_pieces * most_pieces * most_pieces * most_pieces;
  return error_weights.back() > gain * most_pieces * allowed_error;
}

unsigned int ChordField::roughest_direction() const
{
  std::array<double, 3> roughness{};
  for_each_term(monomials,
                [&](double c, unsigned int i, unsigned int j, unsigned int k)
                {
                  const double order = i + j + k, weight = std::abs(c) * order * order * order;
                  roughness = {roughness[0] + i * weight, roughness[1] + j * weight,
                               roughness[2] + k * weight};
                });
  return index_of_largest(roughness);
}
} // namespace dealii_raycast::detail
