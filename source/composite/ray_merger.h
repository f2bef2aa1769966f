#pragma once

#include "optics/fragment.h"

namespace dealii_raycast::detail
{
/// Pieces of runs. They may share rays.
using Slices = std::vector<Span<const Fragment>>;

/// The ray keys [begin, end).
struct KeyRange
{
  std::uint64_t begin = 0, end = 0;
};

Slices slices_of(const std::vector<FragmentRun> &runs);
std::size_t n_fragments(const Slices &slices);

/// The part of a slice with these keys.
Span<const Fragment> within(Span<const Fragment> slice, const KeyRange &keys);

/// For each of the sorted, disjoint @p ranges, the parts of @p slices in it. Nothing is copied.
std::vector<Slices> split(const Slices &slices, const std::vector<KeyRange> &ranges);

/// The union of the slices as one run, with segments that touch merged.
FragmentRun merge(const Slices &slices);

/// Goes through the union of slices ray by ray.
class RayMerger
{
public:
  /// Greater than every key.
  static constexpr std::uint64_t no_ray = std::uint64_t(1) << 32;

  explicit RayMerger(const Slices &slices);

  /// The lowest ray that has fragments left.
  std::uint64_t next_ray() const { return next; }

  /// The sorted fragments of next_ray(), as a copy that lasts until the next call.
  Span<Fragment> take();

private:
  struct Cursor
  {
    const Fragment *at, *end;
  };

  /// Only the cursors that the rays have reached are looked at for each ray.
  std::vector<Cursor> waiting, active;
  std::uint64_t next = no_ray;
  std::vector<Fragment> ray;
};
} // namespace dealii_raycast::detail
