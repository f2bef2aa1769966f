#include "input/glyphs/open_cell.h"

#include "geometry/jump.h"
#include "geometry/simplex_basis.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
namespace
{
/// A vector of this share of the largest in its cell has no direction.
constexpr double least_share = 1e-11;

Vec3 clamped_to(const Vec3 &x, double lower, double upper)
{
  return {std::clamp(x.x, lower, upper), std::clamp(x.y, lower, upper),
          std::clamp(x.z, lower, upper)};
}

Vec3 first_components(Vec3 v, unsigned int n)
{
  for (unsigned int d = n; d < 3; ++d)
    v[d] = 0;
  return v;
}
} // namespace

std::vector<unsigned int> GlyphFields::slots() const
{
  std::vector<unsigned int> all = warp.slots();
  all.insert(all.end(), components.begin(), components.end());
  if (color)
    all.push_back(*color);
  for (const FieldClip &clip : clips)
    all.push_back(clip.field);
  return all;
}

OpenCell::OpenCell(InputCells &source, GlyphFields given)
    : source(source), fields(std::move(given)), slots(fields.slots()),
      nets(source.layout().n_fields)
{
}

void OpenCell::open(std::uint32_t cell)
{
  if (current == cell)
    return;
  current.reset();
  Element element = source.read(cell, slots, buffer);
  cell_kind = element.kind();
  plain.load(element, {});
  const Box box = plain.box();
  diameter = norm(box.upper - box.lower);
  if (cell_kind.unfolds())
  {
    element = unfold(element, unfolded);
    plain.load(element, {});
  }
  warped.load(element, fields.warp);
  for (const unsigned int slot : slots)
    nets[slot] = element.field(slot);
  largest = 0;
  for (const unsigned int slot : fields.components)
    for (const double coefficient : nets[slot].coefficients)
      largest = std::max(largest, std::abs(coefficient));
  current = cell;
}

unsigned int OpenCell::highest_degree() const
{
  unsigned int degree = warped.affine ? 1 : warped.net.size[0] - 1;
  for (const unsigned int slot : slots)
    degree = std::max(degree, nets[slot].degree);
  return degree;
}

Jet<Vec3> OpenCell::at(const Vec3 &x) const
{
  Jet<Vec3> jet = plain.at(x);
  complete_with_normals(jet.derivative, dim());
  return jet;
}

Vec3 OpenCell::clamped(const Vec3 &x) const
{
  if (cell_kind.excess(x, dim()) <= 0)
    return x;
  return cell_kind.unfolds() ? cell_kind.from_cube(clamped_to(cell_kind.to_cube(x), 0, 1))
                             : clamped_to(x, 0, 1);
}

std::optional<OpenCell::Foot> OpenCell::foot_of(const Vec3 &point) const
{
  constexpr unsigned int most_steps = 30;
  constexpr double last_step = 1e-7, farthest = 0.5;
  const double middle = cell_kind.unfolds() ? 0.3 : 0.5;
  Vec3 x = first_components({middle, middle, middle}, dim());
  for (unsigned int n_steps = 0; n_steps < most_steps; ++n_steps)
  {
    const Jet<Vec3> jet = at(x);
    const Vec3 miss = multiply(dual_axes(jet.derivative), point - jet.value);
    const Vec3 step = first_components(miss, dim());
    if (!std::isfinite(norm(miss)))
      break;
    if (norm(step) < last_step)
      return Foot{x + step, norm(miss - step)};
    // Beyond the apex of a pyramid, the collapsed cube is turned inside out.
    Vec3 next = clamped_to(x + step, -farthest, 1 + farthest);
    if (cell_kind == CellKind::pyramid)
      next.z = std::min(next.z, 1 - last_step);
    if (norm(next - x) < last_step)
      break;
    x = next;
  }
  return std::nullopt;
}

Vec3 OpenCell::vector_at(const Vec3 &x) const
{
  Vec3 vector;
  for (unsigned int d = 0; d < fields.components.size(); ++d)
    vector[d] = value_at(nets[fields.components[d]], dim(), x) / largest;
  return fields.plane ? vector - dot(vector, fields.plane->normal) * fields.plane->normal : vector;
}

OpenCell::Flow OpenCell::flow_at(const Vec3 &x) const
{
  const Axes tangents = at(x).derivative;
  const Vec3 rate = first_components(multiply(dual_axes(tangents), vector_at(x)), dim());
  const double share = norm(combine(tangents, rate));
  if (!(share > least_share && share < infinity))
    return {};
  return {(1 / share) * rate, share * largest};
}

Vec3 OpenCell::shown_vector(const Vec3 &x) const
{
  const Vec3 vector = vector_at(x);
  if (!(norm(vector) > least_share && norm(vector) < infinity))
    return {};
  if (!fields.follows_warp)
    return largest * times(fields.warp.scale, vector);
  const Flow flow = flow_at(x);
  return flow.speed * combine(warped.at(x).derivative, flow.rate);
}

Site OpenCell::site_at(const Vec3 &x, const Vec3 &rate) const
{
  const Jet<Vec3> jet = warped.at(x);
  Site site{fields.warp.terms.empty() ? over(jet.value, fields.warp.scale) : plain.at(x).value,
            jet.value, combine(jet.derivative, rate)};
  const double length = norm(site.tangent);
  site.tangent = std::isnormal(length) ? (1 / length) * site.tangent : Vec3{1, 0, 0};
  if (fields.color)
    site.value = value_at(nets[*fields.color], dim(), x);
  for (const FieldClip &clip : fields.clips)
    site.is_clipped = site.is_clipped || clip.removes(value_at(nets[clip.field], dim(), x));
  return site;
}
} // namespace dealii_raycast::detail
