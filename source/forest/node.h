#pragma once

#include "base/span.h"

#include <algorithm>
#include <array>
#include <cstdint>

namespace dealii_raycast::detail
{
/// A quadrant or octant of a forest: a leaf, or the root of a subtree.
struct Node
{
  /// A tree is 2^depth units wide.
  static constexpr int depth = 30;

  std::int32_t tree = 0;
  int level = 0;
  std::array<std::uint32_t, 3> corner{};
};

/// The level of the smallest node that holds both, or -1 if they lie in different trees.
inline int common_level(const Node &a, const Node &b)
{
  if (a.tree != b.tree)
    return -1;
  const std::uint32_t differ =
      (a.corner[0] ^ b.corner[0]) | (a.corner[1] ^ b.corner[1]) | (a.corner[2] ^ b.corner[2]);
  int level = std::min(a.level, b.level);
  while (differ >> (Node::depth - level) != 0)
    --level;
  return level;
}

/// Whether @p a starts before @p b along the forest's space-filling curve.
inline bool starts_before(const Node &a, const Node &b)
{
  if (a.tree != b.tree)
    return a.tree < b.tree;

  // The highest bit that differs decides, and among equal ones the last direction.
  unsigned int decisive = 0;
  for (unsigned int d = 1; d < 3; ++d)
  {
    const std::uint32_t best = a.corner[decisive] ^ b.corner[decisive];
    const std::uint32_t here = a.corner[d] ^ b.corner[d];
    if (here >= best || here > (here ^ best))
      decisive = d;
  }
  return a.corner[decisive] < b.corner[decisive];
}

/// The index of the last of the @p sorted nodes that does not start after @p node. One must exist.
inline std::size_t locate(Span<const Node> sorted, const Node &node)
{
  return std::upper_bound(sorted.begin(), sorted.end(), node, starts_before) - sorted.begin() - 1;
}
} // namespace dealii_raycast::detail
