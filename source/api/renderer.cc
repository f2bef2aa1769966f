#include "api/renderer.h"

#include "api/access.h"
#include "api/agreement.h"
#include "api/errors.h"
#include "api/limits.h"
#include "api/scene_builder.h"
#include "api/view_file_state.h"
#include "extract/task_pool.h"
#include "output/series_folder.h"
#include "parallel/pipeline.h"

#include <unistd.h>

namespace dealii_raycast::detail
{
namespace
{
/// All that one frame is made from, but its views. It is the same on all ranks.
struct Job
{
  const Team &team;
  const RenderInput &input;
  const Catalogue &catalogue;
  const PipelineSettings &pipeline;
  const std::optional<SeriesStep> &step;
};

Digest step_digest(const std::optional<SeriesStep> &step)
{
  return step ? Digest::of(step->series.folder, step->series.format, step->series.hold_camera,
                           step->series.ranges, step->step, step->time)
              : Digest();
}

void check_same_call(const Renderer &renderer, const Job &job)
{
  const PipelineSettings &pipeline = job.pipeline;
  check_agreement(
      job.team,
      {{"the number of views", Digest::of(renderer.views.size())},
       {"the file of views", renderer.file ? Access::state(*renderer.file).digest() : Digest()},
       {"the names of their fields or cell data",
        Digest::of(job.catalogue.fields, job.catalogue.cell_data)},
       {"the pipeline settings",
        Digest::of(pipeline.repartition, pipeline.n_coarsening_cycles, pipeline.n_writers)},
       {"the time series, the step or the time", step_digest(job.step)}});

  require(renderer.views.size() <= limits::views,
          "There are " + std::to_string(renderer.views.size()) + " views. Render at most " +
              std::to_string(limits::views) + " at once.");
  if (job.team.size() == 1)
    return;
  std::vector<Shared> parts;
  for (std::size_t i = 0; i < renderer.views.size(); ++i)
    for (Shared &part : shared_parts(renderer.views[i], i))
      parts.push_back(std::move(part));
  check_agreement(job.team, parts);
}

/// The system would kill the program rather than refuse the memory for pictures that do not fit.
void check_memory(const std::vector<RenderView> &views, const Job &job)
{
  double bytes = 0;
  for (const RenderView &view : views)
    bytes += double(sizeof(Pixel)) * view.width * view.height;
  bytes /= std::min(job.team.size(), job.pipeline.n_writers.value_or(job.team.size()));
  const double memory = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  require(memory <= 0 || bytes < memory,
          "The pictures need " + number_text(std::ceil(bytes / 1e9)) +
              " GB on each writer, which is more than its machine has. Render fewer or smaller "
              "views, or use more writers.");
}

RenderView default_view(const Job &job)
{
  RenderView view;
  if (can_annotate())
  {
    view.add(ColorBar());
    view.show_frame_time = job.step.has_value();
  }
  return view;
}

/// Does not communicate.
void check_views(std::vector<RenderView> &views, const Job &job, FrameRequest &request)
{
  require(job.pipeline.n_writers != 0U,
          "PipelineSettings::n_writers is 0. Give at least 1, or leave it automatic.");
  require(views.size() <= limits::views, "With those of the file, there are more than " +
                                             std::to_string(limits::views) +
                                             " views. Render fewer at once.");
  if (views.empty())
    views.push_back(default_view(job));
  for (std::size_t i = 0; i < views.size(); ++i)
  {
    views[i] = checked_view(std::move(views[i]), i, job.catalogue, request);
    if (job.step && views[i].show_frame_time)
      views[i].time = job.step->time;
  }
  check_memory(views, job);
}

/// A frame without its team.
DrawnFrame draw(std::vector<RenderView> views, const Job &job, SeriesFolder *folder)
{
  const TaskPool tasks;
  FrameRequest request;
  job.team.together([&] { check_views(views, job, request); });
  const std::unique_ptr<FrameSource> source = job.input.make_source(request, job.team, tasks);

  DrawnFrame frame;
  Survey survey(job.team, *source, request, folder);
  const bool held_camera = job.step && job.step->series.hold_camera;
  std::vector<Scene> scenes;
  std::vector<Backdrop> backdrops;
  for (std::size_t i = 0; i < views.size(); ++i)
    with_context(
        view_label(views[i], i) + ": ",
        [&]
        {
          BuiltView built = build_view(views[i], i, held_camera, survey);
          scenes.push_back(std::move(built.scene));
          backdrops.push_back(std::move(built.backdrop));
          frame.pictures.push_back({views[i].name, {}, std::move(built.annotations), built.camera});
        });

  RenderedFrame rendered = run_pipeline(job.team, *source, scenes, backdrops, job.pipeline, tasks);
  for (std::size_t i = 0; i < views.size(); ++i)
    frame.pictures[i].image = std::move(rendered.images[i]);
  frame.statistics = std::move(rendered.statistics);

  std::uint64_t &n_non_finite = frame.statistics.n_non_finite_cells;
  job.team.together([&] { n_non_finite = source->n_non_finite_cells(); });
  job.team.sum(Span<std::uint64_t>(&n_non_finite, 1));
  return frame;
}

void store(const DrawnFrame &frame, SeriesFolder &folder)
{
  std::vector<FramePicture> pictures;
  pictures.reserve(frame.pictures.size());
  for (const Picture &picture : frame.pictures)
    pictures.push_back({picture.name, &picture.image, picture.annotations});
  folder.add_frame(pictures);
}
} // namespace

void Renderer::render(const RenderInput &input, const std::optional<SeriesStep> &step)
{
  frame.reset();
  std::unique_ptr<Team> team = input.make_team();
  Catalogue catalogue;
  team->together([&] { catalogue = input.catalogue(); });
  const Job job{*team, input, catalogue, pipeline, step};
  check_same_call(*this, job);

  DrawnFrame drawn;
  std::optional<SeriesFolder> folder;
  const auto draw_with = [&](const std::vector<RenderView> &more_views)
  {
    std::vector<RenderView> all(views.begin(), views.end());
    all.insert(all.end(), more_views.begin(), more_views.end());
    if (step)
      folder.emplace(*team, step->series, step->step, step->time);
    drawn = draw(std::move(all), job, folder ? &*folder : nullptr);
  };
  if (file)
    Access::state(*file).use_views(*team, draw_with);
  else
    draw_with({});

  if (folder)
    store(drawn, *folder);
  folder.reset();
  drawn.team = std::move(team);
  frame = std::move(drawn);
}
} // namespace dealii_raycast::detail
