#pragma once

#include <functional>
#include <map>
#include <string>

namespace dealii_raycast::detail
{
/// Parameters as they were written, whatever the format. Maps are keyed by plain_name().
struct ParameterTree
{
  struct Entry
  {
    std::string name, text;
    std::string place = {}; ///< As in "line 3". Empty if it is not known.
    std::string fault = {}; ///< Why it has no text that we could use. Only counts among the views.
  };

  /// Makes the subsection if need be.
  ParameterTree &section(const std::string &section_name, const std::string &section_place = "");
  void set(const Entry &entry);

  std::string name, place;
  std::map<std::string, Entry> entries;
  std::map<std::string, ParameterTree> sections;
};

/// Without blanks at the ends.
std::string stripped(const std::string &text);

/// folded(), and in American spelling.
std::string plain_name(const std::string &name);

/// As in "line 3: ", or nothing for no place.
std::string place_prefix(const std::string &place);

/// Gives the text of a file that the parameters name, or throws an Error.
using FileReader = std::function<std::string(const std::string &)>;

/// Reads UTF-8 text in ParameterHandler's own format, or in JSON if it starts with a brace or a
/// slash. Unlike ParameterHandler, it need not know the names in advance. Throws an Error that
/// names the line.
ParameterTree parse_parameter_text(const std::string &text, const FileReader &read_included);
} // namespace dealii_raycast::detail
