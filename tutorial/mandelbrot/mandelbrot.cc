// The Mandelbrot set on an adaptive mesh of two trees. README.md explains the problem and shows the
// pictures.
//
// This tutorial builds on the Poisson one. It draws a two-dimensional mesh, renders two views in
// one pass, and writes two functions of its own for the renderer: a material and a sky.
//
// Usage: mandelbrot [LAST_LEVEL]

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

// The first view shows the field on an opaque sheet. A view is a plain value that knows no mesh, so
// a function can make one and return it.
RenderView opaque_view()
{
  RenderView view;
  view.width = 800;
  view.height = 600;
  view.rays_per_pixel_side = 2;

  // A two-dimensional mesh lies in the plane z = 0, and by default is seen from straight above.
  // Camera::fit() takes another direction, from the mesh to the camera. The distance is worked out
  // when the view is rendered, so that the mesh fills the picture.
  view.camera = Camera::fit(Point<3>(0.35, -0.75, 1));

  // The background is what a ray sees if nothing stops it. This one is a box of coloured squares
  // around the camera.
  view.background = Background::checkerboard();

  // A Surface is the layer that draws the cells of a two-dimensional mesh. Its second argument is a
  // transfer function, for which we make a colour map of our own from two stops: grey at the
  // position 0 and white at 1. The range puts the field's values 0 and 1 at those positions.
  view.add(Surface("escape",
                   {ColorMap({{0, {0.3, 0.3, 0.3}}, {1, {1, 1, 1}}}), ColorRange::fixed(0, 1)}));
  return view;
}

// A transfer function gives a surface only its colour. A material also lets the transparency vary,
// and ours is blue glass that turns yellow and opaque where the iteration only just escapes.
//
// The renderer calls this function with a batch of points in one cell, and the function fills in
// two results for each: the share of light that passes at a right angle, and the surface's own
// colour. It may run on any rank and on several threads at once, so it must not communicate or
// change shared data.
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
    // The first index counts the fields that the material asks for. Ours has only one.
    const double value = samples.values[0][i];
    const double clear = std::max(0.8 * (1 - value) * (1 - value), 20 * (value - 0.97));
    transparency[i] = {clear, clear, clear};
    intensity[i] = colors(value);
  }
}

// The second view looks through the glass, from closer by.
RenderView transparent_view()
{
  // The material takes the function and a list of the fields that it wants in its samples. It
  // replaces the surface's colours, so the Surface itself needs no field.
  Surface surface;
  surface.material = SurfaceMaterial(glass, {{"escape"}});

  RenderView view = opaque_view();
  view.camera = Camera::perspective({-1.2, -1.5, 2.1}, {-0.65, -0.1, 0}, Point<3>(0, 0, 1), 42);

  // A skybox is a function from the direction of a ray to a colour, under the same rules as a
  // material. The camera looks down, so this sky glows towards the horizon and is dark below.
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

  // add_view() returns the index under which we will ask for the view's picture.
  const unsigned int opaque = raycast_out.add_view(opaque_view());
  const unsigned int transparent = raycast_out.add_view(transparent_view());

  // One call renders all views. That is cheaper than a call for each, since a cell that both views
  // see is read and sent only once.
  raycast_out.render();
  raycast_out.write_png("opaque-" + std::to_string(level) + ".png", opaque);
  raycast_out.write_png("transparent-" + std::to_string(level) + ".png", transparent);

  // The statistics say how long each phase of the frame took, and how many cells and messages it
  // handled. They are the same on all ranks, and can be written to a stream.
  return raycast_out.get_statistics();
}

// The rest of the class makes the mesh and the field. Two quadrilaterals form a hexagon around the
// set.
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

// At the last levels, many cells share one pixel. They are all traced as they are, and the 2 x 2
// rays of a pixel average what they hit.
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
