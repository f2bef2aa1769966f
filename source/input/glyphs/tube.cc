#include "input/glyphs/tube.h"

#include "base/finite.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
namespace
{
/// In pixels: how far a piece may be from the curve, and the length at which it is cut no further.
constexpr double most_deviation = 0.04, shortest_piece = 0.15;
constexpr unsigned int most_cuts = 9;

struct Straightener
{
  const std::function<Site(double)> &curve;
  const TubeAccuracy &accuracy;
  const std::function<void(const Site &, const Site &)> &take;

  bool fits(const Site &a, const Site &b, const Site &between) const
  {
    const Vec3 way = b.shown - a.shown, offset = between.shown - a.shown;
    const double share =
        dot(way, way) > 0 ? std::clamp(dot(offset, way) / dot(way, way), 0., 1.) : 0;
    return !(norm(offset - share * way) > most_deviation * accuracy.pixel) &&
           !(std::abs(a.value + share * (b.value - a.value) - between.value) > accuracy.value) &&
           between.is_clipped == a.is_clipped && between.is_clipped == b.is_clipped;
  }

  /// Two points between the ends also show a curve that bends both ways.
  void cut(double from, const Site &a, double to, const Site &b, unsigned int n_cuts) const
  {
    const double third = (to - from) / 3;
    const Site p = curve(from + third), q = curve(to - third);
    const double length =
        norm(p.shown - a.shown) + norm(q.shown - p.shown) + norm(b.shown - q.shown);
    if (n_cuts == most_cuts || length < shortest_piece * accuracy.pixel ||
        (fits(a, b, p) && fits(a, b, q)))
      return take(a, b);
    cut(from, a, from + third, p, n_cuts + 1);
    cut(from + third, p, to - third, q, n_cuts + 1);
    cut(to - third, q, to, b, n_cuts + 1);
  }
};
} // namespace

void straighten(const std::function<Site(double)> &curve, const TubeAccuracy &accuracy,
                const std::function<void(const Site &, const Site &)> &take)
{
  Straightener{curve, accuracy, take}.cut(0, curve(0), 1, curve(1), 0);
}

LargeVector<Rod> tubes_along_cells(InputCells &source, const GlyphFields &fields,
                                   const TubeAccuracy &accuracy, double radius, bool needs_values)
{
  LargeVector<Rod> rods;
  const auto take = [&](const Site &a, const Site &b)
  {
    if (!a.is_clipped && !b.is_clipped)
      rods.push_back(tube_between(a, b, radius));
  };
  const LargeVector<Box> &boxes = source.boxes({});
  OpenCell cell(source, fields);
  for (std::uint32_t i = 0; i < boxes.size(); ++i)
  {
    if (boxes[i].empty())
      continue;
    cell.open(i);
    if (fields.color)
      if (const Span<const double> values = cell.field(*fields.color).coefficients;
          values.empty() || (needs_values && !all_finite(values)))
        continue;
    // Each part is too short for a polynomial to wave unseen.
    const unsigned int n_parts = cell.highest_degree();
    for (unsigned int part = 0; part < n_parts; ++part)
      straighten(
          [&](double t) {
            return cell.site_at({(part + t) / n_parts, 0, 0}, {1, 0, 0});
          },
          accuracy, take);
  }
  return rods;
}
} // namespace dealii_raycast::detail
