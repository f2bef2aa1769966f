#include "composite/inbox.h"

namespace dealii_raycast::detail
{
void Inbox::add(FragmentRun run)
{
  const Span<const Fragment> all = run;
  if (!all.empty())
    entries.emplace(all[0].ray, Entry{all, std::move(run)});
}

void Inbox::lend(Span<const Fragment> slice)
{
  if (!slice.empty())
    entries.emplace(slice[0].ray, Entry{slice, {}});
}

Slices Inbox::take_before(std::uint64_t end)
{
  Slices slices;
  while (!entries.empty() && entries.begin()->first < end)
  {
    auto node = entries.extract(entries.begin());
    Span<const Fragment> &rest = node.mapped().rest;
    slices.push_back(within(rest, {0, end}));
    rest = rest.subspan(slices.back().size(), rest.size() - slices.back().size());
    if (rest.empty())
      taken.push_back(std::move(node.mapped().storage));
    else
    {
      node.key() = rest[0].ray;
      entries.insert(std::move(node));
    }
  }
  return slices;
}
} // namespace dealii_raycast::detail
