#include "output/annotations.h"

#include "base/error.h"
#include "base/messages.h"

namespace dealii_raycast::detail
{
namespace
{
void check_bar(const ColorLegend &bar)
{
  const std::string of_bar = " of the colour bar " + in_quotes(bar.name);
  if (bar.name.size() > max_annotation_size)
    throw Error("The name" + of_bar + " is too long to draw. Give the bar a label.");
  if (bar.table.knots.empty())
    throw Error("The table" + of_bar + " has no colours.");
  if (!std::isfinite(bar.range.lower) || !std::isfinite(bar.range.upper) || bar.range.empty() ||
      (bar.spacing.needs_positive_values() && bar.range.lower <= 0))
    throw Error("The range" + of_bar + " must be finite, and positive if it is logarithmic.");
}
} // namespace

Rgb ink_on(const Rgb &background)
{
  constexpr double middle_luminance = 0.18; // Black and white contrast equally with it.
  const auto light = [&](unsigned int c)
  { return std::pow(std::clamp(background[c], 0., 1.), 2.2); };
  return 0.2126 * light(0) + 0.7152 * light(1) + 0.0722 * light(2) > middle_luminance
             ? Rgb{}
             : Rgb{1, 1, 1};
}

bool can_annotate()
{
  return RAYCAST_HAVE_FREETYPE;
}

void check_annotations(const Annotations &annotations)
{
  if (!annotations.empty() && !can_annotate())
    throw Error(
        "Colour bars, titles, times, triads and axes need FreeType and a font, and dealii-raycast "
        "was built without them. Install them (on Debian: libfreetype-dev and "
        "fonts-dejavu-core) and build again, or leave the annotations out.");
  for (const ColorLegend &bar : annotations.color_bars)
    check_bar(bar);
}
} // namespace dealii_raycast::detail
