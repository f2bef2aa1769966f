#include "trace/surface/surface_fields.h"

#include "base/floats.h"
#include "trace/patch/patch_rays.h"

namespace dealii_raycast::detail
{
void SurfaceFields::prepare(const Element &element, unsigned int surface, const ViewPlan &plan)
{
  const SceneSurface &style = plan.scene.surfaces[surface];
  const ViewPlan::Surface &planned = plan.surfaces[surface];
  coloring = Coloring::uniform;
  color = style.color;
  const bool is_colored = style.color_field && !style.material && planned.level_colors.empty();
  if (is_colored)
  {
    source.load(element, *style.color_field);
    prepare_colors(style.table, planned.colors);
  }

  contour_levels.clear();
  if (!style.contour_lines)
    return;
  if (!is_colored || style.color_field != style.contour_field)
    source.load(element, style.contour_field);
  prepare_contours(style.contour_levels);
}

double SurfaceFields::convert(PatchPolynomial &polynomial, double scale)
{
  const bool is_short = PatchPolynomial::takes_monomials(source.net.size);
  if (is_short)
    to_monomials(monomials = source.net);
  const double middle = is_short ? monomials.c[0] : 0;
  polynomial.assign(is_short ? monomials : source.net, middle, scale);
  return source.offset + middle;
}

void SurfaceFields::prepare_colors(const ColorTable &table, const Ramp &ramp)
{
  if (source.state != PatchField::State::regular || source.range.width() == 0)
  {
    color = source.state == PatchField::State::regular ? table.at(source.offset).color
                                                       : table.nan_color;
    return;
  }

  window.select(ramp, source.range);
  const double noise = 10 * PatchRays::roundoff * source.range.width() * ramp.per_unit;
  coloring = noise < 1 ? Coloring::by_ramp : Coloring::by_probes;
  for (const Ramp::Piece &piece : window.pieces)
    if (piece.value_error < noise)
      coloring = Coloring::by_probes;
  if (coloring == Coloring::by_ramp)
    window.place_edges(convert(color_field, ramp.per_unit));
}

void SurfaceFields::prepare_contours(const std::vector<double> &levels)
{
  const double width = source.range.width();
  if (source.state != PatchField::State::regular || !(width > 1e-13 * std::abs(source.offset)))
    return;

  // A line is wide, and so may reach in from the next level on either side.
  const double offset = convert(contour_field, 1 / width);
  auto level = std::lower_bound(levels.begin(), levels.end(), source.range.lower);
  for (level -= level != levels.begin() ? 1 : 0; level != levels.end(); ++level)
  {
    contour_levels.push_back(to_finite_float((*level - offset) / width));
    if (*level > source.range.upper)
      break;
  }
}
} // namespace dealii_raycast::detail
