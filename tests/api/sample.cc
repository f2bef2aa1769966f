#include "sample.h"

#include <dealii_raycast/raycast_out.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <list>

namespace dealii_raycast::testing
{
namespace
{
using namespace dealii;

template <int spacedim>
Position to_position(const Point<spacedim> &point)
{
  Position position;
  for (unsigned int d = 0; d < spacedim; ++d)
    position[d] = point[d];
  return position;
}

template <int spacedim>
class Computed : public DataPostprocessorScalar<spacedim>
{
public:
  Computed(const std::string &name, std::function<double()> value)
      : DataPostprocessorScalar<spacedim>(name, update_values), value(std::move(value))
  {
  }

  void evaluate_scalar_field(const DataPostprocessorInputs::Scalar<spacedim> &,
                             std::vector<Vector<double>> &results) const override
  {
    for (Vector<double> &result : results)
      result[0] = value();
  }

private:
  std::function<double()> value;
};

template <int dim, int spacedim>
class SampleOf : public Sample
{
public:
  explicit SampleOf(const SampleOptions &options)
      : communicator(options.communicator), mesh(communicator), element(options.degree),
        vector_element(FE_DGQ<dim, spacedim>(0), spacedim), scalars(mesh), vectors(mesh)
  {
    GridGenerator::hyper_cube(mesh, -1, 1);
    if (options.move)
      for (const unsigned int v : mesh.begin()->vertex_indices())
      {
        Point<spacedim> &vertex = mesh.begin()->vertex(v);
        const Position moved = options.move(to_position(vertex));
        for (unsigned int d = 0; d < spacedim; ++d)
          vertex[d] = moved[d];
      }
    mesh.refine_global(options.n_refinements);
    distribute_dofs();
    SampleOf::renew();
  }

  RaycastOutBase &out() override { return raycast_out; }
  void render() override { raycast_out.render(); }

  void render_frame(const TimeSeries &series, unsigned int step, double time) override
  {
    raycast_out.render_frame(series, step, time);
  }

  void renew() override
  {
    raycast_out = RaycastOut<dim, spacedim>();
    raycast_out.attach_dof_handler(scalars);
  }

  void add(const std::string &name, const ScalarField &field) override
  {
    const MappingQ<dim, spacedim> mapping(1);
    const auto value = [&](const auto &cell, unsigned int i)
    {
      return field(
          to_position(mapping.transform_unit_to_real_cell(cell, element.unit_support_point(i))));
    };
    raycast_out.add_data_vector(scalars, filled(scalars, value), name);
  }

  void add_vector(const std::string &name, const Position &constant) override
  {
    add_broken_flow(name, [&](const Position &) { return constant; });
  }

  void add_broken_flow(const std::string &name, const VectorField &field) override
  {
    add_as_vector(name, vectors,
                  [&](const auto &cell, unsigned int i)
                  { return field(to_position(cell->center()))[i]; });
  }

  void add_flow(const std::string &name, const VectorField &field) override
  {
    const FESystem<dim, spacedim> system(element, spacedim);
    const MappingQ<dim, spacedim> mapping(1);
    DoFHandler<dim, spacedim> &handler = more_handlers.emplace_back(mesh);
    handler.distribute_dofs(system);
    add_as_vector(name, handler,
                  [&](const auto &cell, unsigned int i)
                  {
                    const Point<spacedim> point =
                        mapping.transform_unit_to_real_cell(cell, system.unit_support_point(i));
                    return field(to_position(point))[system.system_to_component_index(i).first];
                  });
  }

  void add_points(const std::string &name, const std::vector<Position> &points,
                  const std::map<std::string, std::vector<double>> &properties) override
  {
    if (Utilities::MPI::this_mpi_process(communicator) + 1 ==
        Utilities::MPI::n_mpi_processes(communicator))
      raycast_out.add_points(name, points, properties);
    else
      raycast_out.add_points(name, {});
  }

  void add_vector_of_wrong_size() override
  {
    raycast_out.add_data_vector(Vector<double>(scalars.n_dofs() + 1), "wrong");
  }

  void add_computed(const std::string &name, const std::function<double()> &value) override
  {
    raycast_out.add_data_vector(filled(scalars, [](const auto &, unsigned int) { return 0.; }),
                                postprocessors.emplace_back(name, value));
  }

  void add_broken(const std::string &name,
                  const std::function<double(const Position &, const Position &)> &field) override
  {
    DoFHandler<dim, spacedim> &handler = more_handlers.emplace_back(mesh);
    handler.distribute_dofs(FE_DGQ<dim, spacedim>(1));
    const auto value = [&](const auto &cell, unsigned int i)
    { return field(to_position(cell->vertex(i)), to_position(cell->center())); };
    raycast_out.add_data_vector(handler, filled(handler, value), name);
  }

