// A user's program. It fails unless its picture is right and one variant of deal.II is loaded.

#include <dealii_raycast/raycast_out.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>

#include <cmath>
#include <fstream>
#include <iostream>
#include <string>

int main()
{
  using namespace dealii;
  using namespace dealii_raycast;

  Triangulation<3> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 2);
  const Vector<double> zeros(mesh.n_active_cells());

  RenderView view;
  view.width = view.height = 9;
  view.camera = Camera::orthographic({0.5, 0.5, 2}, {0.5, 0.5, 0}, Point<3>(0, 1, 0), 2);
  view.background = Color{0, 0, 0};
  const std::vector<TransferFunction::Knot> knots = {{0, {1, 1, 1}, 1}, {1, {1, 1, 1}, 1}};
  view.add(Volume("u", TransferFunction(knots)));

  RaycastOut<3> raycast_out;
  raycast_out.attach_triangulation(mesh);
  raycast_out.add_data_vector(zeros, "u");
  raycast_out.add_view(view);
  raycast_out.render();
  raycast_out.write_ppm("picture.ppm");
  const double error = std::abs(raycast_out.get_image().color(4, 4).r - (1 - std::exp(-1.)));

#ifdef DEBUG
  const std::string variant = "debug", other_library = "/libdeal.ii.so";
#else
  const std::string variant = "release", other_library = "/libdeal.ii.g.so";
#endif
  bool mixed = false;
  std::ifstream loaded("/proc/self/maps");
  for (std::string line; std::getline(loaded, line);)
    mixed = mixed || line.find(other_library) != std::string::npos;

  std::cout << variant << ": error " << error << (mixed ? ", both variants loaded\n" : "\n");
  return error <= view.tolerance && !mixed ? 0 : 1;
}
