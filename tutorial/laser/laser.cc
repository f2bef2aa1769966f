// A laser weaves over a plate, and the mesh follows it. Each time step becomes a frame of a film.
// README.md explains the problem and shows a picture.
//
// This tutorial builds on the Poisson one, and adds two things: a time series, which collects the
// frames of a run, and a file of views, which you can edit while the program runs. The function
// draw() and the last two members of the class are all that they take.
//
// Usage: laser [FILE_OF_VIEWS [NUMBER_OF_STEPS]]

#include <dealii_raycast/raycast_out.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/error_estimator.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/numerics/solution_transfer.h>
#else
#include <deal.II/distributed/solution_transfer.h>
#endif

#include <cmath>
#include <cstdio>
#include <exception>
#include <iostream>

using namespace dealii;
using namespace dealii_raycast;

namespace
{
constexpr double diffusivity = 0.012;
constexpr double time_step = 1.0 / 60;
constexpr double beam_radius = 0.08, beam_depth = 0.07, beam_strength = 45;
constexpr int finest_level = 3;

// The plate's top is the plane z = 0. The beam crosses it by the time 1.
Point<3> beam_centre(double time)
{
  return {-0.8 + 1.45 * time, -0.3 * std::sin(3 * numbers::PI * time), 0};
}

// The beam heats a Gaussian spot under the top face.
double heat_source(const Point<3> &p, double time)
{
  const Tensor<1, 3> d = p - beam_centre(time);
  return beam_strength * std::exp(-(d[0] * d[0] + d[1] * d[1]) / (beam_radius * beam_radius) -
                                  d[2] * d[2] / (beam_depth * beam_depth));
}

class LaserProblem
{
public:
  explicit LaserProblem(const std::string &file_of_views);
  void run(unsigned int n_steps);

private:
  using Vector = TrilinosWrappers::MPI::Vector;

  void set_up_dofs();
  void adapt_mesh(double time);
  void assemble(double time);
  void solve();
  void draw(unsigned int step, double time) const;

  const MPI_Comm communicator = MPI_COMM_WORLD;
  parallel::distributed::Triangulation<3> triangulation{communicator};
  const FE_Q<3> fe{2};
  DoFHandler<3> dof_handler{triangulation};
  IndexSet relevant_dofs;
  AffineConstraints<double> constraints;
  TrilinosWrappers::SparseMatrix matrix;
  Vector right_hand_side, temperature;

  // A ViewFile stands for a file that describes views, so this program has no RenderView in its
  // code. The object remembers the last views that worked. That is why it is a member, and lasts
  // for the whole run.
  const ViewFile views;

  // A TimeSeries names the folder for the frames, which is made when the first one is stored. Its
  // other members say what is held steady from frame to frame. By default, a fitted camera stays
  // where the first frame put it, and an automatic colour range only ever widens.
  const TimeSeries series{"frames"};
};

// The file is not read yet. With Read::every_frame, rank 0 reads it anew for each frame and passes
// it on to the others. A mistake in it throws at the first frame, when you are still watching.
// Later, it only prints a warning, so that a slip in an edit cannot end a long run.
LaserProblem::LaserProblem(const std::string &file_of_views)
    : views(file_of_views, ViewFile::Read::every_frame)
{
  GridGenerator::subdivided_hyper_rectangle(triangulation, {10, 6, 2}, Point<3>(-1, -0.6, -0.4),
                                            Point<3>(1, 0.6, 0));
  set_up_dofs();
}

// The mesh changes at every step, so we make a new RaycastOut each time, as we would a DataOut.
// Nothing is lost by that: what the series holds steady is stored in its folder, where even a
// restarted program finds it.
void LaserProblem::draw(unsigned int step, double time) const
{
  RaycastOut<3> raycast_out;
  raycast_out.attach_dof_handler(dof_handler);
  raycast_out.add_data_vector(temperature, "T");

  // This adds all views of the file. They refer to the temperature by the name that we have just
  // given it, as in "set Field = T".
  raycast_out.add_views(views);

  // render_frame() takes the place of both render() and the writing of files. It stores one PNG
  // file for each view, named by the step, and updates frames/index.html, which plays the film in a
  // browser. Views may show the time that we pass. Our cells are straight, so we need no mapping.
  raycast_out.render_frame(series, step, time);
}

// The rest of the class solves the heat equation. This function runs after each change of the mesh.
void LaserProblem::set_up_dofs()
{
  dof_handler.distribute_dofs(fe);
  relevant_dofs = DoFTools::extract_locally_relevant_dofs(dof_handler);
  temperature.reinit(dof_handler.locally_owned_dofs(), relevant_dofs, communicator);
  right_hand_side.reinit(dof_handler.locally_owned_dofs(), communicator);
  constraints.clear();
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constraints.reinit(dof_handler.locally_owned_dofs(), relevant_dofs);
#else
  constraints.reinit(relevant_dofs);
#endif
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  constraints.close();
}

// Cells are fine where the beam is about to be, and where the estimated error is large.
void LaserProblem::adapt_mesh(double time)
{
  dealii::Vector<float> errors(triangulation.n_active_cells());
  KellyErrorEstimator<3>::estimate(dof_handler, QGauss<2>(3), {}, temperature, errors);
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      const bool in_beam =
          cell->center().distance(beam_centre(time)) < 1.2 * beam_radius + cell->diameter() / 2;
      const double error = errors[cell->active_cell_index()];
      if ((in_beam || error > 4e-3) && cell->level() < finest_level)
        cell->set_refine_flag();
      else if (!in_beam && error < 3e-4)
        cell->set_coarsen_flag();
    }

#if DEAL_II_VERSION_GTE(9, 7, 0)
  SolutionTransfer<3, Vector> transfer(dof_handler);
#else

