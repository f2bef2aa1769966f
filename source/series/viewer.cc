#include "series/viewer.h"

#include "base/utf8.h"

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
} // namespace

std::string viewer_page(const CinemaTable &table)
{
  constexpr std::string_view start_of_list = R"(id="frames">[)", ending = ".png";
  const std::string_view blank = embedded_viewer();
  const std::size_t place = blank.find(start_of_list) + start_of_list.size();

  std::string page(blank.substr(0, place));
  for (const CinemaRow &row : table)
    if (row.file.size() > ending.size() &&
        row.file.rfind(ending) == row.file.size() - ending.size())
    {
      page += page.size() == place ? "\n[" : ",\n[";
      append_string(page, row.time);
      page.append(",").append(std::to_string(row.step)).append(",");
      append_string(page, row.view);
      page += ',';
      append_string(page, row.file);
      page += ']';
    }
  return page.append(blank.substr(place));
}

bool is_viewer_page(std::string_view page)
{
  return page.find(R"(<meta name="generator" content="dealii-raycast">)") != std::string::npos;
}
} // namespace dealii_raycast::detail
