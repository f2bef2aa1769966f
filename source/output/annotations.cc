#include "output/annotations.h"

#include "base/error.h"
#include "base/words.h"

namespace dealii_raycast::detail
{
namespace
{
constexpr std::size_t max_color_bars = 16, max_text_size = 4096;

void check_number(const std::string &what, double value, double least, double most)
{
  if (!std::isfinite(value) || value < least || value > most)
    throw Error(what + " is " + to_text(value) + ", but must be from " + to_text(least) + " to " +
                to_text(most) + ".");
}

void check_bar(const ColorLegend &bar)
{
  check_number("The length of a colour bar's name, in bytes,", double(bar.name.size()), 0,
               max_text_size);
  const std::string of_bar = " of the colour bar \"" + bar.name + "\"";
  check_number("The length" + of_bar + ", as a fraction of the image,", bar.length, 0, 1);
  check_number("The thickness" + of_bar + ", as a fraction of the image,", bar.thickness, 0, 1);
  for (const double coordinate : bar.position.value_or(std::array<double, 2>{}))
    check_number("The position" + of_bar + ", as a fraction of the image,", coordinate, 0, 1);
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
  check_number("The text scale", annotations.text_scale, 0.1, 10);
  check_number("The length of the title, in bytes,", double(annotations.title.size()), 0,
               max_text_size);
  check_number("The number of colour bars", double(annotations.color_bars.size()), 0,
               max_color_bars);
  for (const ColorLegend &bar : annotations.color_bars)
    check_bar(bar);
}
} // namespace dealii_raycast::detail
