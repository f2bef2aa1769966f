#include "pipeline/pipeline.h"

#include "composite/composite.h"
#include "forest/coarsen.h"
#include "forest/cull.h"
#include "forest/extract.h"
#include "forest/find_footprints.h"
#include "forest/repartition.h"
#include "pipeline/draw_glyphs.h"
#include "pipeline/trace_workload.h"

namespace dealii_raycast::detail
{
PipelineResult run_pipeline(const Team &team, CellSource &source, const std::vector<Scene> &scenes,
                            const std::vector<Backdrop> &backdrops,
                            const PipelineSettings &settings, const Tasks &tasks,
                            const PipelineLimits &limits, std::vector<Glyphs> glyphs)
{
  PhaseContext context{team, scenes, settings, limits, tasks, {}, {}};

  Workload work = extract(context, source, cull(context, source));
  repartition(context, work);
  auto glyphs_met = draw_glyphs(context, std::move(glyphs), work);
  std::vector<LayerMarks> marks = trace(context, work);
  coarsen(context, work);
  work.pool_glyphs();

  Compositor compositor(context);
  const Footprints footprints = find_footprints(context, work);
  auto images = compositor.run(std::move(work.fragments), footprints, backdrops);

  context.statistics.n_ranks = team.size();
  context.statistics.phases = context.log.summarize(team);
  return {std::move(images), std::move(context.statistics), std::move(marks),
          std::move(glyphs_met)};
}
} // namespace dealii_raycast::detail
