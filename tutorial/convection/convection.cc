// A layer of very viscous fluid is heated from below. Plumes rise, and stir tracer particles.
// README.md explains the problem and shows the pictures.
//
// This tutorial builds on the laser one, and adds pictures of flow: streamlines, arrows, and
// spheres for the particles. The functions flow_view(), tracer_view() and draw() are all that they
// take.
//
// Usage: convection [NUMBER_OF_STEPS]

#include <dealii_raycast/raycast_out.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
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
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/vector_tools.h>
#include <deal.II/particles/particle_handler.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <exception>
#include <functional>
#include <iostream>
#include <map>

using namespace dealii;
using namespace dealii_raycast;

namespace
{
constexpr double rayleigh_number = 1e6, width = 3, time_step = 1e-5;

// The fluid moves along the contours of a stream function, at right angles to its gradient.
Tensor<1, 2> velocity_from(const Tensor<1, 2> &gradient)
{
  return Point<2>(gradient[1], -gradient[0]);
}

// The velocity is stored nowhere. RaycastOut asks this postprocessor for it, as DataOut would.
struct Velocity : DataPostprocessorVector<2>
{
  Velocity() : DataPostprocessorVector<2>("velocity", update_gradients) {}

  void evaluate_scalar_field(const DataPostprocessorInputs::Scalar<2> &input,
                             std::vector<Vector<double>> &output) const override
  {
    for (std::size_t q = 0; q < output.size(); ++q)
      for (unsigned int d = 0; d < 2; ++d)
        output[q][d] = velocity_from(input.solution_gradients[q])[d];
  }
};

RenderView wide_view(const std::string &name)
{
  RenderView view;
  view.name = name;
  view.width = 1400;
  view.height = 520;
  view.background = Color{1, 1, 1};
  view.show_frame_time = true;
  view.add(ColorBar());

  // Thin lines look best with several rays in each pixel.
  view.rays_per_pixel_side = 2;
  return view;
}

// The temperature, with streamlines on top.
RenderView flow_view()
{
  RenderView view = wide_view("flow");
  view.add(Surface("T", {ColorMap::cool_to_warm(), ColorRange::fixed(0, 1)}));

  // Without seeds, the lines fill the domain evenly, and arrowheads show their direction.
  Streamlines lines("velocity");
  lines.color = {0.1, 0.1, 0.15};
  view.add(lines);
  return view;
}

// The tracers, with arrows for the velocity. A view needs no layer if it has glyphs.
RenderView tracer_view()
{
  RenderView view = wide_view("tracers");

  // Spheres finds the particles, and their property, by the names that draw() gives them.
  Spheres tracers("tracers");
  tracers.color_field = "first height";
  tracers.transfer_function = {ColorMap::turbo(), ColorRange::fixed(0, 1)};
  tracers.radius = 0.006;
  view.add(tracers);

  // The arrows lie on an even grid. In a time series, their scale changes only when the flow gets
  // faster than it has been.
  Arrows arrows("velocity");
  arrows.color = {0, 0, 0};
  arrows.radius = 0.004;
  arrows.spacing = 0.125;
  view.add(arrows);
  return view;
}

class ConvectionProblem
{
public:
  ConvectionProblem();
  void run(unsigned int n_steps);

private:
  using Vector = TrilinosWrappers::MPI::Vector;

  // A matrix with the values that its unknowns take at the boundary.
  struct System
  {
    AffineConstraints<double> constraints;
    TrilinosWrappers::SparseMatrix matrix;
  };

  // What is known at a quadrature point, and the terms of the equation
  // mass u + flow . grad u - Laplace u = source there.
  struct State
  {
    double temperature, vorticity;
    Tensor<1, 2> temperature_gradient, velocity;
  };
  struct Terms
  {
    double source, mass = 0;
    Tensor<1, 2> flow = {};
  };

  void set_up(System &system, const std::map<types::boundary_id, double> &boundary_values) const;
  void place_tracers();
  Vector assemble(const std::function<Terms(const State &)> &terms_for, System &system,
                  bool with_matrix) const;
  void solve_flow();
  void solve_temperature();
  void move_tracers(bool is_first_step);
  void draw(unsigned int step) const;

  MPI_Comm communicator = MPI_COMM_WORLD;
  parallel::distributed::Triangulation<2> triangulation{communicator};
  const MappingQ<2> mapping{1};
  const FE_Q<2> fe{2};
  DoFHandler<2> dof_handler{triangulation};
  IndexSet relevant_dofs;
  System laplace, heat;
  TrilinosWrappers::PreconditionAMG laplace_preconditioner;
  Vector temperature, vorticity, stream_function;

  // A tracer's properties are its first height, and the two components of its last velocity.
  Particles::ParticleHandler<2> tracers;

