#pragma once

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
    std::size_t line = 0; ///< Zero if it is not known.
  };

  /// Makes the subsection if need be.
  ParameterTree &section(const std::string &section_name, std::size_t section_line = 0);
  void set(const Entry &entry);

  std::string name;
  std::size_t line = 0;
  std::size_t include_line = 0; ///< Of a statement that would include another file here.
  std::map<std::string, Entry> entries;
  std::map<std::string, ParameterTree> sections;
};

/// Without blanks at the ends.
std::string stripped(const std::string &text);

/// folded(), and in American spelling.
std::string plain_name(const std::string &name);

/// As in "line 3: ", or nothing for line 0.
std::string line_prefix(std::size_t line);

/// Reads UTF-8 text in ParameterHandler's own format, or in JSON if it starts with a brace or a
/// slash. Unlike ParameterHandler, it need not know the names in advance. Throws an Error that
/// names the line.
ParameterTree parse_parameter_text(const std::string &text);
} // namespace dealii_raycast::detail
