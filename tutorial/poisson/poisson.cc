// The electric potential of charges in a spherical shell, drawn after each cycle of refinement.
// README.md explains the problem and shows the pictures.
//
// This is the first tutorial. It shows how to get a picture with no settings at all, and then how
// to compose one from several layers. Both happen in the two functions whose names begin with
// draw_. The rest is an ordinary parallel solver, which needs no change for the pictures.
//
// Usage: poisson [NUMBER_OF_CYCLES]

// This one header declares everything that dealii-raycast offers.
#include <dealii_raycast/raycast_out.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/timer.h>
#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/error_estimator.h>

#include <cmath>
#include <exception>
#include <iostream>
#include <string>
#include <vector>

namespace
{
// No name of the library clashes with one of deal.II, so a program may open both namespaces.
using namespace dealii;
using namespace dealii_raycast;

// The element and the mapping have this degree. The generator of the mesh gives the inner sphere
// the boundary id 0, by which we will pick it for drawing.
constexpr unsigned int degree = 2;
constexpr types::boundary_id inner_sphere = 0;

/// Six clouds of charge around the equator, by turns positive and negative.
double charge_density(const Point<3> &point)
{
  constexpr double radius = 0.7, width = 0.1;
  double density = 0;
  for (unsigned int k = 0; k < 6; ++k)
  {
    const double longitude = k * numbers::PI / 3;
    const Point<3> center(radius * std::cos(longitude), radius * std::sin(longitude), 0.1);
    density +=
        (k % 2 == 0 ? 250 : -250) * std::exp(-point.distance_square(center) / (width * width));
  }
  return density;
}

class PoissonProblem
{
public:
  void run(unsigned int n_cycles);

private:
  void set_up();
  void assemble();
  unsigned int solve();
  void refine();
  void draw_quick_look(unsigned int cycle) const;
  void draw_composition(unsigned int cycle) const;

  MPI_Comm communicator = MPI_COMM_WORLD;
  parallel::distributed::Triangulation<3> triangulation{communicator};
  const MappingQ<3> mapping{degree};
  const FE_Q<3> fe{degree};
  DoFHandler<3> dof_handler{triangulation};
  AffineConstraints<double> constraints;