  const TimeSeries series{"frames"};
};

void ConvectionProblem::draw(unsigned int step) const
{
  const Velocity velocity;
  RaycastOut<2> raycast_out;
  raycast_out.attach_dof_handler(dof_handler);
  raycast_out.add_data_vector(temperature, "T");
  raycast_out.add_data_vector(stream_function, velocity);

  // Each rank gives the particles that it has. We name only the first of their properties.
  raycast_out.add_particles(tracers, "tracers", {"first height"});

  raycast_out.add_view(flow_view());
  raycast_out.add_view(tracer_view());
  raycast_out.render_frame(series, step, step * time_step);
}

ConvectionProblem::ConvectionProblem()
{
  // The bottom gets the boundary id 2, and the top 3.
  GridGenerator::subdivided_hyper_rectangle(triangulation, {3, 1}, {0, 0}, {width, 1}, true);
  triangulation.refine_global(5);
  dof_handler.distribute_dofs(fe);
  relevant_dofs = DoFTools::extract_locally_relevant_dofs(dof_handler);
  for (Vector *vector : {&temperature, &vorticity, &stream_function})
    vector->reinit(dof_handler.locally_owned_dofs(), relevant_dofs, communicator);

  set_up(heat, {{2, 1}, {3, 0}});
  set_up(laplace, {{0, 0}, {1, 0}, {2, 0}, {3, 0}});
  assemble([](const State &) { return Terms{0}; }, laplace, true);
  laplace_preconditioner.initialize(laplace.matrix);

  // At first there is a hot and a cold layer, whose thicknesses vary.
  const ScalarFunctionFromFunctionObject<2> layers(
      [](const Point<2> &p)
      {
        const double hot = 0.06 + 0.02 * std::cos(6.3 * p[0] + 1) + 0.01 * std::cos(2.3 * p[0]);
        const double cold = 0.06 + 0.02 * std::cos(5.1 * p[0] + 3.5);
        return 0.5 + 0.5 * std::exp(-p[1] / hot) - 0.5 * std::exp((p[1] - 1) / cold);
      });
  Vector owned(dof_handler.locally_owned_dofs(), communicator);
  VectorTools::interpolate(dof_handler, layers, owned);
  temperature = owned;
  place_tracers();
}

void ConvectionProblem::set_up(System &system,
                               const std::map<types::boundary_id, double> &boundary_values) const
{
  const IndexSet &owned_dofs = dof_handler.locally_owned_dofs();
#if DEAL_II_VERSION_GTE(9, 6, 0)
  system.constraints.reinit(owned_dofs, relevant_dofs);
#else
  system.constraints.reinit(relevant_dofs);
#endif
  for (const auto &[id, value] : boundary_values)
    VectorTools::interpolate_boundary_values(dof_handler, id, Functions::ConstantFunction<2>(value),
                                             system.constraints);
  system.constraints.close();
  DynamicSparsityPattern pattern(relevant_dofs);
  DoFTools::make_sparsity_pattern(dof_handler, pattern, system.constraints, false);
  SparsityTools::distribute_sparsity_pattern(pattern, owned_dofs, communicator, relevant_dofs);
  system.matrix.reinit(owned_dofs, owned_dofs, pattern, communicator);
}

// Two tracers start in each cell.
void ConvectionProblem::place_tracers()
{
  tracers.initialize(triangulation, mapping, 3);
  types::particle_index id =
      Utilities::MPI::this_mpi_process(communicator) * 2 * triangulation.n_global_active_cells();
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned())
      for (const Point<2> &place : {Point<2>(0.25, 0.25), Point<2>(0.75, 0.75)})
      {
        const Point<2> point = mapping.transform_unit_to_real_cell(cell, place);
        tracers.insert_particle(Particles::Particle<2>(point, place, id++), cell)
            ->set_properties(std::vector<double>{point[1], 0, 0});
      }
  tracers.update_cached_numbers();
}

// Returns the right-hand side. Without its matrix, a system must be zero at the boundary.
ConvectionProblem::Vector
ConvectionProblem::assemble(const std::function<Terms(const State &)> &terms_for, System &system,
                            bool with_matrix) const
{
  FEValues<2> values(fe, QGauss<2>(3), update_values | update_gradients | update_JxW_values);
  const unsigned int n = values.n_quadrature_points;
  std::vector<double> temperatures(n), vorticities(n);
  std::vector<Tensor<1, 2>> temperature_gradients(n), stream_gradients(n);
  FullMatrix<double> cell_matrix(fe.n_dofs_per_cell());
  dealii::Vector<double> cell_vector(fe.n_dofs_per_cell());
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());

  Vector right_hand_side(dof_handler.locally_owned_dofs(), communicator);
  if (with_matrix)
    system.matrix = 0;
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      values.reinit(cell);
      values.get_function_values(temperature, temperatures);
      values.get_function_values(vorticity, vorticities);
      values.get_function_gradients(temperature, temperature_gradients);
      values.get_function_gradients(stream_function, stream_gradients);
      cell_matrix = 0;
      cell_vector = 0;
      for (const unsigned int q : values.quadrature_point_indices())
      {
        const Terms terms = terms_for({temperatures[q], vorticities[q], temperature_gradients[q],
                                       velocity_from(stream_gradients[q])});
        for (const unsigned int i : values.dof_indices())
        {
          const double test = values.JxW(q) * values.shape_value(i, q);
          const Tensor<1, 2> flux = test * terms.flow + values.JxW(q) * values.shape_grad(i, q);
          cell_vector(i) += test * terms.source;
          for (unsigned int j = 0; with_matrix && j < indices.size(); ++j)
            cell_matrix(i, j) +=
                test * terms.mass * values.shape_value(j, q) + flux * values.shape_grad(j, q);
        }
      }
      cell->get_dof_indices(indices);
      if (with_matrix)
        system.constraints.distribute_local_to_global(cell_matrix, cell_vector, indices,
                                                      system.matrix, right_hand_side);
      else
        system.constraints.distribute_local_to_global(cell_vector, indices, right_hand_side);
    }
  if (with_matrix)
    system.matrix.compress(VectorOperation::add);
  right_hand_side.compress(VectorOperation::add);
  return right_hand_side;
}

