#pragma once

#include "base/image.h"
#include "output/annotations.h"
#include "output/frame_table.h"
#include "output/held_values.h"
#include "parallel/team.h"

#include <dealii_raycast/time_series.h>

#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// The picture of one view at one step.
struct FramePicture
{
  std::string view_name; ///< Any text. Empty for "view 0" and so on.
  const DistributedImage *image = nullptr;
  Annotations annotations;
};

/// A time series' folder, for the length of one frame: open it, pass automatic cameras and ranges
/// through it, render, and add the frame.
///
/// A frame sees only what was held at earlier steps. So a restarted run continues as the first one
/// would have, and a run that starts over holds nothing from the last.
class SeriesFolder
{
public:
  /// Collective. Makes the folder if need be, and reads what it holds. Throws the same Error on all
  /// ranks if no frame could be stored there.
  SeriesFolder(const Team &team, const TimeSeries &settings, unsigned int step, double time);

  /// The numbers that a fitted camera should be made from, such as the box around the mesh, given
  /// this frame's. @p key names them for good, as in "view 0/bounds". Does not communicate: all
  /// ranks make the same calls. Numbers that are not all finite are not held.
  std::vector<double> steady_camera(const std::string &key, const std::vector<double> &current);

  /// Likewise the range to use for a field, given that of this frame's data, which may be empty or
  /// a single value. @p key is, for example, "view 0/range/u".
  Interval steady_range(const std::string &key, const Interval &current);

  /// Collective. Stores the pictures, in the order of their views, and what was newly held.
  void add_frame(const std::vector<FramePicture> &pictures);

private:
  std::string path(const std::string &file) const;
  void open_folder();
  void write_records(const std::vector<FrameRow> &rows);

  const Team &team;
  TimeSeries settings;
  unsigned int step;
  double time;
  HeldValues held;

  // On rank 0:
  HeldHistory history;
  FrameTable table;
};
} // namespace dealii_raycast::detail