  TrilinosWrappers::SparseMatrix matrix;
  TrilinosWrappers::MPI::Vector right_hand_side;
  TrilinosWrappers::MPI::Vector solution; // With ghost entries.
};

// The quickest way to a picture takes the same steps as writing a file with DataOut. All ranks must
// make all of these calls, since they work on the picture together.
void PoissonProblem::draw_quick_look(unsigned int cycle) const
{
  // A RaycastOut is cheap to make, so we make one where we need it. It learns the mesh from the
  // DoFHandler and copies the vector. The name is how views refer to the field, and it also labels
  // the colour bar.
  RaycastOut<3> raycast_out;
  raycast_out.attach_dof_handler(dof_handler);
  raycast_out.add_data_vector(solution, "potential");

  // render() stands where build_patches() would. It takes no number of subdivisions, because the
  // rays meet the quadratic field on the quadratic cells as they are. Without the mapping, the
  // cells would have straight edges.
  //
  // We have added no view, so we get the default one. It shows the first field as a translucent
  // volume, with the camera fitted to the mesh and the colours fitted to the values.
  raycast_out.render(mapping);

  // Each rank now holds some tiles of the picture, and this call joins them in one file. PPM is the
  // one 8-bit format that needs no further library.
  raycast_out.write_ppm("quick-look-" + std::to_string(cycle) + ".ppm");
}

// To choose what is drawn, we describe the picture in a RenderView. It consists of layers, which
// are plain structs: we construct each with what it must have, and then set the members that we
// want to change. Our layers are a slice, two sets of isosurfaces, and the inner sphere.
void PoissonProblem::draw_composition(unsigned int cycle) const
{
  // A transfer function turns a field's values into colours, here by spreading a colour map over a
  // range. The potential has a sign, so we take a map that is light in the middle, and the range
  // from -0.5 to 0.5. Since the range is fixed, a colour means the same in all layers and all
  // cycles.
  const TransferFunction colors(ColorMap::cool_to_warm(), ColorRange::symmetric(0.5));

  // A slice is a plane through the mesh, given by a point and a normal, and coloured by a field.
  // Mesh lines show where it cuts the faces of the cells. They take a colour, as red, green and
  // blue from 0 to 1, and a width in pixels.
  Slice equator("potential", Point<3>(), Point<3>(0, 0, 1), colors);
  equator.mesh_lines = MeshLines{{0.3, 0.3, 0.35}, 0.6};

  // An isosurface lies where a field has one of the listed values. It is grey unless a field
  // colours it, and that may be the same field or another. We make the outer surfaces translucent,
  // so that the cores show through. No layer needs to be sorted for that: each ray meets them in
  // their true order.
  Isosurface cores("potential", {-0.5, 0.5}), halos("potential", {-0.25, -0.12, 0.12, 0.25});
  cores.color_field = halos.color_field = "potential";
  cores.transfer_function = halos.transfer_function = colors;
  halos.opacity = 0.2;

  // The boundary is a layer too. All of it would hide the inside, so we pick the inner sphere by
  // its id. No field colours it, and so it takes the one colour that we give.
  BoundarySurface sphere;
  sphere.boundary_ids = {inner_sphere};
  sphere.color = {0.95, 0.8, 0.45};
  sphere.mesh_lines = equator.mesh_lines;

  // The view itself has the picture's size in pixels. With 2 x 2 rays for each pixel, outlines and
  // thin lines come out smooth, at four times the work.
  RenderView view;
  view.width = 1200;
  view.height = 720;
  view.rays_per_pixel_side = 2;
  view.background = Color{1, 1, 1};

  // A camera takes its position, the point that it looks at, the direction that is up, and its
  // vertical angle in degrees. These are the numbers that ParaView shows for its camera. If we left
  // this out, a camera would be fitted to the mesh as before.
  view.camera = Camera::perspective({3, 0.7, 2.2}, {0.03, 0.16, 0.04}, Point<3>(0, 0, 1), 23.5);

  // A view that we make has only what we put in, so we also ask for a colour bar. Without
  // arguments, it explains the first layer that a field colours.
  view.layers = {equator, cores, halos, sphere};
  view.add(ColorBar());

  // The rest is as before, but for add_view(), which copies the view. It must be the same on all
  // ranks; render() checks that, and throws if it is not.
  RaycastOut<3> raycast_out;
  raycast_out.attach_dof_handler(dof_handler);
  raycast_out.add_data_vector(solution, "potential");
  raycast_out.add_view(view);
  raycast_out.render(mapping);
  raycast_out.write_png("solution-" + std::to_string(cycle) + ".png");
}

// From here on, nothing concerns the pictures. This function numbers the unknowns, grounds both
// spheres, and sizes the matrix and the vectors.
void PoissonProblem::set_up()
{
  dof_handler.distribute_dofs(fe);
  const IndexSet &owned = dof_handler.locally_owned_dofs();
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);

  constraints.clear();
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constraints.reinit(owned, relevant);
#else
  constraints.reinit(relevant);
#endif
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
  constraints.close();

  DynamicSparsityPattern pattern(relevant);
  DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false);
  SparsityTools::distribute_sparsity_pattern(pattern, owned, communicator, relevant);
  matrix.reinit(owned, owned, pattern, communicator);
  right_hand_side.reinit(owned, relevant, communicator, true);
  solution.reinit(owned, relevant, communicator);
}