  // The temperature has to move to the new mesh, whose cells may belong to other ranks.
  parallel::distributed::SolutionTransfer<3, Vector> transfer(dof_handler);
#endif
  triangulation.prepare_coarsening_and_refinement();
  transfer.prepare_for_coarsening_and_refinement(temperature);
  triangulation.execute_coarsening_and_refinement();
  set_up_dofs();
  Vector owned(dof_handler.locally_owned_dofs(), communicator);
  transfer.interpolate(owned);
  constraints.distribute(owned);
  temperature = owned;
}

// One implicit Euler step for dT/dt = diffusivity Laplace T + source, with an insulated boundary.
void LaserProblem::assemble(double time)
{
  const IndexSet &owned_dofs = dof_handler.locally_owned_dofs();
  DynamicSparsityPattern pattern(relevant_dofs);
  DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false);
  SparsityTools::distribute_sparsity_pattern(pattern, owned_dofs, communicator, relevant_dofs);
  matrix.reinit(owned_dofs, owned_dofs, pattern, communicator);

  FEValues<3> values(fe, QGauss<3>(3),
                     update_values | update_gradients | update_quadrature_points |
                         update_JxW_values);
  FullMatrix<double> cell_matrix(fe.n_dofs_per_cell());
  dealii::Vector<double> cell_vector(fe.n_dofs_per_cell());
  std::vector<double> before(values.n_quadrature_points);
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      values.reinit(cell);
      values.get_function_values(temperature, before);
      cell_matrix = 0;
      cell_vector = 0;
      for (const unsigned int q : values.quadrature_point_indices())
      {
        const double heat = before[q] + time_step * heat_source(values.quadrature_point(q), time);
        for (const unsigned int i : values.dof_indices())
        {
          const double value = values.JxW(q) * values.shape_value(i, q);
          const Tensor<1, 3> flux =
              values.JxW(q) * time_step * diffusivity * values.shape_grad(i, q);
          cell_vector(i) += value * heat;
          for (const unsigned int j : values.dof_indices())
            cell_matrix(i, j) += value * values.shape_value(j, q) + flux * values.shape_grad(j, q);
        }
      }
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(cell_matrix, cell_vector, indices, matrix,
                                             right_hand_side);
    }
  matrix.compress(VectorOperation::add);
  right_hand_side.compress(VectorOperation::add);
}

// The time step is small, so the matrix is close to a mass matrix, and Jacobi's method
// preconditions it well enough.
void LaserProblem::solve()
{
  TrilinosWrappers::PreconditionJacobi preconditioner;
  preconditioner.initialize(matrix);
  SolverControl control(1000, 1e-8 * right_hand_side.l2_norm());
  Vector owned(dof_handler.locally_owned_dofs(), communicator);
  SolverCG<Vector>(control).solve(matrix, owned, right_hand_side, preconditioner);
  constraints.distribute(owned);
  temperature = owned;
}

void LaserProblem::run(unsigned int n_steps)
{
  const double start = MPI_Wtime();
  double seconds_on_pictures = 0;

  // Refine around the place where the beam starts, so that the first step resolves it.
  for (int level = 1; level < finest_level; ++level)
    adapt_mesh(0);

  for (unsigned int step = 1; step <= n_steps; ++step)
  {
    const double time = step * time_step;
    adapt_mesh(time);
    assemble(time);
    solve();

    // We draw after the solve and before the next refinement, while the vector fits the mesh.
    const double before_drawing = MPI_Wtime();
    draw(step, time);
    seconds_on_pictures += MPI_Wtime() - before_drawing;

    if (Utilities::MPI::this_mpi_process(communicator) == 0)
    {
      std::printf("step %3u  t = %.3f  %6.0f cells  %7.0f unknowns  pictures: %2.0f%% of %.1f s\n",
                  step, time, double(triangulation.n_global_active_cells()),
                  double(dof_handler.n_dofs()), 100 * seconds_on_pictures / (MPI_Wtime() - start),
                  MPI_Wtime() - start);
      std::fflush(stdout);
    }
  }
}
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
  {
    LaserProblem(argc > 1 ? argv[1] : "views.prm")
        .run(argc > 2 ? Utilities::string_to_int(argv[2]) : 60);
  }
  catch (const std::exception &fault)
  {
    std::cerr << fault.what() << '\n';
    return 1;
  }
  return 0;
}
