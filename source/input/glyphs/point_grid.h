#pragma once

#include "base/vector.h"

#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <vector>

namespace dealii_raycast::detail
{
/// Numbered points, to be found within a fixed distance of another.
class PointGrid
{
public:
  explicit PointGrid(double radius) : radius(radius) {}

  void add(const Vec3 &point, std::size_t number)
  {
    bins[bin_of(point)].push_back({point, number});
  }

  /// Calls @p visit with the number and the distance of each that is closer than the radius.
  template <typename Visit>
  void for_each_near(const Vec3 &point, const Visit &visit) const
  {
    // A bin is twice as wide as the radius, so a ball meets those of its box's corners.
    for (unsigned int corner = 0; corner < 8; ++corner)
    {
      const auto side = [&](unsigned int d) { return (corner >> d & 1) != 0 ? radius : -radius; };
      if (const auto bin = bins.find(bin_of(point + Vec3{side(0), side(1), side(2)}));
          bin != bins.end())
        for (const Entry &entry : bin->second)
          if (const double distance = norm(entry.point - point); distance < radius)
            visit(entry.number, distance);
    }
  }

  bool has_near(const Vec3 &point) const
  {
    bool found = false;
    for_each_near(point, [&](std::size_t, double) { found = true; });
    return found;
  }

private:
  struct Entry
  {
    Vec3 point;
    std::size_t number;
  };

  /// Bins that are far apart may share a name.
  std::uint64_t bin_of(const Vec3 &point) const
  {
    constexpr double n_names = 1 << 20;
    std::uint64_t name = 0;
    for (unsigned int d = 0; d < 3; ++d)
    {
      const double bin = std::floor(point[d] / (2 * radius));
      name = name << 21 |
             (std::isfinite(bin) ? std::uint64_t(bin - n_names * std::floor(bin / n_names)) : 0);
    }
    return name;
  }

  double radius;
  std::unordered_map<std::uint64_t, std::vector<Entry>> bins;
};
} // namespace dealii_raycast::detail
