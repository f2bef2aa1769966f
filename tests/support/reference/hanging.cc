#include "hanging.h"

#include <algorithm>
#include <iterator>
#include <map>

namespace reference
{
namespace
{
/// A face or an edge of the unit cell: the corners whose bits under `fixed` are those of `bits`.
struct Part
{
  bool has(unsigned int corner) const { return (corner & fixed) == bits; }

  unsigned int fixed = 0, bits = 0;
};

using Position = std::array<double, 3>;

Position position(const Vec &v)
{
  return {v.x, v.y, v.z};
}

Vec corner_place(unsigned int corner)
{
  return {double(corner & 1), double(corner >> 1 & 1), double(corner >> 2)};
}

std::vector<Part> parts_of_cell(unsigned int dim)
{
  std::vector<Part> parts;
  for (unsigned int fixed = 1; fixed + 1 < 1U << dim; ++fixed)
    for (unsigned int bits = 0; bits <= fixed; ++bits)
      if ((bits & ~fixed) == 0)
        parts.push_back({fixed, bits});
  return parts;
}

/// The same for all cells that share the part.
std::vector<Position> key(const std::array<Vec, 8> &corners, unsigned int dim, const Part &part)
{
  std::vector<Position> positions;
  for (unsigned int corner = 0; corner < 1U << dim; ++corner)
    if (part.has(corner))
      positions.push_back(position(corners[corner]));
  std::sort(positions.begin(), positions.end());
  return positions;
}

/// How far each control point moves, where that is known.
using Moves = std::vector<std::optional<Vec>>;

/// The move of a control point: the known one, or the Gordon-Hall blend over the boundary of the
/// edge, face or cell that it lies within.
Vec blended(Moves &moves, unsigned int dim, unsigned int degree, std::size_t index)
{
  if (const auto known = moves[index])
    return *known;
  Vec sum;
  for (unsigned int fixed = 1; fixed < 1U << dim; ++fixed)
    for (unsigned int bits = 0; bits <= fixed; ++bits)
    {
      double weight = (bits & ~fixed) == 0 ? -1 : 0;
      std::size_t source = index;
      for (std::size_t d = 0, stride = 1; d < dim; ++d, stride *= degree + 1)
        if (const std::size_t i = index / stride % (degree + 1); fixed >> d & 1)
        {
          const std::size_t end = (bits >> d & 1) * degree;
          weight *= i % degree == 0 ? 0 : std::abs(double(end) - double(i)) / degree - 1;
          source = source - i * stride + end * stride;
        }
      if (weight != 0)
        sum = sum + weight * blended(moves, dim, degree, source);
    }
  moves[index] = sum;
  return sum;
}

/// @p fine is the child at the corner @p child of a parent that shares @p part with @p coarse.
void fit(const Cell &fine, unsigned int child, const Part &part, const Cell &coarse, Moves &moves)
{
  const unsigned int dim = fine.geometry.dim, degree = fine.geometry.degree;
  const auto coarse_place = [&](unsigned int parent_corner)
  {
    unsigned int corner = 0;
    while (position(coarse.corners.at(corner)) != position(fine.parent_corners[parent_corner]))
      ++corner;
    return corner_place(corner);
  };
  const auto on_coarse = [&](const Vec &place)
  {
    const Vec in_parent = 0.5 * (place + corner_place(child)), origin = coarse_place(part.bits);
    Vec there = origin;
    for (unsigned int d = 0; d < dim; ++d)
      if ((part.fixed >> d & 1) == 0)
        there = there + in_parent[d] * (coarse_place(part.bits | 1U << d) - origin);
    return coarse.geometry.value(there);
  };
  const auto target = Polynomial<Vec>::through(dim, degree, on_coarse);
  for (std::size_t index = 0; index < target.coefficients.size(); ++index)
  {
    bool on_part = true;
    for (std::size_t d = 0, rest = index; d < dim; ++d, rest /= degree + 1)
      if (part.fixed >> d & 1)
        on_part = on_part && rest % (degree + 1) == (part.bits >> d & 1) * degree;
    if (on_part)
      moves[index] = target.coefficients[index] - fine.geometry.coefficients[index];
  }
}
} // namespace

void fit_hanging_cells(std::vector<Cell> &cells)
{
  const unsigned int dim = cells.front().geometry.dim;
  const std::vector<Part> parts = parts_of_cell(dim);
  std::map<unsigned int, std::vector<Cell *>> levels;
  for (Cell &cell : cells)
    levels[cell.level].push_back(&cell);

  // A coarse side may hang itself, so it is fitted first.
  for (auto coarser = levels.begin(), finer = std::next(coarser); finer != levels.end();
       coarser = finer++)
  {
    std::map<std::vector<Position>, const Cell *> owners;
    for (const Cell *cell : coarser->second)
      for (const Part &part : parts)
        owners[key(cell->corners, dim, part)] = cell;
    for (Cell *cell : finer->second)
    {
      unsigned int child = 0;
      while (position(cell->corners.at(child)) != position(cell->parent_corners[child]))
        ++child;
      std::vector<Vec> &points = cell->geometry.coefficients;
      Moves moves(points.size());
      for (const Part &part : parts)
        if (part.has(child))
          if (const auto owner = owners.find(key(cell->parent_corners, dim, part));
              owner != owners.end())
            fit(*cell, child, part, *owner->second, moves);
      for (std::size_t i = 0; i < points.size(); ++i)
        points[i] = points[i] + blended(moves, dim, cell->geometry.degree, i);
    }
  }
}
} // namespace reference