// Between walls without friction, Stokes's equations become two of Poisson's: buoyancy makes
// vorticity, and that gives the stream function.
void ConvectionProblem::solve_flow()
{
  const auto solve = [&](const std::function<Terms(const State &)> &terms_for, Vector &solution)
  {
    const Vector right_hand_side = assemble(terms_for, laplace, false);
    Vector owned(right_hand_side);
    owned = solution;
    SolverControl control(1000, 1e-6 * right_hand_side.l2_norm());
    SolverCG<Vector>(control).solve(laplace.matrix, owned, right_hand_side, laplace_preconditioner);
    laplace.constraints.distribute(owned);
    solution = owned;
  };
  solve([](const State &at) { return Terms{rayleigh_number * at.temperature_gradient[0]}; },
        vorticity);
  solve([](const State &at) { return Terms{at.vorticity}; }, stream_function);
}

// One implicit Euler step for dT/dt + velocity . grad T = Laplace T.
void ConvectionProblem::solve_temperature()
{
  const Vector right_hand_side = assemble(
      [](const State &at) {
        return Terms{at.temperature / time_step, 1 / time_step, at.velocity};
      },
      heat, true);
  TrilinosWrappers::PreconditionILU preconditioner;
  preconditioner.initialize(heat.matrix);
  Vector owned(dof_handler.locally_owned_dofs(), communicator);
  SolverControl control(1000, 1e-8 * right_hand_side.l2_norm());
  SolverGMRES<Vector>(control).solve(heat.matrix, owned, right_hand_side, preconditioner);
  heat.constraints.distribute(owned);
  temperature = owned;
}

// The method of Adams and Bashforth extrapolates each tracer's velocity from its last two.
void ConvectionProblem::move_tracers(bool is_first_step)
{
  dealii::Vector<double> coefficients(fe.n_dofs_per_cell());
  for (auto &tracer : tracers)
  {
    const auto cell = tracer.get_surrounding_cell();
    DoFHandler<2>::cell_iterator(&triangulation, cell->level(), cell->index(), &dof_handler)
        ->get_dof_values(stream_function, coefficients);
    Tensor<1, 2> gradient;
    for (unsigned int i = 0; i < coefficients.size(); ++i)
      gradient += coefficients[i] * fe.shape_grad(i, tracer.get_reference_location());
    const Tensor<1, 2> velocity = velocity_from(gradient / cell->extent_in_direction(0));

    Point<2> point = tracer.get_location();
    for (unsigned int d = 0; d < 2; ++d)
    {
      double &last = tracer.get_properties()[1 + d];
      point[d] += time_step * (is_first_step ? velocity[d] : 1.5 * velocity[d] - 0.5 * last);
      point[d] = std::clamp(point[d], 1e-6, (d == 0 ? width : 1) - 1e-6);
      last = velocity[d];
    }
    tracer.set_location(point);
  }
  tracers.sort_particles_into_subdomains_and_cells();
}

void ConvectionProblem::run(unsigned int n_steps)
{
  const double start = MPI_Wtime();
  double seconds_on_pictures = 0;
  for (unsigned int step = 0; step <= n_steps; ++step)
  {
    solve_flow();

    const double before_drawing = MPI_Wtime();
    draw(step);
    seconds_on_pictures += MPI_Wtime() - before_drawing;

    move_tracers(step == 0);
    solve_temperature();
    if (Utilities::MPI::this_mpi_process(communicator) == 0)
    {
      std::printf("step %3u  t = %.5f  %5.0f tracers  pictures: %2.0f%% of %.1f s\n", step,
                  step * time_step, double(tracers.n_global_particles()),
                  100 * seconds_on_pictures / (MPI_Wtime() - start), MPI_Wtime() - start);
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
    ConvectionProblem().run(argc > 1 ? Utilities::string_to_int(argv[1]) : 100);
  }
  catch (const std::exception &fault)
  {
    std::cerr << fault.what() << '\n';
    return 1;
  }
  return 0;
}
