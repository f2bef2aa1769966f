#pragma once

#include "base/large_vector.h"
#include "base/span.h"
#include "base/vector.h"

#include <cstdint>
#include <vector>

namespace dealii_raycast::detail
{
/// Boxes, the unions of runs of them, the unions of runs of those, and so on.
class BoxPyramid
{
public:
  /// The boxes must outlive this object.
  explicit BoxPyramid(Span<const Box> boxes);

  /// Level 0 has the boxes, and the last one at most one.
  std::size_t n_levels() const { return unions.size() + 1; }
  Span<const Box> level(std::size_t l) const { return l == 0 ? boxes : unions[l - 1]; }

  /// The union of the boxes [begin, end).
  Box bound(std::size_t begin, std::size_t end) const;

  /// Each box of a level holds so many of the level below.
  static constexpr std::size_t fan_in = 8;

private:
  Span<const Box> boxes;
  std::vector<LargeVector<Box>> unions;
};

/// Finds the boxes near a point.
class BoxTree
{
public:
  /// The boxes must outlive this object. They are sorted only if neighbours in the list lie far
  /// apart, as the cells from a mesh generator do.
  explicit BoxTree(Span<const Box> boxes);
  BoxTree(const BoxTree &) = delete;
  BoxTree &operator=(const BoxTree &) = delete;

  Box whole() const { return pyramid.bound(0, pyramid.level(0).size()); }

  /// Replaces @p found by the boxes that hold the point once they have grown by @p reach, and by a
  /// margin for roundoff.
  void find(const Vec3 &point, double reach, std::vector<std::uint32_t> &found) const;

private:
  void descend(std::size_t level, std::size_t first, const Vec3 &point, double reach,
               std::vector<std::uint32_t> &found) const;

  BoxPyramid pyramid;
  LargeVector<std::uint32_t> order; ///< Empty unless the boxes were sorted.
  LargeVector<Box> sorted;
};
} // namespace dealii_raycast::detail
