#include "composite/ray_merger.h"

#include <algorithm>

namespace dealii_raycast::detail
{
namespace
{
const Fragment *first_from(const Fragment *begin, const Fragment *end, std::uint64_t key)
{
  return std::partition_point(begin, end, [key](const Fragment &f) { return f.ray < key; });
}

/// Whether no slice has a ray that is not past those of all slices before it.
bool follow_each_other(const Slices &slices)
{
  std::uint64_t free_from = 0;
  for (const Span<const Fragment> &slice : slices)
  {
    if (slice.empty())
      continue;
    if (slice[0].ray < free_from)
      return false;
    free_from = std::uint64_t(slice[slice.size() - 1].ray) + 1;
  }
  return true;
}
} // namespace

Slices slices_of(const std::vector<FragmentRun> &runs)
{
  return {runs.begin(), runs.end()};
}

std::size_t n_fragments(const Slices &slices)
{
  std::size_t n = 0;
  for (const Span<const Fragment> &slice : slices)
    n += slice.size();
  return n;
}

Span<const Fragment> within(Span<const Fragment> slice, const KeyRange &keys)
{
  const Fragment *const begin = first_from(slice.begin(), slice.end(), keys.begin);
  return {begin, std::size_t(first_from(begin, slice.end(), keys.end) - begin)};
}

std::vector<Slices> split(const Slices &slices, const std::vector<KeyRange> &ranges)
{
  std::vector<Slices> parts(ranges.size());
  for (const Span<const Fragment> &slice : slices)
    for (const Fragment *at = slice.begin(); at != slice.end();)
    {
      const auto range = std::partition_point(ranges.begin(), ranges.end(),
                                              [at](const KeyRange &r) { return r.end <= at->ray; });
      if (range == ranges.end())
        break;
      const Span<const Fragment> part = within({at, std::size_t(slice.end() - at)}, *range);
      if (!part.empty())
        parts[range - ranges.begin()].push_back(part);
      at = part.end();
    }
  return parts;
}

FragmentRun merge(const Slices &slices)
{
  FragmentRun run;
  run.reserve(n_fragments(slices));
  if (follow_each_other(slices))
  {
    for (const Span<const Fragment> &slice : slices)
      run.insert(run.end(), slice.begin(), slice.end());
    return run;
  }
  for (RayMerger merger(slices); merger.next_ray() != RayMerger::no_ray;)
  {
    const Span<Fragment> ray = merger.take();
    const std::size_t n_left = ray.size() > 1 ? merge_touching(ray) : 1;
    for (const Fragment &fragment : ray.subspan(0, n_left))
      run.push_back(fragment);
  }
  return run;
}

RayMerger::RayMerger(const Slices &slices)
{
  for (const Span<const Fragment> &slice : slices)
    if (!slice.empty())
      waiting.push_back({slice.begin(), slice.end()});
  std::sort(waiting.begin(), waiting.end(),
            [](const Cursor &a, const Cursor &b) { return a.at->ray > b.at->ray; });
  if (!waiting.empty())
    next = waiting.back().at->ray;
}

Span<Fragment> RayMerger::take()
{
  const std::uint64_t key = next;
  for (; !waiting.empty() && waiting.back().at->ray == key; waiting.pop_back())
    active.push_back(waiting.back());
  std::uint64_t lowest = waiting.empty() ? no_ray : waiting.back().at->ray;

  ray.clear();
  for (std::size_t i = 0; i < active.size();)
  {
    Cursor &cursor = active[i];
    while (cursor.at != cursor.end && cursor.at->ray == key)
      ray.push_back(*cursor.at++);
    if (cursor.at == cursor.end)
    {
      cursor = active.back();
      active.pop_back();
      continue;
    }
    lowest = std::min<std::uint64_t>(lowest, cursor.at->ray);
    ++i;
  }
  next = lowest;

  if (ray.size() > 2)
    std::sort(ray.begin(), ray.end());
  else if (ray.size() == 2 && ray[1] < ray[0])
    std::swap(ray[0], ray[1]);
  return ray;
}
} // namespace dealii_raycast::detail
