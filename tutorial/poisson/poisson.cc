// The electric potential of charges in a spherical shell, drawn after each cycle of refinement.
// README.md explains the problem and shows the pictures.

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
using namespace dealii;
using namespace dealii_raycast;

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

// The picture that takes no decisions: camera, colours and opacity come from the data.
void PoissonProblem::draw_quick_look(unsigned int cycle) const
{
  RaycastOut<3> raycast_out;
  raycast_out.attach_dof_handler(dof_handler);
  raycast_out.add_data_vector(solution, "potential");
  raycast_out.render(mapping);
  raycast_out.write_ppm("quick-look-" + std::to_string(cycle) + ".ppm");
}

// A picture that is composed: a slice with the mesh, surfaces of equal potential, and the inner
// sphere.
void PoissonProblem::draw_composition(unsigned int cycle) const
{
  const TransferFunction colors(ColorMap::cool_to_warm(), ColorRange::symmetric(0.5));

  Slice equator("potential", Point<3>(), Point<3>(0, 0, 1), colors);
  equator.mesh_lines = MeshLines{{0.3, 0.3, 0.35}, 0.6};

  Isosurface cores("potential", {-0.5, 0.5}), halos("potential", {-0.25, -0.12, 0.12, 0.25});
  cores.color_field = halos.color_field = "potential";
  cores.transfer_function = halos.transfer_function = colors;
  halos.opacity = 0.2;

  BoundarySurface sphere;
  sphere.boundary_ids = {inner_sphere};
  sphere.color = {0.95, 0.8, 0.45};
  sphere.mesh_lines = equator.mesh_lines;

  RenderView view;
  view.width = 1200;
  view.height = 720;
  view.rays_per_pixel_side = 2;
  view.background = Color{1, 1, 1};
  view.camera = Camera::perspective({3, 0.7, 2.2}, {0.03, 0.16, 0.04}, Point<3>(0, 0, 1), 23.5);
  view.layers = {equator, cores, halos, sphere};
  view.add(ColorBar());

  RaycastOut<3> raycast_out;
  raycast_out.attach_dof_handler(dof_handler);
  raycast_out.add_data_vector(solution, "potential");
  raycast_out.add_view(view);
  raycast_out.render(mapping);
  raycast_out.write_png("solution-" + std::to_string(cycle) + ".png");
}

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

unsigned int PoissonProblem::solve()
{
  TrilinosWrappers::PreconditionAMG::AdditionalData amg_data;
  amg_data.higher_order_elements = true;
  TrilinosWrappers::PreconditionAMG amg;
  amg.initialize(matrix, amg_data);

  SolverControl control(500, 1e-8 * right_hand_side.l2_norm());
  TrilinosWrappers::MPI::Vector owned(dof_handler.locally_owned_dofs(), communicator);
  TrilinosWrappers::SolverCG(control).solve(matrix, owned, right_hand_side, amg);
  constraints.distribute(owned);
  solution = owned;
  return control.last_step();
}

void PoissonProblem::refine()
{
  Vector<float> errors(triangulation.n_active_cells());
  KellyErrorEstimator<3>::estimate(mapping, dof_handler, QGauss<2>(degree + 1), {}, solution,
                                   errors);
  parallel::distributed::GridRefinement::refine_and_coarsen_fixed_number(triangulation, errors, 0.2,
                                                                         0);
  triangulation.execute_coarsening_and_refinement();
}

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
