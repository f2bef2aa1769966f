#pragma once

#include "base/projection.h"

namespace dealii_raycast::detail
{
/// A straight line with smooth edges. Its ends are in pixels from the image's upper left corner,
/// and have no z.
struct ImageLine
{
  Vec3 from, to;
  double width = 1, opacity = 1;

  /// Calls @p visit with x, y and the share that the line covers, for its pixels within @p rect.
  template <typename Visit>
  void for_each_pixel(const Rect &rect, const Visit &visit) const
  {
    const Vec3 way = to - from;
    const unsigned int along = std::abs(way.x) >= std::abs(way.y) ? 0 : 1, across = 1 - along;
    const std::array<int, 2> first = {rect.x0, rect.y0}, end = {rect.x1, rect.y1};
    const auto within = [&](double x, unsigned int d)
    { return int(std::clamp<double>(x, first[d], end[d])); };
    if (!std::isnormal(dot(way, way)))
      return;

    const double reach = width + 2;
    std::array<int, 2> at{};
    for (at[along] = within(std::min(from[along], to[along]) - reach, along);
         at[along] < within(std::max(from[along], to[along]) + reach, along); ++at[along])
    {
      const double middle =
          from[across] + (at[along] + 0.5 - from[along]) * way[across] / way[along];
      for (at[across] = within(middle - reach, across); at[across] < within(middle + reach, across);
           ++at[across])
      {
        const Vec3 offset = Vec3{at[0] + 0.5, at[1] + 0.5, 0} - from;
        const double distance =
            norm(offset - std::clamp(dot(offset, way) / dot(way, way), 0.0, 1.0) * way);
        if (const double share = std::min(0.5 * (width + 1) - distance, 1.0); share > 0)
          visit(at[0], at[1], opacity * share);
      }
    }
  }
};
} // namespace dealii_raycast::detail
