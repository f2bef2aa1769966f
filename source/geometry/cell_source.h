#pragma once

#include "geometry/element.h"

#include <variant>

struct p4est;
struct p8est;

namespace dealii_raycast::detail
{
/// The host's forest, which is read-only, if the mesh has one.
using HostForest = std::variant<std::monostate, const p4est *, const p8est *>;

/// The cells that this rank owns, for one frame, with no trace of deal.II. With a forest, cell i is
/// its i-th local quadrant. No function communicates, and each may throw on one rank alone.
class CellSource
{
public:
  virtual ~CellSource() = default;

  virtual ElementLayout layout() const = 0;
  virtual std::size_t n_cells() const = 0;
  virtual HostForest forest() const = 0;

  /// For each cell, a box that holds its warped element, or an empty one if the cell is not drawn.
  /// They are kept for the next call with the same warp, until release_boxes().
  virtual const LargeVector<Box> &boxes(const Warp &warp) = 0;
  virtual void release_boxes() = 0;

  /// The elements of the given cells, whose indices increase. Fields are read for these alone.
  virtual ElementSet extract(Span<const std::uint32_t> cells) = 0;
};
} // namespace dealii_raycast::detail
