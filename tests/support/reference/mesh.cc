#include "mesh.h"

#include "hanging.h"

#include <algorithm>
#include <map>

namespace reference
{
Mesh::Mesh(std::vector<Cell> all_cells) : cells(std::move(all_cells))
{
  fit_hanging_cells(cells);
  find_bounds();
}

void Mesh::warp(unsigned int field, const Vec &direction)
{
  for (Cell &cell : cells)
    cell.geometry = Polynomial<Vec>::through(
        cell.geometry.dim, std::max(cell.geometry.degree, cell.fields[field].degree),
        [&](const Vec &place)
        { return cell.geometry.value(place) + cell.fields[field].value(place) * direction; });
  find_bounds();
}

bool Mesh::is_regular() const
{
  for (const Cell &cell : cells)
  {
    const auto [u, v, w] = cell.geometry.jet({0.5, 0.5, 0.5}).derivatives;
    for (const Vec &place : interpolation_nodes(cell.geometry.dim, cell.geometry.degree + 2))
    {
      const auto [a, b, c] = cell.geometry.jet(place).derivatives;
      const double ratio = cell.geometry.dim == 3
                               ? dot(cross(a, b), c) / dot(cross(u, v), w)
                               : dot(cross(a, b), unit(cross(u, v))) / norm(cross(u, v));
      if (!(ratio > 0.02))
        return false;
    }
  }
  return !has_overlap_at_a_face();
}

// A straight simplex can be turned inside out as a whole, and no Jacobian shows that.
bool Mesh::has_overlap_at_a_face() const
{
  const unsigned int dim = cells[0].geometry.dim;
  const auto is_in_plane = [](const Ball &ball) { return ball.centre.z == 0; };
  if (dim == 2 && !std::all_of(cell_balls.begin(), cell_balls.end(), is_in_plane))
    return false;

  struct Side
  {
    Vec centre, outward;
  };
  std::multimap<double, Side> sides;
  const double roundoff = 1e-11 * diagonal;
  for (const Cell &cell : cells)
    for (unsigned int face = 0; face < 2 * dim; ++face)
    {
      const unsigned int d = face / 2;
      Vec place{0.5, 0.5, 0.5};
      place[d] = face % 2;
      auto [centre, tangents] = cell.geometry.jet(place);
      if (dim == 2)
        tangents[2] = {0, 0, 1};
      const Vec normal = cross(tangents[(d + 1) % 3], tangents[(d + 2) % 3]);
      const Vec outward = (face % 2 == 0 ? -1 : 1) * dot(normal, tangents[d]) * normal;
      const double key = dot(centre, Vec{0.53, -0.71, 0.29});
      for (auto other = sides.lower_bound(key - roundoff);
           other != sides.upper_bound(key + roundoff); ++other)
        if (norm(other->second.centre - centre) < roundoff &&
            dot(other->second.outward, outward) > 0)
          return true;
      sides.insert({key, {centre, outward}});
    }
  return false;
}

void Mesh::find_bounds()
{
  const auto around = [this](std::size_t begin, std::size_t end)
  {
    Vec lower = cells[begin].geometry.coefficients[0], upper = lower;
    for (std::size_t i = begin; i < end; ++i)
      for (const Vec &p : cells[i].geometry.coefficients)
        for (unsigned int d = 0; d < 3; ++d)
        {
          lower[d] = std::min(lower[d], p[d]);
          upper[d] = std::max(upper[d], p[d]);
        }
    return Ball{0.5 * (lower + upper), norm(upper - lower) / 2};
  };
  cell_balls.clear();
  group_balls.clear();
  for (std::size_t i = 0; i < cells.size(); ++i)
  {
    cell_balls.push_back(around(i, i + 1));
    if (i % group_size == 0)
      group_balls.push_back(around(i, std::min(i + group_size, cells.size())));
  }
  diagonal = 2 * around(0, cells.size()).radius;
}

bool Mesh::Ball::meets(const Ray &ray) const
{
  const Vec moment = cross(centre - ray.origin, ray.direction);
  return dot(moment, moment) <= 1.001 * radius * radius * dot(ray.direction, ray.direction);
}

Encounters Mesh::meet(const Ray &ray) const
{
  // If the eye is on an edge, no other direction helps, so the eye moves.
  const auto from_aside = [&](double share) {
    return meet_cells({ray.origin + share * diagonal * Vec{0.53, -0.71, 0.29}, ray.direction});
  };
  for (const double share : {0., 1e-10, -1e-9})
    try
    {
      return from_aside(share);
    }
    catch (const DegenerateRay &)
    {
      continue;
    }
  return from_aside(1e-8);
}

Encounters Mesh::meet_cells(const Ray &ray) const
{
  Encounters met;
  for (std::size_t first = 0; first < cells.size(); first += group_size)
    if (group_balls[first / group_size].meets(ray))
      for (std::size_t i = first; i < std::min(first + group_size, cells.size()); ++i)
        if (cell_balls[i].meets(ray))
          cells[i].meet(ray, met);
  return met;
}
} // namespace reference
