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
    const Span<const Fragment *const> ray = merger.take();
    const std::size_t first = run.size();
    bool has_hit = false;
    for (const Fragment *const fragment : ray)
    {
      has_hit = has_hit || fragment->hit();
      if (run.size() > first && touch(run.back(), *fragment))
        extend(run.back(), *fragment);
      else
        run.push_back(*fragment);
    }
    if (has_hit && run.size() > first + 1)
      run.resize(first + merge_touching({&run[first], run.size() - first}));
  }
  return run;
}

RayMerger::RayMerger(const Slices &slices)
{
  for (const Span<const Fragment> &slice : slices)
    if (!slice.empty())
      waiting.push_back({slice[0].ray, slice.begin(), slice.end()});
  std::sort(waiting.begin(), waiting.end(),
            [](const Cursor &a, const Cursor &b) { return a.key > b.key; });
  if (!waiting.empty())
    next = first_waiting = waiting.back().key;
}

void RayMerger::activate()
{
  active.erase(std::remove_if(active.begin(), active.end(),
                              [](const Cursor &cursor) { return cursor.key == no_ray; }),
               active.end());
  for (; !waiting.empty() && waiting.back().key == next; waiting.pop_back())
    active.push_back(waiting.back());
  first_waiting = waiting.empty() ? no_ray : waiting.back().key;
}
} // namespace dealii_raycast::detail
