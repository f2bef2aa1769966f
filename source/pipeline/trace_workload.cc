#include "pipeline/trace_workload.h"

#include "composite/ray_merger.h"

#include <iterator>
#include <numeric>

namespace dealii_raycast::detail
{
namespace
{
/// One call for the elements that this rank extracted and one for those that it received, since the
/// tracer merges the segments of a call as it goes.
TraceCounts trace_at_once(const PhaseContext &context, Workload &work, std::size_t view)
{
  const Tracer tracer(context.scenes[view], work.glyph_depths(view));
  TraceCounts counts;
  for (const bool received : {false, true})
  {
    std::size_t begin = SIZE_MAX, end = 0;
    for (const Cluster &cluster : work.clusters)
      if (cluster.received == received && !cluster.rays[view].empty())
      {
        begin = std::min(begin, cluster.begin);
        end = std::max(end, cluster.end);
      }
    if (begin >= end)
      continue;
    TraceResult result =
        tracer.trace(received ? work.received : work.extracted, begin, end, context.tasks);
    counts = counts + result.counts;
    std::move(result.runs.begin(), result.runs.end(), std::back_inserter(work.fragments[view]));
  }
  return counts;
}

TraceCounts trace_by_cluster(const PhaseContext &context, Workload &work, std::size_t view)
{
  const Tracer tracer(context.scenes[view], work.glyph_depths(view));
  std::vector<TraceCounts> counts(work.clusters.size());
  context.tasks.for_each(work.clusters.size(),
                         [&](std::size_t i)
                         {
                           Cluster &cluster = work.clusters[i];
                           cluster.fragments.resize(context.n_views());
                           if (cluster.rays[view].empty())
                             return;
                           const TraceResult result = tracer.trace(
                               work.elements_of(cluster), cluster.begin, cluster.end, Tasks());
                           counts[i] = result.counts;
                           cluster.fragments[view] = merge(slices_of(result.runs));
                         });
  return std::accumulate(counts.begin(), counts.end(), TraceCounts());
}
} // namespace

std::vector<LayerMarks> trace(PhaseContext &context, Workload &work)
{
  const auto trace_view = work.n_cycles > 0 ? trace_by_cluster : trace_at_once;
  TraceCounts traced;
  std::vector<std::uint64_t> masks;
  context.log.run_local(context.team, "trace",
                        [&](PhaseCounts &counts)
                        {
                          counts.cells = work.n_elements();
                          work.fragments.resize(context.n_views());
                          for (std::size_t view = 0; view < context.n_views(); ++view)
                          {
                            const TraceCounts of_view = trace_view(context, work, view);
                            const auto &[has_values, may_show, was_hit] = of_view.layers;
                            masks.insert(masks.end(), {has_values, may_show, was_hit});
                            traced = traced + of_view;
                          }
                          counts.segments = traced.n_segments;
                          work.extracted = {};
                          work.received = {};
                        });
  context.statistics.segments_per_cycle.push_back(context.total(work.n_fragments()));
  context.statistics.n_inexact_chords = context.total(traced.n_inexact_chords);

  context.team.unite(masks);
  std::vector<LayerMarks> marks;
  for (std::size_t i = 0; i < masks.size(); i += 3)
    marks.push_back({masks[i], masks[i + 1], masks[i + 2]});
  return marks;
}
} // namespace dealii_raycast::detail