  void add_with_holes(const std::string &name,
                      const std::function<bool(const Position &)> &has_values) override
  {
    DoFHandler<dim, spacedim> &handler = more_handlers.emplace_back(mesh);
    for (const auto &cell : handler.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_active_fe_index(has_values(to_position(cell->center())) ? 0 : 1);
    handler.distribute_dofs(
        hp::FECollection<dim, spacedim>(FE_Q<dim, spacedim>(1), FE_Nothing<dim, spacedim>()));
    raycast_out.add_data_vector(
        handler,
        filled(handler, [](const auto &cell, unsigned int i) { return cell->vertex(i)[0]; }), name);
  }

  void add_cell_values(const std::string &name, const ScalarField &field) override
  {
    Vector<double> values(mesh.n_active_cells());
    for (const auto &cell : mesh.active_cell_iterators())
      values[cell->active_cell_index()] =
          cell->is_locally_owned() ? field(to_position(cell->center())) : NAN;
    raycast_out.add_data_vector(values, name, RaycastOut<dim, spacedim>::type_cell_data);
  }

  void add_cell_data(const std::string &name,
                     const std::function<std::vector<double>(const Position &)> &data) override
  {
    raycast_out.add_cell_data(name, [data](const auto &cell)
                              { return data(to_position(cell->center())); });
  }

  void select(const std::function<bool(const Position &)> &is_drawn) override
  {
    using Cell = typename Triangulation<dim, spacedim>::cell_iterator;
    raycast_out.set_cell_selection(
        [is_drawn](const Cell &cell)
        { return cell->is_active() && is_drawn(to_position(cell->center())); });
  }

  void adapt(const std::function<unsigned int(const Position &)> &level) override
  {
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        const int wanted = static_cast<int>(level(to_position(cell->center())));
        if (cell->level() < wanted)
          cell->set_refine_flag();
        else if (cell->level() > wanted)
          cell->set_coarsen_flag();
      }
    mesh.execute_coarsening_and_refinement();
    distribute_dofs();
  }

private:
  template <typename Value>
  void add_as_vector(const std::string &name, const DoFHandler<dim, spacedim> &handler,
                     const Value &value)
  {
    raycast_out.add_data_vector(
        handler, filled(handler, value), std::vector<std::string>(spacedim, name),
        std::vector(spacedim, DataComponentInterpretation::component_is_part_of_vector));
  }

  void distribute_dofs()
  {
    scalars.distribute_dofs(element);
    vectors.distribute_dofs(vector_element);
  }

  template <typename Value>
  LinearAlgebra::distributed::Vector<double> filled(const DoFHandler<dim, spacedim> &handler,
                                                    const Value &value) const
  {
    LinearAlgebra::distributed::Vector<double> vector(handler.locally_owned_dofs(), communicator);
    std::vector<types::global_dof_index> dofs;
    for (const auto &cell : handler.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        dofs.resize(cell->get_fe().n_dofs_per_cell());
        cell->get_dof_indices(dofs);
        for (unsigned int i = 0; i < dofs.size(); ++i)
          if (vector.in_local_range(dofs[i]))
            *(vector.begin() + vector.get_partitioner()->global_to_local(dofs[i])) = value(cell, i);
      }
    return vector;
  }

  MPI_Comm communicator;
  parallel::distributed::Triangulation<dim, spacedim> mesh;
  FE_Q<dim, spacedim> element;
  FESystem<dim, spacedim> vector_element;
  DoFHandler<dim, spacedim> scalars, vectors;
  std::list<DoFHandler<dim, spacedim>> more_handlers;
  std::list<Computed<spacedim>> postprocessors;
  RaycastOut<dim, spacedim> raycast_out;
};
} // namespace

std::unique_ptr<Sample> make_cube(const SampleOptions &options)
{
  return std::make_unique<SampleOf<3, 3>>(options);
}

std::unique_ptr<Sample> make_square(const SampleOptions &options)
{
  return std::make_unique<SampleOf<2, 2>>(options);
}

std::unique_ptr<Sample> make_sheet(const SampleOptions &options)
{
  return std::make_unique<SampleOf<2, 3>>(options);
}

std::unique_ptr<Sample> make_ramp()
{
  auto sample = make_cube();
  sample->add("u", [](const Position &p) { return p[0]; });
  return sample;
}

RenderedImage image_on_all_ranks(const RaycastOutBase &out, unsigned int view)
{
  RenderedImage own;
  for (unsigned int root = 0; root < out.get_statistics().n_ranks; ++root)
    if (RenderedImage gathered = out.get_image(view, root); !gathered.empty())
      own = std::move(gathered);
  return own;
}

RenderedImage Sample::image(unsigned int view)
{
  return image_on_all_ranks(out(), view);
}

RenderedImage Sample::draw(const RenderView &view)
{
  out().clear_views();
  out().add_view(view);
  render();
  return image();
}

unsigned int this_rank()
{
  return Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
}

unsigned int last_rank()
{
  return Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) - 1;
}

