#pragma once

#include "base/image.h"
#include "comm/team.h"
#include "output/annotations.h"
#include "series/cinema_table.h"
#include "series/steady_values.h"

#include <dealii_raycast/time_series.h>

#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// The picture of one view at one step.
struct SeriesPicture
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

  /// Collective. Stores the pictures, in the order of their views, and the values of `steady`.
  void add_frame(const std::vector<SeriesPicture> &pictures);

  SteadyValues steady;

private:
  /// The places of this step in the folder's lists.
  struct Lists
  {
    StepList held, table;
    std::optional<StepList> viewer;
  };

  std::string path(const std::string &file) const;
  void make_folder() const;

  /// Makes the lists that are missing, and rewrites those that are not in their form.
  Lists open_lists() const;
  std::optional<Lists> open_lists_as_they_are() const;
  void mend_lists() const;

  void write_records(const std::vector<CinemaRow> &rows) const;

  const Team &team;
  TimeSeries settings;
  unsigned int step;
  double time;
};
} // namespace dealii_raycast::detail
