#include "geometry/cell_kind.h"

#include <algorithm>
#include <array>

namespace dealii_raycast::detail
{
namespace
{
constexpr std::array<Wall, 6> cube_walls = {{{{-1, 0, 0}, 0, 0},
                                             {{1, 0, 0}, 1, 1},
                                             {{0, -1, 0}, 0, 2},
                                             {{0, 1, 0}, 1, 3},
                                             {{0, 0, -1}, 0, 4},
                                             {{0, 0, 1}, 1, 5}}};

/// The first three are those of a triangle.
constexpr std::array<Wall, 5> wedge_walls = {
    {cube_walls[0], {{1, 1, 0}, 1, 1}, cube_walls[2], cube_walls[4], cube_walls[5]}};

constexpr std::array<Wall, 4> tetrahedron_walls = {
    {cube_walls[0], {{1, 1, 1}, 1, 1}, cube_walls[2], cube_walls[4]}};

double share_of(double part, double whole)
{
  return whole > 0 ? std::clamp(part / whole, 0., 1.) : 0;
}
} // namespace

CellKind CellKind::with_vertices(unsigned int dim, unsigned int n_vertices)
{
  if (n_vertices == 1U << dim)
    return cube;
  return dim == 2 ? triangle : n_vertices == 4 ? tetrahedron : n_vertices == 5 ? pyramid : wedge;
}

Vec3 CellKind::from_cube(const Vec3 &u) const
{
  switch (name)
  {
  case cube:
    break;
  case triangle:
  case wedge:
    return {u.x * (1 - u.y), u.y, u.z};
  case tetrahedron:
    return {u.x * (1 - u.y) * (1 - u.z), u.y * (1 - u.z), u.z};
  case pyramid:
    return {(2 * u.x - 1) * (1 - u.z), (2 * u.y - 1) * (1 - u.z), u.z};
  }
  return u;
}

Vec3 CellKind::to_cube(const Vec3 &x) const
{
  switch (name)
  {
  case cube:
    break;
  case triangle:
  case wedge:
    return {share_of(x.x, 1 - x.y), x.y, x.z};
  case tetrahedron:
    return {share_of(x.x, 1 - x.y - x.z), share_of(x.y, 1 - x.z), x.z};
  case pyramid:
    return {share_of(x.x + 1 - x.z, 2 - 2 * x.z), share_of(x.y + 1 - x.z, 2 - 2 * x.z), x.z};
  }
  return x;
}

unsigned int CellKind::vertex_at(unsigned int corner) const
{
  static constexpr std::array<std::array<std::uint8_t, 8>, count> vertices = {
      {{0, 1, 2, 3, 4, 5, 6, 7},
       {0, 1, 2, 2},
       {0, 1, 2, 2, 3, 3, 3, 3},
       {0, 1, 2, 2, 3, 4, 5, 5},
       {0, 1, 2, 3, 4, 4, 4, 4}}};
  return vertices[name][corner];
}

std::optional<unsigned int> CellKind::face_at(unsigned int cube_face) const
{
  constexpr std::uint8_t none = 6;
  static constexpr std::array<std::array<std::uint8_t, 6>, count> faces = {
      {{0, 1, 2, 3, 4, 5},
       {2, 1, 0, none, none, none},
       {2, 3, 1, none, 0, none},
       {4, 3, 2, none, 0, 1},
       {1, 2, 3, 4, 0, none}}};
  const unsigned int face = faces[name][cube_face];
  return face == none ? std::nullopt : std::optional(face);
}

Span<const Wall> CellKind::walls(unsigned int dim) const
{
  if (name == tetrahedron)
    return tetrahedron_walls;
  if (unfolds())
    return {wedge_walls.data(), name == triangle ? 3 : wedge_walls.size()};
  return {cube_walls.data(), 2 * std::size_t(dim)};
}

double CellKind::excess(const Vec3 &x, unsigned int dim) const
{
  double most = -infinity;
  for (const Wall &wall : walls(dim))
    most = std::max(wall.excess(x), most);
  return most;
}
} // namespace dealii_raycast::detail
