#include "series/viewer.h"

#include "base/utf8.h"
#include "base/words.h"

#include <algorithm>

namespace dealii_raycast::detail
{
namespace
{
/// Appends a JSON string that cannot end the script element around it.
void append_string(std::string &page, const std::string &text)
{
  page += '"';
  for (const char c : printable(text))
    if (c == '<')
      page += "\\u003c";
    else
      page.append(c == '"' || c == '\\' ? 1 : 0, '\\') += c;
  page += '"';
}

/// The step is a line's second item, after the time.
std::optional<unsigned int> step_of_line(std::string_view line)
{
  line.remove_prefix(std::min(line.size() - 1, line.find(',')) + 1);
  return to_number<unsigned int>(line.substr(0, line.find(',')));
}
} // namespace

StepList::Form viewer_form()
{
  const std::string_view blank = embedded_viewer();
  const std::size_t place = blank.rfind("null]");
  return {blank.substr(0, place), blank.substr(place), step_of_line};
}

std::string viewer_lines(const CinemaTable &table)
{
  constexpr std::string_view ending = ".png";
  std::string lines;
  for (const CinemaRow &row : table)
    if (row.file.size() > ending.size() &&
        row.file.rfind(ending) == row.file.size() - ending.size())
    {
      lines += '[';
      append_string(lines, row.time);
      lines.append(",").append(std::to_string(row.step)).append(",");
      append_string(lines, row.view);
      lines += ',';
      append_string(lines, row.file);
      lines += "],\n";
    }
  return lines;
}

bool is_viewer_page(std::string_view page)
{
  return page.find(R"(<meta name="generator" content="dealii-raycast">)") != std::string::npos;
}
} // namespace dealii_raycast::detail
