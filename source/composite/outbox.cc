#include "composite/outbox.h"

#include <algorithm>

namespace dealii_raycast::detail
{
namespace
{
/// From this many fragments on, a copy costs more than a message.
constexpr std::size_t long_slice = 4096;

void sort_by_first_key(Slices &slices)
{
  std::sort(slices.begin(), slices.end(),
            [](const auto &a, const auto &b) { return a[0].ray < b[0].ray; });
}
} // namespace

Outbox::Outbox(const Slices &slices, std::size_t fragments_per_message)
{
  Slices to_send, to_merge;
  for (const Span<const Fragment> &slice : slices)
    if (!slice.empty())
      (slice.size() < long_slice ? to_merge : to_send).push_back(slice);
  if (!to_merge.empty())
  {
    sort_by_first_key(to_merge);
    merged = merge(to_merge);
    to_send.emplace_back(merged);
  }

  for (const Span<const Fragment> &slice : to_send)
    for (std::size_t at = 0; at < slice.size(); at += fragments_per_message)
      pieces.push_back(slice.subspan(at, std::min(fragments_per_message, slice.size() - at)));
  sort_by_first_key(pieces);
}
} // namespace dealii_raycast::detail
