#include "api/renderer.h"

#include "api/memory_check.h"
#include "base/error.h"
#include "input/task_pool.h"
#include "parameters/view_file_state.h"
#include "pipeline/pipeline.h"
#include "series/series_folder.h"
#include "view/check/view_digest.h"
#include "view/complete/complete_view.h"
#include "view/empty_layers.h"
#include "view/make_scene.h"
#include "view/parts/access.h"
#include "view/parts/limits.h"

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
       {"the names of their points", Digest::of(job.catalogue.point_names())},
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

/// Does not communicate.
std::vector<CheckedView> check_views(std::vector<RenderView> views, const Job &job,
                                     FieldRequest &request)
{
  require(job.pipeline.n_writers != 0U,
          "PipelineSettings::n_writers is 0. Give at least 1, or leave it automatic.");
  require(views.size() <= limits::views, "With those of the file, there are more than " +
                                             std::to_string(limits::views) +
                                             " views. Render fewer at once.");
  std::vector<CheckedView> checked;
  if (views.empty())
    checked.push_back(check_default_view(job.catalogue, request));
  for (RenderView &view : views)
    checked.push_back(check_view(std::move(view), checked.size(), job.catalogue, request));
  for (CheckedView &one : checked)
    if (job.step && one.view.show_frame_time)
      one.view.time = job.step->time;
  return checked;
}

/// Takes the views through their three steps, and the scenes through the pipeline. The result has
/// no team yet.
RenderResult draw(std::vector<RenderView> views, const Job &job, SteadyValues &steady)
{
  const TaskPool tasks;
  FieldRequest request;
  std::vector<CheckedView> checked;
  job.team.together([&] { checked = check_views(std::move(views), job, request); });
  check_memory(checked, job.pipeline.n_writers, job.team);

  const std::unique_ptr<InputCells> cells = job.input.make_source(request, job.team, tasks);
  Survey survey(job.team, *cells, request);
  std::vector<CompletedView> completed;
  completed.reserve(checked.size());
  for (CheckedView &view : checked)
    completed.push_back(complete_view(std::move(view), survey, steady));

  std::vector<Scene> scenes;
  std::vector<Backdrop> backdrops;
  std::vector<Glyphs> glyphs;
  job.team.together(
      [&]
      {
        for (CompletedView &view : completed)
        {
          scenes.push_back(make_scene(view, request));
          backdrops.push_back(view.backdrop);
          glyphs.push_back(std::move(view.glyphs));
        }
      });

  cells->keep_to(scenes);
  cells->find_jumps(jumps_wanted(scenes), job.team);
  PipelineResult traced =
      run_pipeline(job.team, *cells, scenes, backdrops, job.pipeline, tasks, {}, std::move(glyphs));

  RenderResult result;
  result.statistics = std::move(traced.statistics);

  // The pipeline has released the boxes that the first survey knew.
  Survey afterwards(job.team, *cells, request);
  for (std::size_t i = 0; i < completed.size(); ++i)
    for (auto &empty : find_empty_layers(completed[i], scenes[i], traced.marks[i],
                                         traced.glyphs_met[i], afterwards))
      result.statistics.empty_layers.push_back(std::move(empty));

  std::uint64_t &n_non_finite = result.statistics.n_non_finite_cells;
  job.team.together(
      [&]
      {
        for (std::size_t i = 0; i < completed.size(); ++i)
          result.pictures.push_back({completed[i].view.name, std::move(traced.images[i]),
                                     std::move(completed[i].annotations),
                                     completed[i].view.camera.value()});
        n_non_finite = cells->n_non_finite_cells();
      });
  job.team.sum(Span<std::uint64_t>(&n_non_finite, 1));
  return result;
}

void store(const RenderResult &result, SeriesFolder &folder)
{
  std::vector<SeriesPicture> pictures;
  pictures.reserve(result.pictures.size());
  for (const Picture &picture : result.pictures)
    pictures.push_back({picture.name, &picture.image, picture.annotations});
  folder.add_frame(pictures);
}
} // namespace

void Renderer::render(const RenderInput &input, const std::optional<SeriesStep> &step)
{
  result.reset();
  Team team = input.make_team();
  RenderResult drawn;
  team.collectively([&] { drawn = render(team, input, step); });
  drawn.team = std::move(team);
  result = std::move(drawn);
}

RenderResult Renderer::render(const Team &team, const RenderInput &input,
                              const std::optional<SeriesStep> &step)
{
  Catalogue catalogue;
  team.together([&] { catalogue = input.catalogue(); });
  const Job job{team, input, catalogue, pipeline, step};
  check_same_call(*this, job);

  std::optional<SeriesFolder> folder;
  if (step)
    folder.emplace(team, step->series, step->step, step->time);

  // The views of a file may fail and be replaced, so each attempt has its own steady values.
  RenderResult drawn;
  SteadyValues steady;
  const auto draw_with = [&](const std::vector<RenderView> &more_views)
  {
    std::vector<RenderView> all(views.begin(), views.end());
    all.insert(all.end(), more_views.begin(), more_views.end());
    steady = folder ? folder->steady : SteadyValues();
    drawn = draw(std::move(all), job, steady);
  };
  if (file)
    Access::state(*file).use_views(team, draw_with);
  else
    draw_with({});

  if (folder)
  {
    folder->steady = std::move(steady);
    store(drawn, *folder);
  }
  return drawn;
}
} // namespace dealii_raycast::detail
