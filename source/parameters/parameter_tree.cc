#include "parameters/parameter_tree.h"

#include "base/error.h"
#include "base/messages.h"
#include "base/text_file.h"
#include "base/words.h"
#include "parameters/parameter_values.h"
#include "view/parts/limits.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <vector>

namespace dealii_raycast::detail
{
namespace
{
constexpr const char *blanks = " \t\n\r";

void check_nesting(std::size_t depth, const std::string &place)
{
  if (depth > limits::view_file_nesting)
    throw Error(place_prefix(place) + "Sections are nested more than " +
                std::to_string(limits::view_file_nesting) + " deep. Check that each one ends.");
}

/// A line of a .prm file. Its comment starts at the first # that no backslash protects.
struct Statement
{
  explicit Statement(const std::string &line)
  {
    std::size_t i = 0;
    for (; i < line.size() && line[i] != '#'; ++i)
      code += line.compare(i, 2, "\\#") == 0 ? line[++i] : line[i];
    code = stripped(code);
    comment = line.substr(i);
  }

  std::string code, comment;
};

/// In "set Color = #ff8800", what looks like a comment can only be meant as the value.
void take_color_from_comment(ParameterTree::Entry &entry, const std::string &comment)
{
  const std::string name = plain_name(entry.name);
  const std::string word = comment.substr(0, comment.find_first_of(blanks));
  const bool is_color =
      name == "background" || (name.size() >= 5 && name.substr(name.size() - 5) == "color");
  if (is_color && entry.text.empty() && parse_color(word))
    entry.text = word;
}

class PrmReader
{
public:
  explicit PrmReader(const FileReader &read_included) : read_included(read_included) {}

  /// Reads into @p tree. As for ParameterHandler, a file must end the subsections that it begins.
  /// @p file is empty for the first one.
  void read(const std::string &text, const std::string &file, ParameterTree &tree)
  {
    std::vector<ParameterTree *> open = {&tree};
    const std::string padded = text + "\n";
    std::string joined;
    std::size_t number = 0, first = 1;
    for (const std::string_view line : parts_between(padded, "\n"))
    {
      ++number;
      joined += trimmed(line);
      if (!joined.empty() && joined.back() == '\\')
      {
        joined.pop_back();
        continue;
      }
      if (const Statement statement(joined); !statement.code.empty())
        read_statement(
            statement,
            (file.empty() ? "" : in_quotes(file) + ", ") + "line " + std::to_string(first), open);
      joined.clear();
      first = number + 1;
    }
    require(open.size() == 1, place_prefix(open.back()->place) + "The subsection " +
                                  in_quotes(open.back()->name) + " has no \"end\". Add one.");
  }

private:
  /// @p open holds the sections of this file that have not ended, after the one that it stands in.
  void read_statement(const Statement &statement, const std::string &place,
                      std::vector<ParameterTree *> &open)
  {
    const std::string &code = statement.code;
    const std::size_t word_end = std::min(code.find_first_of(blanks), code.size());
    const std::string word = plain_name(code.substr(0, word_end));
    const std::string rest = stripped(code.substr(word_end));
    const std::size_t equals = rest.find('=');
    if (word == "set" && equals != std::string::npos)
    {
      ParameterTree::Entry entry{stripped(rest.substr(0, equals)),
                                 stripped(rest.substr(equals + 1)), place};
      take_color_from_comment(entry, statement.comment);
      open.back()->set(entry);
    }
    else if (word == "subsection" && !rest.empty())
    {
      check_nesting(++section_depth, place);
      open.push_back(&open.back()->section(rest, place));
    }
    else if (word == "end" && rest.empty())
    {
      require(open.size() > 1, place_prefix(place) + "This \"end\" has no subsection. Remove it.");
      open.pop_back();
      --section_depth;
    }
    else if (word == "include" && !rest.empty())
      include(rest, place, *open.back());
    else
      throw Error(place_prefix(place) + in_quotes(code) +
                  " is no statement. Write \"set Name = value\", \"subsection Name\" or \"end\".");
  }

  void include(const std::string &file, const std::string &place, ParameterTree &tree)
  {
    require(++include_depth <= limits::include_depth && ++n_includes <= limits::includes,
            place_prefix(place) + "Files are included more than " +
                std::to_string(limits::include_depth) + " deep, or more than " +
                std::to_string(limits::includes) + " times. Check that none includes itself.");
    std::string text;
    with_context(place_prefix(place), [&] { text = read_included(file); });
    read(text, file, tree);
    --include_depth;
  }

  const FileReader &read_included;
  unsigned int section_depth = 0, include_depth = 0, n_includes = 0;
};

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
    if (skipped_depth == 0)
      current = demangled(name);
    return true;
  }

  bool start_object(std::size_t) override
  {
    check_nesting(open.size() + array_depth + skipped_depth, "");
    if (array_depth == 0)
      open.push_back(open.empty() ? &root : &open.back()->section(current));
    else
    {
      // No parameter of ours is a list of objects, but one of the host's may be.
      ++skipped_depth;
      list.fault = "It is a list of objects. Give one value, or a list of numbers.";
    }
    return true;
  }

  bool end_object() override
  {
    if (skipped_depth > 0)
      --skipped_depth;
    else
      open.pop_back();
    return true;
  }

  bool start_array(std::size_t) override
  {
    check_in_object();
    check_nesting(open.size() + ++array_depth + skipped_depth, "");
    if (array_depth == 1)
      list = {current, ""};
    separator = "; ";
    return true;
  }

  bool end_array() override
  {
    if (--array_depth == 0)
      open.back()->set(list);
    return true;
  }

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
      list.text += (list.text.empty() ? "" : separator) + stripped(text);
    separator = ", ";
    return true;
  }

  std::vector<ParameterTree *> open;
  std::string current, separator;
  ParameterTree::Entry list;
  std::size_t array_depth = 0, skipped_depth = 0;
};
} // namespace

ParameterTree &ParameterTree::section(const std::string &section_name,
                                      const std::string &section_place)
{
  ParameterTree &child = sections[plain_name(section_name)];
  child.name = section_name;
  child.place = section_place;
  return child;
}

void ParameterTree::set(const Entry &entry)
{
  Entry &stored = entries[plain_name(entry.name)] = entry;
  if (entry.text.find(bad_byte_mark) != std::string::npos)
    stored.fault = "Some of its bytes are no text. Save the file as UTF-8.";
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

std::string place_prefix(const std::string &place)
{
  return place.empty() ? "" : place + ": ";
}

ParameterTree parse_parameter_text(const std::string &text, const FileReader &read_included)
{
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string::npos || (text[first] != '{' && text[first] != '/'))
  {
    ParameterTree root;
    PrmReader(read_included).read(text, "", root);
    return root;
  }
  JsonReader reader;
  nlohmann::json::sax_parse(text, &reader, nlohmann::json::input_format_t::json, true, true);
  return std::move(reader.root);
}
} // namespace dealii_raycast::detail
