#pragma once

#include "base/image_line.h"
#include "base/spacing.h"
#include "optics/color_table.h"

#include <optional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// The most bytes in a title or in the name of a colour bar.
inline constexpr std::size_t max_annotation_size = 4096;

struct ColorLegend
{
  std::string name; ///< In UTF-8, like all text here.
  ColorTable table; ///< Only its colours are shown.
  Interval range;
  Spacing spacing;

  bool horizontal = false;
  /// The centre of the coloured strip, in fractions of the image from its lower left corner.
  /// Without one, upright bars share the right edge and horizontal ones the bottom edge. A bar is
  /// moved as far as it takes to keep its text in the image.
  std::optional<std::array<double, 2>> position;
  double length = 0;    ///< As a fraction of the image's side along the bar. Zero is automatic.
  double thickness = 0; ///< As a fraction of the image's shorter side. Zero is automatic.

  /// If there are any, the bar has an equal part for each, in the place of the range.
  std::vector<double> categories = {};
};

/// A graph's entry in the legend.
struct LegendEntry
{
  std::string name;
  Rgb color{};
};

/// The box of the axes, in the space of the camera.
struct AxesBox
{
  bool flat = false; ///< It is the frame of a flat mesh.
  Box box = {};
  Projection camera = {};

  std::array<std::string, 3> titles = {"x", "y", "z"};

  /// The numbers on an axis are these times the coordinate, less `origin`.
  Vec3 gains{1, 1, 1}, origin = {};

  double value_at(unsigned int d, double coordinate) const
  {
    return gains[d] * (coordinate - origin[d]);
  }
};

/// What is drawn over a picture in PPM and PNG files. It is the same on all ranks.
struct Annotations
{
  std::vector<ColorLegend> color_bars;
  std::string title;               ///< At the top. May have several lines.
  std::optional<double> time;      ///< Shown as "t = 0.25" in the upper left corner.
  std::optional<Projection> triad; ///< The axes as this camera sees them, lower left.
  std::optional<AxesBox> axes;
  std::vector<LegendEntry> legend; ///< Right of the picture.
  double text_scale = 1;           ///< A factor on the size of text, which follows the image's.

  /// Text is black or white, whichever stands out against this colour, and has a rim of it. Give
  /// black for a skybox. Transparent images ignore it, and get black text with a white rim.
  Rgb background{};

  bool empty() const
  {
    return color_bars.empty() && title.empty() && !time && !triad && !axes && legend.empty();
  }
};

/// Whether the library was built with FreeType. Without it, annotations must be empty.
bool can_annotate();

/// Throws an Error if FreeType is needed and missing, or if a colour bar cannot be drawn. Sizes
/// and positions are not checked here: they were, as options of their view.
void check_annotations(const Annotations &annotations);

/// The pixels that the title, the automatically placed colour bars and the numbers on the axes
/// leave free, for a fitted camera to aim at. It does not depend on the bars' tables and ranges, or
/// on the time, or on the box of the axes and its camera.
Rect free_area(const Annotations &annotations, unsigned int width, unsigned int height);

/// The lines of the axes that lie behind the data, and so cannot be drawn over the picture.
std::vector<ImageLine> lines_behind(const Annotations &annotations, unsigned int width,
                                    unsigned int height);

/// Black or white, whichever stands out against a background.
Rgb ink_on(const Rgb &background);
} // namespace dealii_raycast::detail
