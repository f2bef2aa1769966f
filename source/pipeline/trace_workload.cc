#include "pipeline/trace_workload.h"

#include "composite/ray_merger.h"

#include <iterator>
#include <numeric>

namespace dealii_raycast::detail
{
namespace
{
/// One call for the elements that this rank extracted and one for those that it received, since the
/// tracer merges the segments of a call as it goes. Returns the number of intersections.
std::uint64_t trace_at_once(const PhaseContext &context, Workload &work, std::size_t view)
{
  const Tracer tracer(context.scenes[view]);
  std::uint64_t n_segments = 0;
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
    n_segments += result.n_segments;
    std::move(result.runs.begin(), result.runs.end(), std::back_inserter(work.fragments[view]));
  }
  return n_segments;
}

std::uint64_t trace_by_cluster(const PhaseContext &context, Workload &work, std::size_t view)
{
  const Tracer tracer(context.scenes[view]);
  std::vector<std::uint64_t> n_segments(work.clusters.size());
  context.tasks.for_each(work.clusters.size(),
                         [&](std::size_t i)
                         {
                           Cluster &cluster = work.clusters[i];
                           cluster.fragments.resize(context.n_views());
                           if (cluster.rays[view].empty())
                             return;
                           const TraceResult result = tracer.trace(
                               work.elements_of(cluster), cluster.begin, cluster.end, Tasks());
                           n_segments[i] = result.n_segments;
                           cluster.fragments[view] = merge(slices_of(result.runs));
                         });
  return std::accumulate(n_segments.begin(), n_segments.end(), std::uint64_t(0));
}
} // namespace

void trace(PhaseContext &context, Workload &work)
{
  const auto trace_view = work.n_cycles > 0 ? trace_by_cluster : trace_at_once;
  context.log.run_local(context.team, "trace",
                        [&](PhaseCounts &counts)
                        {
                          counts.cells = work.n_elements();
                          work.fragments.resize(context.n_views());
                          for (std::size_t view = 0; view < context.n_views(); ++view)
                            counts.segments += trace_view(context, work, view);
                          work.extracted = {};
                          work.received = {};
                        });
  context.statistics.segments_per_cycle.push_back(context.total(work.n_fragments()));
}
} // namespace dealii_raycast::detail