TransferFunction ramp(const ColorRange &range)
{
  return {ColorMap({{0, grey(0)}, {1, grey(1)}}), range};
}

TransferFunction fog(double extinction)
{
  return TransferFunction({{0, grey(1), extinction}, {1, grey(1), extinction}});
}

RenderView top_view(unsigned int n_pixels)
{
  RenderView view;
  view.width = view.height = n_pixels;
  view.camera = Camera::orthographic({0, 0, 5}, {0, 0, 0}, Position(0, 1, 0), 2);
  return view;
}

Position under(unsigned int column, unsigned int row, unsigned int n_pixels)
{
  return {(2. * column + 1) / n_pixels - 1, 1 - (2. * row + 1) / n_pixels, 0};
}

unsigned int n_wrong_pixels(const RenderedImage &top, const ScalarField &distance)
{
  unsigned int n_wrong = 0;
  for (unsigned int row = 0; row < top.height; ++row)
    for (unsigned int column = 0; column < top.width; ++column)
    {
      const double pixels = 0.5 * top.width * distance(under(column, row, top.width));
      n_wrong += (std::isfinite(top.depth(column, row)) ? pixels > 0.25 : pixels < -0.25) ? 1 : 0;
    }
  return n_wrong;
}

double distance(const Color &a, const Color &b)
{
  double largest = 0;
  for (unsigned int c = 0; c < 3; ++c)
    largest = std::isnan(a[c] - b[c]) ? HUGE_VAL : std::max(largest, std::abs(a[c] - b[c]));
  return largest;
}

double distance(const RenderedImage &a, const RenderedImage &b)
{
  if (a.empty() || a.width != b.width || a.height != b.height)
    return HUGE_VAL;
  double largest = 0;
  for (unsigned int row = 0; row < a.height; ++row)
    for (unsigned int column = 0; column < a.width; ++column)
      largest = std::max(largest, distance(a.color(column, row), b.color(column, row)));
  return largest;
}

double distance(const RenderedImage &top, const std::function<Color(const Position &)> &expected)
{
  if (top.empty() || top.width != top.height)
    return HUGE_VAL;
  double largest = 0;
  for (unsigned int row = 0; row < top.height; ++row)
    for (unsigned int column = 0; column < top.width; ++column)
      largest = std::max(largest,
                         distance(top.color(column, row), expected(under(column, row, top.width))));
  return largest;
}

::testing::AssertionResult refuses(const std::function<void()> &call,
                                   const std::vector<std::string> &words)
{
  std::string message;
  try
  {
    call();
  }
  catch (const ExceptionBase &fault)
  {
    message = fault.what();
  }
  std::array<std::uint64_t, 2> most = {{std::hash<std::string>()(message)}};
  most[1] = ~most[0];
  MPI_Allreduce(MPI_IN_PLACE, most.data(), 2, MPI_UINT64_T, MPI_BOR, MPI_COMM_WORLD);
  if (message.empty())
    return ::testing::AssertionFailure() << "Nothing was thrown.";
  if (most[0] != ~most[1])
    return ::testing::AssertionFailure() << "The ranks' messages differ: " << message;
  for (const std::string &word : words)
    if (message.find(word) == std::string::npos)
      return ::testing::AssertionFailure() << '"' << word << "\" is not in: " << message;
  return ::testing::AssertionSuccess();
}

::testing::AssertionResult still_works(Sample &sample)
{
  RenderView view = top_view();
  view.add(Slice("u", {0, 0, 0.1}, Position(0, 0, 1),
                 TransferFunction({{-1, {0, 0, 1}, 0}, {1, {1, 0, 1}, 0}})));
  const double error = distance(sample.draw(view),
                                [](const Position &p) {
                                  return Color{(1 + p[0]) / 2, 0, 1};
                                });
  if (error < view.tolerance)
    return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "The next frame is off by " << error;
}

void write_file(const std::string &name, const std::string &bytes)
{
  MPI_Barrier(MPI_COMM_WORLD);
  if (this_rank() == 0)
    std::ofstream(name, std::ios::binary) << bytes;
  MPI_Barrier(MPI_COMM_WORLD);
}

std::string read_bytes(const std::string &name)
{
  MPI_Barrier(MPI_COMM_WORLD);
  std::ifstream file(name, std::ios::binary);
  std::string bytes(std::istreambuf_iterator<char>(file), {});
  MPI_Barrier(MPI_COMM_WORLD);
  return bytes;
}
} // namespace dealii_raycast::testing
