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
      (bar.logarithmic && bar.range.lower <= 0))
    throw Error("The range" + of_bar + " must be finite, and positive if it is logarithmic.");
}
} // namespace

bool can_annotate()
{
  return RAYCAST_HAVE_FREETYPE;
}

void check_annotations(const Annotations &annotations)
{
  if (!annotations.empty() && !can_annotate())
    throw Error(
        "Colour bars, titles, times and triads need FreeType and a font, and dealii-raycast "
        "was built without them. Install them (on Debian: libfreetype-dev and "
        "fonts-dejavu-core) and build again, or leave the annotations out.");
  for (const ColorLegend &bar : annotations.color_bars)
    check_bar(bar);
}
} // namespace dealii_raycast::detail
