#pragma once

#include "input/glyphs/open_cell.h"

#include <optional>

namespace dealii_raycast::detail
{
/// One step along a streamline in a cell's reference coordinates, by the method of Dormand and
/// Prince, with its continuous extension of order four. The step's length is an arc length.
class FlowStep
{
public:
  /// @p rate is the one at @p start, and @p sign is -1 to go against the flow. There is no step if
  /// the flow has no direction at one of its stages.
  static std::optional<FlowStep> take(const OpenCell &cell, const Vec3 &start, const Vec3 &rate,
                                      double sign, double length);

  /// For a share of the step from 0 to 1.
  Vec3 at(double share) const;
  Vec3 direction_at(double share) const;

  /// The share at which the step first gets @p beyond outside the walls of a cell, or a little
  /// more.
  std::optional<double> exit(CellKind kind, unsigned int dim, double beyond) const;

  Vec3 error, last_rate;

private:
  std::array<Vec3, 5> terms;
};
} // namespace dealii_raycast::detail
