// One case of the benchmark: our frame and DataOut, by turns. Run it without arguments for help.

#include "frame_case.h"
#include "measure.h"

#include "base/overloaded.h"
#include "input/input.h"
#include "input/task_pool.h"
#include "support/discretization.h"
#include "support/reference/mesh.h"
#include "trace/tracer.h"
#include "view/complete/complete_view.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/numerics/data_out.h>

#include <filesystem>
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
  data.build_patches(data_out);
  data_out.write_vtu_in_parallel("frame.vtu", MPI_COMM_WORLD);
}

/// Takes a view through the library's first two stages, to learn what it makes of all that is
/// automatic.
template <int dim>
struct ViewCompleter : RaycastOut<dim>
{
  detail::CompletedView complete(const std::optional<RenderView> &view,
                                 const dealii::Mapping<dim> &mapping) const
  {
    const detail::Input<dim, dim> &input = this->input();
    detail::FieldRequest request;
    const detail::CheckedView checked =
        view ? detail::check_view(*view, 0, input.catalogue(), request)
             : detail::check_default_view(input.catalogue(), request);
    const detail::Team team = input.make_team();
    const detail::TaskPool tasks;
    const auto cells = input.make_source(&mapping, request, team, tasks);
    detail::Survey survey(team, *cells, request);
    detail::SteadyValues steady;
    return detail::complete_view(checked, survey, steady);
  }
};

template <int dim>
Frame time_frame(const testing::Discretization<dim, dim> &data, const Shot &shot)
{
  // The patches are not part of the frame, since the program has them already.
  std::optional<dealii::DataOut<dim>> data_out;
  if (data.problem.through_data_out)
    data.build_patches(data_out.emplace());

  Frame frame;
  frame.cost = measure(
      [&]
      {
        RaycastOut<dim> raycast_out;
        if (data_out)
          raycast_out.attach_data_out(*data_out);
        else
          data.attach_to(raycast_out);
        if (shot.view)
          raycast_out.add_view(*shot.view);
        raycast_out.render(*data.mapping);
        const double start = MPI_Wtime();
        if (std::filesystem::path(shot.file).extension() == ".png")
          raycast_out.write_png(shot.file);
        else
          raycast_out.write_ppm(shot.file);
        frame.writing_seconds = MPI_Wtime() - start;
        frame.statistics = raycast_out.get_statistics();
      });
  return frame;
}

/// The float picture on rank 0. It has no lines and no axes, which the reference renderer does not
/// draw.
template <int dim>
reference::Picture picture_to_check(const testing::Discretization<dim, dim> &data,
                                    const detail::CompletedView &completed)
{
  RenderView view = completed.view;
  view.show_axes = false;

  // A view that is added gets other opacities than the default one has.
  if (auto *volume = std::get_if<Volume>(&view.layers[0]);
      volume != nullptr && completed.is_default)
    for (const auto &[value, color, extinction] : completed.colorings[0].value().table.knots)
      volume->transfer_function.knots.push_back(
          {value, {color[0], color[1], color[2]}, extinction});
  for (RenderView::Layer &layer : view.layers)
    std::visit(detail::Overloaded{[](Volume &) {},
                                  [](SurfaceStyle &style)
                                  {
                                    style.mesh_lines.reset();
                                    style.contour_lines.reset();
                                  }},
               layer);
  RaycastOut<dim> raycast_out;
  data.attach_to(raycast_out);
  raycast_out.add_view(view);
  raycast_out.render(*data.mapping);
  return testing::to_picture(raycast_out.get_image());
}

template <int dim>
std::vector<Results> run(const FrameCase &frame_case)
{
  const testing::Discretization<dim, dim> data(frame_case.problem, MPI_COMM_WORLD);
  std::vector<Results> all(frame_case.shots.size());
  for (unsigned int repeat = 0; repeat < frame_case.n_repeats; ++repeat)
  {
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i].frames.push_back(time_frame(data, frame_case.shots[i]));
    if (!frame_case.data_out)
      continue;
    const Cost cost = measure([&] { write_vtu(data); });
    for (Results &results : all)
      results.data_out.push_back(cost);
  }

  ViewCompleter<dim> completer;
  data.attach_to(completer);
  std::vector<reference::Picture> pictures;
  for (std::size_t i = 0; i < all.size(); ++i)
  {
    const detail::CompletedView view = completer.complete(frame_case.shots[i].view, *data.mapping);
    all[i].file = frame_case.shots[i].file;
    all[i].exact = exact_view(view);
    if (frame_case.n_error_pixels > 0)
      pictures.push_back(picture_to_check(data, view));
  }

  if (pictures.empty())
    return all;
  if (auto cells = data.gather_cells(); !cells.empty())
  {
    const reference::Mesh mesh(std::move(cells));
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i].pixels = check_pixels(pictures[i], mesh, all[i].exact, frame_case.n_error_pixels);
  }
  return all;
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

  for (Results &results : frame_case.problem.dim == 2 ? run<2>(frame_case) : run<3>(frame_case))
    if (is_root)
      print(std::cout, std::move(results), frame_case.json);
}
