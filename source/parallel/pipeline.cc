#include "parallel/pipeline.h"

#include "composite/composite.h"
#include "forest/coarsen.h"
#include "forest/cull.h"
#include "forest/extract.h"
#include "forest/find_footprints.h"
#include "forest/repartition.h"
#include "parallel/trace_workload.h"

namespace dealii_raycast::detail
{
RenderedFrame run_pipeline(const Team &team, CellSource &source, const std::vector<Scene> &scenes,
                           const std::vector<Backdrop> &backdrops, const PipelineSettings &settings,
                           const Tasks &tasks, const PipelineLimits &limits)
{
  Frame frame{team, scenes, settings, limits, tasks, {}, {}};

  Workload work = extract(frame, source, cull(frame, source));
  repartition(frame, work);
  trace(frame, work);
  coarsen(frame, work);

  Compositor compositor(frame);
  const Footprints footprints = find_footprints(frame, work);
  auto images = compositor.run(std::move(work.fragments), footprints, backdrops);

  frame.statistics.n_ranks = team.size();
  frame.statistics.phases = frame.log.summarize(team);
  return {std::move(images), std::move(frame.statistics)};
}
} // namespace dealii_raycast::detail
