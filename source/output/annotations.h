#pragma once

#include "base/projection.h"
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
  bool logarithmic = false;

  bool horizontal = false;
  /// The centre of the coloured strip, in fractions of the image from its lower left corner.
  /// Without one, upright bars share the right edge and horizontal ones the bottom edge. A bar is
  /// moved as far as it takes to keep its text in the image.
  std::optional<std::array<double, 2>> position;
  double length = 0;    ///< As a fraction of the image's side along the bar. Zero is automatic.
  double thickness = 0; ///< As a fraction of the image's shorter side. Zero is automatic.
};

/// What is drawn over a picture in PPM and PNG files. It is the same on all ranks.
struct Annotations
{
  std::vector<ColorLegend> color_bars;
  std::string title;               ///< At the top. May have several lines.
  std::optional<double> time;      ///< Shown as "t = 0.25" in the upper left corner.
  std::optional<Projection> triad; ///< The axes as this camera sees them, lower left.
  double text_scale = 1;           ///< A factor on the size of text, which follows the image's.

  /// Text is black or white, whichever stands out against this colour, and has a rim of it. Give
  /// black for a skybox. Transparent images ignore it, and get black text with a white rim.
  Rgb background{};

  bool empty() const { return color_bars.empty() && title.empty() && !time && !triad; }
};

/// Whether the library was built with FreeType. Without it, annotations must be empty.
bool can_annotate();

/// Throws an Error if FreeType is needed and missing, or if a colour bar cannot be drawn. Sizes
/// and positions are not checked here: they were, as options of their view.
void check_annotations(const Annotations &annotations);

/// The pixels that the title and the automatically placed colour bars leave free, for a fitted
/// camera to aim at. It does not depend on the bars' tables and ranges, or on the time.
Rect free_area(const Annotations &annotations, unsigned int width, unsigned int height);
} // namespace dealii_raycast::detail
