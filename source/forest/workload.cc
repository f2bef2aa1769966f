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
} // namespace dealii_raycast::detail
