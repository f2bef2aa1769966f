#include "parameters/parameter_tree.h"

#include "base/error.h"
#include "base/messages.h"
#include "base/words.h"
#include "view/parts/limits.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <sstream>
#include <vector>

namespace dealii_raycast::detail
{
namespace
{
constexpr const char *blanks = " \t\n\r";

void check_nesting(std::size_t depth, std::size_t line)
{
  if (depth > limits::view_file_nesting)
    throw Error(line_prefix(line) + "Sections are nested more than " +
                std::to_string(limits::view_file_nesting) + " deep. Check that each one ends.");
}

/// A comment starts at the first # that no backslash protects.
std::string without_comment(const std::string &line)
{
  std::string code;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    code += line.compare(i, 2, "\\#") == 0 ? line[++i] : line[i];
  return code;
}

/// @p open holds the sections that have not ended, from the root on.
void read_statement(const std::string &statement, std::size_t line,
                    std::vector<ParameterTree *> &open)
{
  const std::size_t word_end = std::min(statement.find_first_of(blanks), statement.size());
  const std::string word = plain_name(statement.substr(0, word_end));
  const std::string rest = stripped(statement.substr(word_end));
  const std::size_t equals = rest.find('=');
  if (word == "set" && equals != std::string::npos)
    open.back()->set({stripped(rest.substr(0, equals)), stripped(rest.substr(equals + 1)), line});
  else if (word == "subsection" && !rest.empty())
  {
    check_nesting(open.size(), line);
    open.push_back(&open.back()->section(rest, line));
  }
  else if (word == "end" && rest.empty())
  {
    require(open.size() > 1, line_prefix(line) + "This \"end\" has no subsection. Remove it.");
    open.pop_back();
  }
  else if (word == "include")
    open.back()->include_line = line;
  else
    throw Error(line_prefix(line) + in_quotes(statement) +
                " is no statement. Write \"set Name = value\", \"subsection Name\" or \"end\".");
}

ParameterTree parse_prm(const std::string &text)
{
  ParameterTree root;
  std::vector<ParameterTree *> open = {&root};
  std::istringstream lines(text + "\n\n");
  std::string statement;
  std::size_t number = 0, first = 1;
  for (std::string line; std::getline(lines, line);)
  {
    ++number;
    statement += stripped(line);
    if (!statement.empty() && statement.back() == '\\')
    {
      statement.pop_back();
      continue;
    }
    statement = stripped(without_comment(statement));
    if (!statement.empty())
      read_statement(statement, first, open);
    statement.clear();
    first = number + 1;
  }
  require(open.size() == 1, line_prefix(open.back()->line) + "The subsection " +
                                in_quotes(open.back()->name) + " has no \"end\". Add one.");
  return root;
}

/// ParameterHandler writes a blank in a name as _20, and an underscore as _5f.
std::string demangled(const std::string &name)
{
  std::string plain;
  for (std::size_t i = 0; i < name.size(); ++i)
    if (name.compare(i, 3, "_20") == 0 || name.compare(i, 3, "_5f") == 0)
    {
      plain += ' ';
      i += 2;
    }
    else
      plain += name[i];
  return plain;
}

/// Objects become sections. Arrays become lists, and arrays of arrays become rows.
class JsonReader : public nlohmann::json_sax<nlohmann::json>
{
public:
  /// An entry that is null keeps its default.
  bool null() override { return (array_depth == 0 && !open.empty()) || scalar("null"); }
  bool boolean(bool value) override { return scalar(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return scalar(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return scalar(std::to_string(value)); }
  bool number_float(double value, const string_t &) override
  {
    return scalar(to_exact_text(value));
  }
  bool string(string_t &value) override { return scalar(value); }
  bool binary(binary_t &) override { return false; }

  bool key(string_t &name) override
  {
    current = demangled(name);
    return true;
  }

  bool start_object(std::size_t) override
  {
    check_nesting(open.size() + array_depth, 0);
    if (open.empty())
      open.push_back(&root);
    else if (array_depth == 0)
      open.push_back(&open.back()->section(current));
    else
    {
      // No parameter is a list of objects, so this can only be refused or skipped as a section.
      open.push_back(&open.back()->section(current).section("list"));
      outer_depths.emplace_back(open.size(), array_depth);
      array_depth = 0;
    }
    return true;
  }

  bool end_object() override
  {
    if (!outer_depths.empty() && outer_depths.back().first == open.size())
    {
      array_depth = outer_depths.back().second;
      outer_depths.pop_back();
      open.pop_back();
      return true;
    }
    const ParameterTree &done = *open.back();
    open.pop_back();

    // In its long style, ParameterHandler describes each entry by an object.
    if (!open.empty() && done.entries.count("value") != 0 && done.sections.empty())
    {
      open.back()->set({done.name, done.entries.at("value").text});
      open.back()->sections.erase(plain_name(done.name));
    }
    return true;
  }

  bool start_array(std::size_t) override
  {
    check_in_object();
    check_nesting(open.size() + ++array_depth, 0);
    if (array_depth == 1)
      list.clear();
    separator = "; ";
    return true;
  }

  bool end_array() override { return --array_depth > 0 || scalar(list); }

  bool parse_error(std::size_t, const std::string &,
                   const nlohmann::json::exception &fault) override
  {
    const std::string text = fault.what();
    throw Error("This is not valid JSON:" + text.substr(text.find(']') + 1, 300) + ".");
  }

  ParameterTree root;

private:
  void check_in_object() const
  {
    if (open.empty())
      throw Error("This JSON is no object. Start it with a brace.");
  }

  bool scalar(const std::string &text)
  {
    check_in_object();
    if (array_depth == 0)
      open.back()->set({current, stripped(text)});
    else
      list += (list.empty() ? "" : separator) + text;
    separator = ", ";
    return true;
  }

  std::vector<ParameterTree *> open;
  std::vector<std::pair<std::size_t, std::size_t>> outer_depths;
  std::string current, list, separator;
  std::size_t array_depth = 0;
};
} // namespace

ParameterTree &ParameterTree::section(const std::string &section_name, std::size_t section_line)
{
  ParameterTree &child = sections[plain_name(section_name)];
  child.name = section_name;
  child.line = section_line;
  return child;
}

void ParameterTree::set(const Entry &entry)
{
  entries[plain_name(entry.name)] = entry;
}

std::string stripped(const std::string &text)
{
  return std::string(trimmed(text));
}

std::string plain_name(const std::string &name)
{
  std::string plain = folded(name);
  if (const std::size_t at = plain.find("colour"); at != std::string::npos)
    plain.erase(at + 4, 1);
  return plain;
}

std::string line_prefix(std::size_t line)
{
  return line == 0 ? "" : "line " + std::to_string(line) + ": ";
}

ParameterTree parse_parameter_text(const std::string &text)
{
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string::npos || (text[first] != '{' && text[first] != '/'))
    return parse_prm(text);
  JsonReader reader;
  nlohmann::json::sax_parse(text, &reader, nlohmann::json::input_format_t::json, true, true);
  return std::move(reader.root);
}
} // namespace dealii_raycast::detail
