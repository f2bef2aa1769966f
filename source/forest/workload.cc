#include "forest/workload.h"

namespace dealii_raycast::detail
{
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

ViewFragments take_fragments(Workload work)
{
  for (Cluster &cluster : work.clusters)
    for (std::size_t view = 0; view < cluster.fragments.size(); ++view)
      work.fragments[view].push_back(std::move(cluster.fragments[view]));
  return std::move(work.fragments);
}
} // namespace dealii_raycast::detail
