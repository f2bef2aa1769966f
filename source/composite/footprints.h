#pragma once

#include "base/projection.h"
#include "base/span.h"

#include <vector>

namespace dealii_raycast::detail
{
/// Where on each image the fragments of each block of the mesh can lie. It is the same on all ranks
/// and has only integers, so that no rounding can make a sender and a receiver disagree.
struct Footprints
{
  /// The ranks from `first` to `last`, but for those that do not take part.
  struct Owners
  {
    unsigned int first = 0, last = 0;
  };

  std::vector<Owners> owners;    ///< For each block.
  std::vector<bool> takes_part;  ///< For each rank.
  std::vector<Rect> all_rays;    ///< For each view and block.
  std::uint64_t n_fragments = 0; ///< On all ranks, in all views.

  Span<const Rect> rays(std::size_t view) const
  {
    return {all_rays.data() + view * owners.size(), owners.size()};
  }
};
} // namespace dealii_raycast::detail
