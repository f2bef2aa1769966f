// The Mandelbrot set on an adaptive mesh of two trees, with two views rendered in one pass.
// README.md explains the problem and shows the pictures.

#include <dealii_raycast/raycast_out.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <exception>
#include <iostream>
#include <string>
#include <vector>

namespace
{
using namespace dealii;
using namespace dealii_raycast;

constexpr unsigned int max_iterations = 30;
constexpr unsigned int first_level = 4;

/// The share of the allowed iterations for which z -> z^2 + c stays within the circle of radius 2.
double escape_time(const Point<2> &point)
{
  const std::complex<double> c(point[0], point[1]);
  std::complex<double> z = 0;
  unsigned int n = 0;
  for (; n < max_iterations && std::norm(z) <= 4; ++n)
    z = z * z + c;
  return double(n) / max_iterations;
}

/// Opaque, from grey to white, in front of the checkerboard.
RenderView opaque_view()
{
  RenderView view;
  view.width = 800;
  view.height = 600;
  view.rays_per_pixel_side = 2;
  view.camera = Camera::fit(Point<3>(0.35, -0.75, 1));
  view.background = Background::checkerboard();
  view.add(Surface("escape",
                   {ColorMap({{0, {0.3, 0.3, 0.3}}, {1, {1, 1, 1}}}), ColorRange::fixed(0, 1)}));
  return view;
}

/// Blue glass that turns yellow and opaque where the iteration only just escapes.
void glass(const OpticalSamples &samples, std::vector<Color> &transparency,
           std::vector<Color> &intensity)
{
  static const ColorMap colors({{0.0, {0.05, 0.1, 0.5}},
                                {0.35, {0.1, 0.55, 0.9}},
                                {0.7, {1, 0.6, 0.1}},
                                {0.96, {1, 1, 0.2}},
                                {1.0, {0, 0, 0.1}}});
  for (std::size_t i = 0; i < samples.size(); ++i)
  {
    const double value = samples.values[0][i];
    const double clear = std::max(0.8 * (1 - value) * (1 - value), 20 * (value - 0.97));
    transparency[i] = {clear, clear, clear};
    intensity[i] = colors(value);
  }
}

/// Transparent, and closer.
RenderView transparent_view()
{
  Surface surface;
  surface.material = SurfaceMaterial(glass, {{"escape"}});

  RenderView view = opaque_view();
  view.camera = Camera::perspective({-1.2, -1.5, 2.1}, {-0.65, -0.1, 0}, Point<3>(0, 0, 1), 42);
  view.background = Background::skybox(
      [](const Tensor<1, 3> &direction)
      {
        const double glow = std::pow(1 + direction[2], 2);
        return Color{1.8 * glow, 0.7 * glow, 0.08 + 0.9 * glow};
      });
  view.layers = {surface};
  return view;
}

class Mandelbrot
{
public:
  void run(unsigned int last_level);

private:
  void make_hexagon();
  void interpolate();
  void refine();
  RenderStatistics draw(unsigned int level) const;

  MPI_Comm communicator = MPI_COMM_WORLD;
  parallel::distributed::Triangulation<2> triangulation{communicator};
  const FE_Q<2> fe{1};
  DoFHandler<2> dof_handler{triangulation};
  LinearAlgebra::distributed::Vector<double> escape;
};

RenderStatistics Mandelbrot::draw(unsigned int level) const
{
  RaycastOut<2> raycast_out;
  raycast_out.attach_dof_handler(dof_handler);
  raycast_out.add_data_vector(escape, "escape");
  const unsigned int opaque = raycast_out.add_view(opaque_view());
  const unsigned int transparent = raycast_out.add_view(transparent_view());
  raycast_out.render();
  raycast_out.write_png("opaque-" + std::to_string(level) + ".png", opaque);
  raycast_out.write_png("transparent-" + std::to_string(level) + ".png", transparent);
  return raycast_out.get_statistics();
}

void Mandelbrot::make_hexagon()
{
  const std::vector<Point<2>> vertices = {{-2.3, -0.75}, {-0.25, -1.8}, {1.3, -1},
                                          {-2.3, 0.75},  {-0.25, 1.8},  {1.3, 1}};
  std::vector<CellData<2>> cells(2);
  cells[0].vertices = {0, 1, 3, 4};
  cells[1].vertices = {1, 2, 4, 5};
  triangulation.create_triangulation(vertices, cells, SubCellData());
  triangulation.refine_global(first_level);
}

// Each vertex gets its escape time, but a hanging one gets the mean of the ends of its edge.
void Mandelbrot::interpolate()
{
  dof_handler.distribute_dofs(fe);
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
  escape.reinit(dof_handler.locally_owned_dofs(), relevant, communicator);
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      for (const unsigned int v : cell->vertex_indices())
        if (const auto dof = cell->vertex_dof_index(v, 0); escape.in_local_range(dof))
          escape(dof) = escape_time(cell->vertex(v));

#if DEAL_II_VERSION_GTE(9, 6, 0)
  AffineConstraints<double> constraints(dof_handler.locally_owned_dofs(), relevant);
#else
  AffineConstraints<double> constraints(relevant);
#endif
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  constraints.close();
  constraints.distribute(escape);
  escape.update_ghost_values();
}

// Refine each cell whose corners differ. deal.II restores the 2:1 balance and repartitions.
void Mandelbrot::refine()
{
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      for (const unsigned int v : cell->vertex_indices())
        if (escape(cell->vertex_dof_index(v, 0)) != escape(cell->vertex_dof_index(0, 0)))
          cell->set_refine_flag();
  triangulation.execute_coarsening_and_refinement();
}

void Mandelbrot::run(unsigned int last_level)
{
  const ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(communicator) == 0);
  make_hexagon();
  for (unsigned int level = first_level; level <= last_level; ++level)
  {
    if (level > first_level)
      refine();
    interpolate();
    const RenderStatistics statistics = draw(level);
    out << "Level " << level << ": " << statistics.n_cells << " cells" << std::endl;
    if (level == last_level)
      out << statistics;
  }
}
} // namespace

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
  {
    Mandelbrot().run(argc > 1 ? std::stoi(argv[1]) : 11);
  }
  catch (const std::exception &fault)
  {
    std::cerr << fault.what() << '\n';
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
}
