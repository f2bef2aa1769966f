#pragma once

#include "base/vector.h"
#include "series/held_values.h"

#include <dealii_raycast/time_series.h>

namespace dealii_raycast::detail
{
/// Keeps automatic cameras and colour ranges from jumping between the frames of a series. It is a
/// plain value: no function communicates or touches a file, and all ranks make the same calls.
/// Keys are stored in series.json, so they never change.
class SteadyValues
{
public:
  /// For a frame that is in no series. Every value passes through unchanged.
  SteadyValues() = default;

  /// @p held is what the earlier frames have left.
  SteadyValues(const TimeSeries &series, HeldValues held)
      : hold_camera(series.hold_camera), ranges(series.ranges), held(std::move(held))
  {
  }

  bool holds_camera() const { return hold_camera; }

  /// The numbers that a fitted camera should be made from, such as the box around the mesh, given
  /// this frame's. @p key is, for example, "view 0/mesh". Numbers that are not all finite are not
  /// held.
  std::vector<double> camera(const std::string &key, const std::vector<double> &current);

  /// The range to use for a field, given that of this frame's data, which may be empty or a single
  /// value. @p key is, for example, "range/u".
  Interval range(const std::string &key, const Interval &current);

  /// The sorted values that get colours of their own, given this frame's.
  std::vector<double> categories(const std::string &key, const std::vector<double> &current);

  /// What this frame leaves to the later ones.
  const HeldValues &values() const { return held; }

private:
  bool hold_camera = false;
  TimeSeries::Ranges ranges = TimeSeries::Ranges::follow;
  HeldValues held;
};
} // namespace dealii_raycast::detail
