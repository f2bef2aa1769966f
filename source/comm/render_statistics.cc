#include <dealii_raycast/render_statistics.h>

#include "base/traps_off.h"

#include <algorithm>
#include <array>
#include <iomanip>
#include <locale>
#include <ostream>
#include <sstream>

namespace dealii_raycast
{
namespace
{
constexpr std::array<std::size_t, 9> widths = {11, 8, 8, 8, 7, 8, 7, 8, 9};
using Row = std::array<std::string, widths.size()>;

std::string decimal(double value, int digits)
{
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << std::fixed << std::setprecision(digits) << value;
  return text.str();
}

/// At most six characters, with a metric prefix.
std::string count(double value)
{
  if (value < 1e6)
    return decimal(value, 0);
  const std::string prefixes = "MGTPE";
  std::size_t prefix = 0;
  for (value /= 1e6; value >= 999.95 && prefix + 1 < prefixes.size(); value /= 1e3)
    ++prefix;
  return decimal(value, 1) + prefixes[prefix];
}

/// Of the work that a phase shares out: segments if it has some, or else cells.
double imbalance(const RenderStatistics::Phase &phase)
{
  return (phase.segments.total > 0 ? phase.segments : phase.cells).imbalance();
}

std::string rule()
{
  std::string text = "+";
  for (const std::size_t width : widths)
    text += std::string(width + 2, '-') + '+';
  return text + '\n';
}

std::string line(const Row &row)
{
  std::string text = "|";
  for (std::size_t i = 0; i < row.size(); ++i)
  {
    const std::string fill(widths[i] - std::min(widths[i], row[i].size()), ' ');
    text += ' ' + (i == 0 ? row[i] + fill : fill + row[i]) + " |";
  }
  return text + '\n';
}

/// A long text is broken at blanks.
std::string wide_line(const std::string &content)
{
  const std::size_t width = rule().size() - 5;
  const std::size_t blank = content.size() > width ? content.rfind(' ', width) : std::string::npos;
  const std::string first = content.substr(0, blank);
  return "| " + first + std::string(width - std::min(width, first.size()), ' ') + " |\n" +
         (blank == std::string::npos ? "" : wide_line(content.substr(blank + 1)));
}
} // namespace

RenderStatistics::Phase RenderStatistics::phase(const std::string &name) const
{
  const auto found =
      std::find_if(phases.begin(), phases.end(), [&](const Phase &p) { return p.name == name; });
  if (found != phases.end())
    return *found;
  Phase idle;
  idle.name = name;
  return idle;
}

void RenderStatistics::print(std::ostream &out) const
{
  // Clang may divide before it has tested the divisor.
  const detail::TrapsOff traps_off;
  std::string text = rule();
  text +=
      wide_line("Ranks: " + std::to_string(n_ranks) + ", writers: " + std::to_string(n_writers) +
                ", repartitioned: " + (repartitioned ? "yes" : "no"));
  text += wide_line("Cells: " + std::to_string(n_cells) +
                    ", visible: " + std::to_string(n_visible_cells) +
                    ", with non-finite values: " + std::to_string(n_non_finite_cells));
  if (n_inexact_chords > 0)
    text += wide_line("Inexact chords: " + std::to_string(n_inexact_chords) +
                      ". Cells are folded, collapsed, or curved simplices.");
  for (const EmptyLayer &empty : empty_layers)
    text += wide_line("View " + std::to_string(empty.view) +
                      (empty.is_glyph ? ", glyph " : ", layer ") + std::to_string(empty.layer) +
                      " draws nothing. " + empty.cause);
  text += rule();
  text += line(
      {"Phase", "least", "mean", "most", "cells", "segments", "bytes", "messages", "imbalance"});
  text += rule();
  for (const Phase &p : phases)
    text += line({p.name, decimal(p.seconds.least, 3) + 's', decimal(p.seconds.mean, 3) + 's',
                  decimal(p.seconds.most, 3) + 's', count(p.cells.total), count(p.segments.total),
                  count(p.bytes.total), count(p.messages.total), decimal(imbalance(p), 2)});
  text += rule();
  out.write(text.data(), static_cast<std::streamsize>(text.size()));
}

std::ostream &operator<<(std::ostream &out, const RenderStatistics &statistics)
{
  statistics.print(out);
  return out;
}
} // namespace dealii_raycast
