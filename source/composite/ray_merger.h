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

  /// The fragments of next_ray(), sorted. The list lasts until the next call.
  Span<const Fragment *const> take()
  {
    const std::uint64_t key = next;
    if (key == first_waiting)
      activate();

    std::uint64_t lowest = first_waiting;
    std::size_t n = 0;
    for (Cursor &cursor : active)
    {
      for (; cursor.key == key; cursor.advance())
        insert(cursor.at, n++);
      lowest = std::min(lowest, cursor.key);
    }
    next = lowest;
    return {ray.data(), n};
  }

private:
  struct Cursor
  {
    std::uint64_t key;
    const Fragment *at, *end;

    void advance() { key = ++at == end ? no_ray : at->ray; }
  };

  /// Add the cursors that start at next_ray(), and drop those that have ended.
  void activate();

  /// Put a fragment among the first @p n of the ray.
  void insert(const Fragment *fragment, std::size_t n)
  {
    if (n == ray.size())
      ray.resize(2 * n);
    for (; n > 0 && *fragment < *ray[n - 1]; --n)
      ray[n] = ray[n - 1];
    ray[n] = fragment;
  }

  /// Only the cursors that the rays have reached are looked at for each ray.
  std::vector<Cursor> waiting, active;
  std::uint64_t next = no_ray, first_waiting = no_ray;
  std::vector<const Fragment *> ray = std::vector<const Fragment *>(16);
};
} // namespace dealii_raycast::detail
