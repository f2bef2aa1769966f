#include "base/messages.h"

namespace dealii_raycast::detail
{
std::string in_quotes(const std::string &text)
{
  constexpr std::size_t longest = 200;
  return '"' + text.substr(0, longest) + (text.size() > longest ? "...\"" : "\"");
}

std::string listed(const std::vector<std::string> &names)
{
  std::string text;
  for (const std::string &name : names)
    text += (text.empty() ? "" : ", ") + name;
  return text.empty() ? "none" : text;
}
} // namespace dealii_raycast::detail
