#pragma once

#include "comm/team.h"
#include "geometry/cell_source.h"
#include "input/elements/ordered_append.h"
#include "scene/scene.h"

namespace dealii_raycast::detail
{
/// The finite values of a field at the nodes of its cells. Combined over the ranks, it does not
/// depend on the partition.
struct FieldRange
{
  Interval values;
  double least_positive = infinity;

  void include(double value)
  {
    if (!std::isfinite(value))
      return;
    values.include(value);
    if (value > 0)
      least_positive = std::min(least_positive, value);
  }

  void include(const FieldRange &other)
  {
    values = {std::min(values.lower, other.values.lower),
              std::max(values.upper, other.values.upper)};
    least_positive = std::min(least_positive, other.least_positive);
  }
};

/// A CellSource that also answers what automatic views ask. Only find_jumps() communicates.
class InputCells : public CellSource
{
public:
  /// This rank's share of the range over all selected cells. The result is kept.
  virtual FieldRange range(unsigned int slot) = 0;

  /// The finite values that a field has at the nodes of this rank's selected cells, sorted. The
  /// search ends when there are more than @p most.
  virtual std::vector<double> distinct_values(unsigned int slot, std::size_t most) = 0;

  /// As extract(), but with no cell data, and with holes for all fields that the warp does not
  /// need.
  virtual ElementSet extract_shapes(Span<const std::uint32_t> cells, const Warp &warp) = 0;

  /// The same for one cell and the fields of some slots. The element lies in @p buffer.
  virtual Element read(std::uint32_t cell, const std::vector<unsigned int> &slots,
                       RunBuffer &buffer) = 0;

  /// Lets extract() give holes for the fields that none of these scenes reads, as those of glyphs.
  virtual void keep_to(const std::vector<Scene> &scenes) = 0;

  /// Lets extract() give the elements their jumps. Collective, but it does nothing at all for
  /// fields that cannot have those that are wanted.
  virtual void find_jumps(const std::map<unsigned int, JumpsWanted> &wanted, const Team &team) = 0;

  /// This rank's selected cells on which the field of some slot is not finite. What a postprocessor
  /// makes of finite input counts only where it was evaluated, so ask after the frame.
  virtual std::uint64_t n_non_finite_cells() = 0;
};
} // namespace dealii_raycast::detail
