#pragma once

#include "discretization.h"

#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria_description.h>

#include <cmath>
#include <random>

namespace gallery
{
/// A torus around the y axis with nearly square cells, which GridGenerator::torus() does not have.
inline void make_torus(Triangulation<2, 3> &mesh)
{
  constexpr unsigned int n_around = 44, n_tube = 20;
  constexpr double tube_radius = 0.45;
  const auto vertex = [](unsigned int i, unsigned int j)
  { return i % n_around * n_tube + j % n_tube; };
  std::vector<Point<3>> vertices;
  std::vector<CellData<2>> cells;
  for (unsigned int i = 0; i < n_around; ++i)
    for (unsigned int j = 0; j < n_tube; ++j)
    {
      const double phi = 2 * numbers::PI * i / n_around, theta = 2 * numbers::PI * j / n_tube;
      const double distance = 1 + tube_radius * std::cos(theta);
      vertices.emplace_back(distance * std::cos(phi), tube_radius * std::sin(theta),
                            distance * std::sin(phi));
      cells.emplace_back().vertices = {vertex(i, j), vertex(i + 1, j), vertex(i, j + 1),
                                       vertex(i + 1, j + 1)};
    }
  mesh.create_triangulation(vertices, cells, {});
  mesh.set_all_manifold_ids(0);
  mesh.set_manifold(0, TorusManifold<2>(1, tube_radius));
}

/// The Gray-Scott reaction and diffusion of two species u and v on a torus, from a few drops of v.
/// The solution is v.
inline void solve_pattern(Discretization<2, 3> &d)
{
  constexpr double diffusivity = 2e-4, feed = 0.037, removal = 0.06, time_step = 0.22;
  make_torus(d.mesh);
  d.set_up();
  d.assemble_nodal_laplacian();

  const std::vector<Point<3>> nodes = d.nodes();
  Vector<double> u(nodes.size()), &v = d.solution, loss_u(nodes.size()), loss_v(nodes.size());
  u = 1;
  std::mt19937 random(2);
  for (unsigned int n = 0; n < 40; ++n)
  {
    const Point<3> drop = nodes[random() % nodes.size()];
    for (std::size_t i = 0; i < nodes.size(); ++i)
      if (nodes[i].distance(drop) < 0.12)
      {
        u[i] = 0.5;
        v[i] = 0.25;
      }
  }

  for (unsigned int step = 0; step < 12000; ++step)
  {
    d.matrix.vmult(loss_u, u);
    d.matrix.vmult(loss_v, v);
    for (std::size_t i = 0; i < nodes.size(); ++i)
    {
      const double reaction = u[i] * v[i] * v[i];
      u[i] += time_step * (feed * (1 - u[i]) - reaction - diffusivity * loss_u[i]);
      v[i] += time_step * (reaction - (feed + removal) * v[i] - diffusivity / 2 * loss_v[i]);
    }
  }
}
} // namespace gallery
