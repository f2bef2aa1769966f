// Solves the gallery's problems, and writes their pictures as PNG files into the current folder.
// Usage: gallery [PROBLEM...]

#include "cavity.h"
#include "knot.h"
#include "mantle.h"
#include "orbital.h"
#include "pattern.h"
#include "ring.h"
#include "tetrahedra.h"
#include "views.h"
#include "waves.h"

#include <dealii_raycast/raycast_out.h>

#include <exception>
#include <iostream>
#include <set>
#include <stdexcept>

#include <deal.II/fe/fe_simplex_p.h>

namespace gallery
{
namespace
{
using dealii_raycast::RaycastOut;

template <int dim, int spacedim>
void draw(const std::string &problem, const Discretization<dim, spacedim> &d,
          RaycastOut<dim, spacedim> &raycast_out)
{
  for (const dealii_raycast::RenderView &view : views_of(problem))
    raycast_out.add_view(view);
  raycast_out.render(d.mapping);
  for (unsigned int i = 0; i < raycast_out.n_views(); ++i)
    raycast_out.write_png(raycast_out.get_view(i).name + ".png", i);
  std::cout << problem << ": " << d.mesh.n_active_cells() << " cells, " << d.dofs.n_dofs()
            << " unknowns" << std::endl;
}

template <int dim, int spacedim>
void draw(const std::string &problem, const Discretization<dim, spacedim> &d, const char *field)
{
  RaycastOut<dim, spacedim> raycast_out;
  raycast_out.add_data_vector(d.dofs, d.solution, field);
  draw(problem, d, raycast_out);
}

void draw_mantle()
{
  Discretization<3> d(2, 2);
  solve_mantle(d);
  const std::vector<Point<3>> nodes = d.nodes();
  Vector<double> radius(nodes.size());
  std::transform(nodes.begin(), nodes.end(), radius.begin(),
                 [](const Point<3> &p) { return p.norm(); });
  RaycastOut<3> raycast_out;
  raycast_out.add_data_vector(d.dofs, d.solution, "T");
  raycast_out.add_data_vector(d.dofs, radius, "radius");
  draw("mantle", d, raycast_out);
}

void draw_orbital()
{
  Discretization<3> d(3, 1);
  solve_orbital(d);
  draw("orbital", d, "psi");
}

void draw_sound()
{
  Discretization<3> d(4, 1);
  GridGenerator::subdivided_hyper_cube(d.mesh, 10, -1, 1);
  solve_waves(d, {{0.25, 0, 0}, {-0.25, 0, 0}}, 0.33, 1.3, 0.01);
  draw("sound", d, "p");
}

void draw_ripples()
{
  Discretization<2> d(6, 6);
  GridGenerator::hyper_ball_balanced(d.mesh);
  d.mesh.refine_global(3);
  solve_waves(d, {{0.27, 0}, {-0.27, 0}}, 0.24, 1.1, 0.001);
  draw("ripples", d, "h");
}

void draw_ring()
{
  Discretization<3> d(2, 2, 3);
  solve_ring(d);
  const VonMises von_mises;
  RaycastOut<3> raycast_out;
  raycast_out.attach_dof_handler(d.dofs);
  raycast_out.add_data_vector(
      d.dofs, d.solution, std::vector<std::string>(3, "displacement"),
      std::vector(3, DataComponentInterpretation::component_is_part_of_vector));
  raycast_out.add_data_vector(d.solution, von_mises);
  draw("ring", d, raycast_out);
}

void draw_pattern()
{
  Discretization<2, 3> d(4, 4);
  solve_pattern(d);
  draw("pattern", d, "v");
}

void draw_cavity()
{
  Discretization<2> d(2, 1, 2);
  solve_cavity(d);
  RaycastOut<2> raycast_out;
  raycast_out.add_data_vector(
      d.dofs, d.solution, "velocity",
      std::vector(2, DataComponentInterpretation::component_is_part_of_vector));
  draw("cavity", d, raycast_out);
}

void draw_knot()
{
  Discretization<3> d(2, 1);
  DoFHandler<3> vector_dofs(d.mesh);
  Vector<double> potential;
  solve_knot(d, vector_dofs, potential);
  const std::vector<Point<3>> nodes = d.nodes();
  Vector<double> vorticity(nodes.size());
  std::transform(nodes.begin(), nodes.end(), vorticity.begin(),
                 [](const Point<3> &p) { return knotted_vorticity(p).norm(); });
  d.constraints.distribute(vorticity);

  const Curl velocity;
  RaycastOut<3> raycast_out;
  raycast_out.add_data_vector(d.dofs, vorticity, "vorticity");
  raycast_out.add_data_vector(vector_dofs, potential, velocity);
  draw("knot", d, raycast_out);
}

void draw_tetrahedra()
{
  Discretization<3> d{FE_SimplexP<3>(2)};
  solve_tetrahedra(d);
  draw("tetrahedra", d, "T");
}
} // namespace
} // namespace gallery

int main(int argc, char **argv)
{
  using namespace gallery;
  const std::map<std::string, void (*)()> problems{
      {"mantle", draw_mantle},   {"orbital", draw_orbital}, {"sound", draw_sound},
      {"ripples", draw_ripples}, {"ring", draw_ring},       {"pattern", draw_pattern},
      {"cavity", draw_cavity},   {"knot", draw_knot},       {"tetrahedra", draw_tetrahedra}};
  const std::set<std::string> wanted(argv + 1, argv + argc);
  try
  {
    for (const std::string &name : wanted)
      if (problems.count(name) == 0)
        throw std::invalid_argument(
            "There is no problem \"" + name +
            "\". Name mantle, orbital, sound, ripples, ring, pattern, cavity, knot or tetrahedra.");
    for (const auto &[name, draw_problem] : problems)
      if (wanted.empty() || wanted.count(name) > 0)
        draw_problem();
  }
  catch (const std::exception &fault)
  {
    std::cerr << fault.what() << '\n';
    return 1;
  }
  return 0;
}
