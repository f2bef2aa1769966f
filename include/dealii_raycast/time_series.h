#pragma once

#include <string>
#include <utility>

namespace dealii_raycast
{
/// Where and how RaycastOut::render_frame() stores the frames of a run.
///
/// The folder gets one picture for each step and view, a Cinema Spec D `data.csv`, and for PNG
/// frames a viewer, `index.html`. This object holds only settings: what is held steady is stored in
/// the folder, so it outlives any RaycastOut and the program itself. All ranks must pass the same
/// settings.
struct TimeSeries
{
  /// The file format of the frames.
  enum class Format
  {
    png, ///< Needs libpng when the library is built.
    ppm
  };

  /// What becomes of automatic colour ranges from frame to frame. Fixed ranges are not touched.
  enum class Ranges
  {
    follow, ///< Each frame uses the range of its own data.
    widen,  ///< The range covers the data of all frames so far.
    hold    ///< The range of the first frame whose field is not constant stays.
  };

  /// A series in @p folder. Not collective, and touches no file.
  explicit TimeSeries(std::string folder = "frames", Format format = Format::png)
      : folder(std::move(folder)), format(format)
  {
  }

  /// Made, with its parents, when the first frame is stored.
  std::string folder;

  /// The file format of the frames.
  Format format;

  /// Whether a camera that is fitted to the mesh keeps the fit of the first frame.
  bool hold_camera = true;

  /// How automatic colour ranges change over time.
  Ranges ranges = Ranges::widen;
};
} // namespace dealii_raycast
