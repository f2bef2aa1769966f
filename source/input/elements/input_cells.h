#pragma once

#include "geometry/cell_source.h"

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

/// A CellSource that also answers what automatic views ask. No function communicates.
class InputCells : public CellSource
{
public:
  /// This rank's share of the range over all selected cells. The result is kept.
  virtual FieldRange range(unsigned int slot) = 0;

  /// This rank's selected cells on which the field of some slot is not finite. What a postprocessor
  /// makes of finite input counts only where it was evaluated, so ask after the frame.
  virtual std::uint64_t n_non_finite_cells() = 0;
};
} // namespace dealii_raycast::detail