// The weak form is (grad u, grad v) = (charge density, v). Each rank integrates over its own cells.
void PoissonProblem::assemble()
{
  FEValues<3> values(mapping, fe, QGauss<3>(degree + 1),
                     update_values | update_gradients | update_quadrature_points |
                         update_JxW_values);
  const unsigned int n = fe.n_dofs_per_cell();
  FullMatrix<double> cell_matrix(n, n);
  Vector<double> cell_vector(n);
  std::vector<types::global_dof_index> dofs(n);

  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      values.reinit(cell);
      cell_matrix = 0;
      cell_vector = 0;
      for (const unsigned int q : values.quadrature_point_indices())
      {
        const double charge = charge_density(values.quadrature_point(q)) * values.JxW(q);
        for (unsigned int i = 0; i < n; ++i)
        {
          const Tensor<1, 3> flux = values.shape_grad(i, q) * values.JxW(q);
          for (unsigned int j = 0; j < n; ++j)
            cell_matrix(i, j) += flux * values.shape_grad(j, q);
          cell_vector(i) += values.shape_value(i, q) * charge;
        }
      }
      cell->get_dof_indices(dofs);
      constraints.distribute_local_to_global(cell_matrix, cell_vector, dofs, matrix,
                                             right_hand_side);
    }
  matrix.compress(VectorOperation::add);
  right_hand_side.compress(VectorOperation::add);
}

// Returns the number of iterations of conjugate gradients with algebraic multigrid.
unsigned int PoissonProblem::solve()
{
  TrilinosWrappers::PreconditionAMG::AdditionalData amg_data;
  amg_data.higher_order_elements = true;
  TrilinosWrappers::PreconditionAMG amg;
  amg.initialize(matrix, amg_data);

  SolverControl control(500, 1e-8 * right_hand_side.l2_norm());
  TrilinosWrappers::MPI::Vector owned(dof_handler.locally_owned_dofs(), communicator);
  TrilinosWrappers::SolverCG(control).solve(matrix, owned, right_hand_side, amg);

  // A picture shows the vector as it is, so the hanging nodes must get their values first.
  constraints.distribute(owned);
  solution = owned;
  return control.last_step();
}

// Refines the fifth of the cells on which the gradient jumps most. A RaycastOut must render before
// the mesh changes under it, and ours have done so.
void PoissonProblem::refine()
{
  Vector<float> errors(triangulation.n_active_cells());
  KellyErrorEstimator<3>::estimate(mapping, dof_handler, QGauss<2>(degree + 1), {}, solution,
                                   errors);
  parallel::distributed::GridRefinement::refine_and_coarsen_fixed_number(triangulation, errors, 0.2,
                                                                         0);
  triangulation.execute_coarsening_and_refinement();
}

// The timer prints at the end what the two pictures cost beside the solver.
void PoissonProblem::run(unsigned int n_cycles)
{
  ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(communicator) == 0);
  TimerOutput timer(communicator, out, TimerOutput::summary, TimerOutput::wall_times);

  GridGenerator::hyper_shell(triangulation, Point<3>(), 0.35, 1, 96, true);
  triangulation.refine_global(1);
  for (unsigned int cycle = 0; cycle < n_cycles; ++cycle)
  {
    timer.enter_subsection("Refine and solve");
    if (cycle > 0)
      refine();
    set_up();
    assemble();
    const unsigned int n_iterations = solve();
    timer.leave_subsection();

    timer.enter_subsection("Quick look");
    draw_quick_look(cycle);
    timer.leave_subsection();

    timer.enter_subsection("Composition");
    draw_composition(cycle);
    timer.leave_subsection();

    out << "Cycle " << cycle << ": " << triangulation.n_global_active_cells() << " cells, "
        << dof_handler.n_dofs() << " unknowns, " << n_iterations << " iterations" << std::endl;
  }
}
} // namespace

// dealii-raycast reports a mistake, such as a misspelt field, by an exception that says how to mend
// it. It uses as many threads as deal.II may, which is one for each rank here.
int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
  {
    PoissonProblem().run(argc > 1 ? std::stoi(argv[1]) : 4);
  }
  catch (const std::exception &fault)
  {
    std::cerr << fault.what() << '\n';
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
}
