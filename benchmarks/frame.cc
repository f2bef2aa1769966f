// One case of the benchmark: our frame and DataOut, by turns. Run it without arguments for help.

#include "measure.h"

#include "support/discretization.h"
#include "support/reference/mesh.h"
#include "trace/tracer.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/numerics/data_out.h>

#include <iostream>

namespace dealii_raycast::benchmark
{
namespace
{
template <int dim>
void write_vtu(const testing::Discretization<dim, dim> &data)
{
  dealii::DataOutBase::VtkFlags flags;
  flags.compression_level = decltype(flags.compression_level)::best_speed;
  dealii::DataOut<dim> data_out;
  data_out.set_flags(flags);
  data.attach_to(data_out);
  data_out.build_patches(*data.mapping, data.problem.element_degree,
                         dealii::DataOut<dim>::curved_inner_cells);
  data_out.write_vtu_in_parallel("frame.vtu", MPI_COMM_WORLD);
}

template <int dim>
Results run(const FrameCase &frame_case)
{
  const testing::Discretization<dim, dim> data(frame_case.problem, MPI_COMM_WORLD);
  const auto render = [&](RaycastOut<dim> &raycast_out)
  {
    data.attach_to(raycast_out);
    raycast_out.add_view(testing::to_view(frame_case.scene));
    raycast_out.render(*data.mapping);
  };

  Results results;
  results.frames.resize(frame_case.n_repeats);
  for (Frame &frame : results.frames)
  {
    frame.cost = measure(
        [&]
        {
          RaycastOut<dim> raycast_out;
          render(raycast_out);
          raycast_out.write_ppm("frame.ppm");
          frame.statistics = raycast_out.get_statistics();
        });
    if (frame_case.data_out)
      results.data_out.push_back(measure([&] { write_vtu(data); }));
  }

  if (frame_case.n_error_pixels > 0)
  {
    RaycastOut<dim> raycast_out;
    render(raycast_out);
    const reference::Picture picture = testing::to_picture(raycast_out.get_image());
    if (auto cells = data.gather_cells(); !cells.empty())
      results.pixels = check_pixels(picture, reference::Mesh(std::move(cells)), frame_case);
  }
  return results;
}
} // namespace
} // namespace dealii_raycast::benchmark

int main(int argc, char **argv)
{
  using namespace dealii_raycast::benchmark;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const bool is_root = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  FrameCase frame_case;
  try
  {
    frame_case = parse_case({argv + 1, argv + argc});
    dealii_raycast::detail::select_target(frame_case.target);
  }
  catch (const std::exception &error)
  {
    if (is_root)
      std::cerr << error.what() << '\n';
    return 2;
  }
  dealii::MultithreadInfo::set_thread_limit(frame_case.n_threads);

  Results results = frame_case.problem.dim == 2 ? run<2>(frame_case) : run<3>(frame_case);
  if (is_root)
    print(std::cout, frame_case, std::move(results));
}
