#include "input/glyphs/arrows.h"

#include "input/glyphs/even_points.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
namespace
{
/// Of an arrow's head, in radii of its shaft.
constexpr double head_radius = 3.4, head_length = 10;
} // namespace

std::vector<Site> arrow_sites(CellFinder &finder, const GlyphFields &fields,
                              const std::vector<Vec3> &points, double reach)
{
  std::vector<Site> sites;
  OpenCell cell(finder.source, fields);
  finder.hand_over(share_of(points, fields.plane, finder.team), reach,
                   [&](const NumberedPoint &, const std::optional<Place> &place)
                   {
                     if (!place)
                       return;
                     cell.open(place->cell);
                     Site site = cell.site_at(place->x);
                     site.tangent = cell.shown_vector(place->x);
                     if (!site.is_clipped && !(site.tangent == Vec3()))
                       sites.push_back(site);
                   });
  return sites;
}

void add_arrow(const Site &site, double scale, std::optional<double> radius, double pixel,
               LargeVector<Rod> &rods)
{
  // Shares of the length: of the shaft's radius, as a rule and at most, and of the head at most.
  constexpr double usual_radius = 0.033, thickest = 0.08, longest_head = 0.6;
  constexpr double visible_radius = 0.75; // In pixels.
  const Vec3 way = scale * site.tangent;
  const double length = norm(way);
  if (!std::isnormal(length))
    return;
  const double shaft =
      radius.value_or(std::clamp(visible_radius * pixel, usual_radius * length, thickest * length));
  const Vec3 neck = site.shown + (1 - std::min(head_length * shaft / length, longest_head)) * way;
  rods.push_back({{site.shown, shaft, site.value}, {neck, shaft, site.value}});
  rods.push_back({{neck, head_radius * shaft, site.value}, {site.shown + way, 0, site.value}});
}

void add_line_heads(Span<const LinePiece> pieces, double distance, LargeVector<Rod> &rods)
{
  for (const auto &[rod, half, distances] : pieces)
    for (double i = std::max<double>(std::ceil(distances.lower / distance), half % 2);
         i < distances.upper / distance; ++i)
    {
      const auto &[first, last] = rod;
      const double share = (i * distance - distances.lower) / distances.width();
      const Vec3 middle = first.center + share * (last.center - first.center);
      const Vec3 ahead = (half % 2 == 0 ? 0.5 : -0.5) * head_length * first.radius *
                         normalized(first.tangent + share * (last.tangent - first.tangent));
      const double value = first.value + share * (last.value - first.value);
      rods.push_back({{middle - ahead, (head_radius + 0.5) * first.radius, value},
                      {middle + ahead, 0.8 * first.radius, value}});
    }
}
} // namespace dealii_raycast::detail
