#include "forest/workload.h"

#include <utility>

namespace dealii_raycast::detail
{
void Workload::pool_glyphs()
{
  for (std::size_t view = 0; view < glyphs.size(); ++view)
  {
    glyphs[view].depths.reset();
    for (FragmentRun &run : std::exchange(glyphs[view].image.runs, {}))
      fragments[view].push_back(std::move(run));
  }
}

std::uint64_t Workload::n_elements() const
{
  std::uint64_t n = 0;
  for (const Cluster &cluster : clusters)
    n += cluster.end - cluster.begin;
  return n;
}

std::uint64_t Workload::n_fragments() const
{
  std::uint64_t n = 0;
  for (const std::vector<FragmentRun> &runs : fragments)
    for (const FragmentRun &run : runs)
      n += run.size();
  for (const Cluster &cluster : clusters)
    for (const FragmentRun &run : cluster.fragments)
      n += run.size();
  return n;
}
} // namespace dealii_raycast::detail
