#include "geometry/box_tree.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
namespace
{
/// About one if the boxes are in a good order, and far more otherwise.
double overlap(const BoxPyramid &pyramid)
{
  const auto surface = [&](std::size_t level)
  {
    double sum = 0;
    for (const Box &box : pyramid.level(level))
      if (const Vec3 size = box.upper - box.lower; !box.empty())
        sum += size.x * size.y + size.y * size.z + size.z * size.x;
    return sum;
  };
  // The surface of n boxes that fill a cube is n^(1/3) times the cube's.
  constexpr std::size_t level = 2;
  if (pyramid.n_levels() <= level)
    return 1;
  return surface(level) /
         (surface(pyramid.n_levels() - 1) * std::cbrt(double(pyramid.level(level).size())));
}

/// Halves the indices along the longest side of their boxes' centres, at a border between runs.
void sort_by_halves(Span<std::uint32_t> indices, Span<const Box> boxes)
{
  if (indices.size() <= BoxPyramid::fan_in)
    return;
  Box centers;
  for (const std::uint32_t i : indices)
    centers.include(boxes[i].center());
  const Vec3 size = centers.upper - centers.lower;
  const unsigned int d = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
  std::size_t half = BoxPyramid::fan_in;
  while (2 * half < indices.size())
    half *= 2;
  std::nth_element(indices.begin(), indices.begin() + half, indices.end(),
                   [&](std::uint32_t a, std::uint32_t b)
                   { return boxes[a].center()[d] < boxes[b].center()[d]; });
  sort_by_halves(indices.subspan(0, half), boxes);
  sort_by_halves(indices.subspan(half, indices.size() - half), boxes);
}

bool is_near(const Box &box, const Vec3 &point, double reach)
{
  constexpr double margin = 1e-5;
  const Vec3 size = box.upper - box.lower;
  reach += margin * (size.x + size.y + size.z);
  return point.x >= box.lower.x - reach && point.x <= box.upper.x + reach &&
         point.y >= box.lower.y - reach && point.y <= box.upper.y + reach &&
         point.z >= box.lower.z - reach && point.z <= box.upper.z + reach;
}
} // namespace

BoxPyramid::BoxPyramid(Span<const Box> boxes) : boxes(boxes)
{
  for (Span<const Box> below = boxes; below.size() > 1; below = unions.back())
  {
    LargeVector<Box> above((below.size() + fan_in - 1) / fan_in);
    for (std::size_t i = 0; i < above.size(); ++i)
    {
      Box all;
      for (const Box &box : below.subspan(i * fan_in, std::min(fan_in, below.size() - i * fan_in)))
        all.include(box);
      above[i] = all;
    }
    unions.push_back(std::move(above));
  }
}

Box BoxPyramid::bound(std::size_t begin, std::size_t end) const
{
  Box box;
  for (std::size_t l = 0; begin < end; ++l, begin /= fan_in, end /= fan_in)
  {
    while (begin < end && begin % fan_in != 0)
      box.include(level(l)[begin++]);
    while (begin < end && end % fan_in != 0)
      box.include(level(l)[--end]);
  }
  return box;
}

BoxTree::BoxTree(Span<const Box> boxes) : pyramid(boxes)
{
  constexpr double most_overlap = 6;
  if (!(overlap(pyramid) > most_overlap))
    return;
  for (std::uint32_t i = 0; i < boxes.size(); ++i)
    if (!boxes[i].empty())
      order.push_back(i);
  sort_by_halves(order, boxes);
  sorted.reserve(order.size());
  for (const std::uint32_t i : order)
    sorted.push_back(boxes[i]);
  pyramid = BoxPyramid(sorted);
}

void BoxTree::find(const Vec3 &point, double reach, std::vector<std::uint32_t> &found) const
{
  found.clear();
  descend(pyramid.n_levels() - 1, 0, point, reach, found);
}

void BoxTree::descend(std::size_t level, std::size_t first, const Vec3 &point, double reach,
                      std::vector<std::uint32_t> &found) const
{
  const Span<const Box> boxes = pyramid.level(level);
  for (std::size_t i = first; i < std::min(first + BoxPyramid::fan_in, boxes.size()); ++i)
    if (!is_near(boxes[i], point, reach))
      continue;
    else if (level > 0)
      descend(level - 1, i * BoxPyramid::fan_in, point, reach, found);
    else
      found.push_back(order.empty() ? i : order[i]);
}
} // namespace dealii_raycast::detail
