#include "base/error.h"
#include "base/text_file.h"
#include "base/words.h"
#include "color/preset.h"
#include "color/preset_formats.h"

#include <nlohmann/json.hpp>

#include <sstream>

namespace dealii_raycast::detail
{
namespace
{
using Json = nlohmann::json;

/// Blanks each comma that only a closing bracket follows, as at the end of ParaView's own file.
std::string without_trailing_commas(std::string text)
{
  std::size_t comma = std::string::npos;
  const auto end_of = [&](std::string_view closer, std::size_t from)
  { return std::min(text.find(closer, from), text.size()) + closer.size() - 1; };
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    const char c = text[i];
    if (c == '/' && (text[i + 1] == '/' || text[i + 1] == '*'))
      i = end_of(text[i + 1] == '/' ? "\n" : "*/", i + 2);
    else if (c != ' ' && c != '\t' && c != '\n')
    {
      if ((c == ']' || c == '}') && comma != std::string::npos)
        text[comma] = ' ';
      comma = c == ',' ? i : std::string::npos;
      if (c == '"')
        for (++i; i < text.size() && text[i] != '"'; ++i)
          i += text[i] == '\\' ? 1 : 0;
    }
  }
  return text;
}

/// Takes the presets from the parser's events, since its documents do not keep line numbers.
class PresetCollector : public nlohmann::json_sax<Json>
{
public:
  PresetCollector(const std::string &text, const std::string &file)
      : text(without_trailing_commas(text)), file(file), stream(this->text)
  {
  }

  std::vector<RawPreset> collect()
  {
    Json::sax_parse(stream, this, Json::input_format_t::json, true, /* ignore_comments = */ true);
    return std::move(presets);
  }

  bool null() override { return word("null"); }
  bool boolean(bool value) override { return word(value ? "true" : "false"); }
  bool string(std::string &value) override { return word(value); }
  bool binary(binary_t & /*value*/) override { return true; }
  bool number_integer(number_integer_t value) override { return number(double(value)); }
  bool number_unsigned(number_unsigned_t value) override { return number(double(value)); }
  bool number_float(double value, const std::string & /*text*/) override { return number(value); }

  bool start_array(std::size_t /*size*/) override { return descend(); }
  bool end_array() override { return ascend(); }
  bool end_object() override { return ascend(); }
  bool start_object(std::size_t /*size*/) override
  {
    descend();
    if (preset_depth == 0)
    {
      preset_depth = depth;
      presets.push_back({line(), {}});
    }
    else if (entry != nullptr)
      entry->fault = "It must be a list of numbers.";
    if (presets.size() > max_presets)
      throw Error(place_in_file(file, line()) + "The file has more than " +
                  std::to_string(max_presets) + " presets.");
    return true;
  }

  bool key(std::string &name) override
  {
    if (depth == preset_depth)
    {
      entry = &presets.back().entries[folded(name)];
      *entry = {line(), "", {}, ""};
    }
    return true;
  }

  bool parse_error(std::size_t position, const std::string & /*token*/,
                   const Json::exception &fault) override
  {
    const std::string message = fault.what();
    const std::size_t dash = message.find(" - ");
    const std::size_t start = dash != std::string::npos ? dash + 3 : message.find("] ") + 2;
    throw Error(
        place_in_file(file, line_at(text, std::max<std::size_t>(position, 1) - 1)) +
        "This is not valid JSON: " +
        message.substr(start, std::min<std::size_t>(message.find("; last read") - start, 200)) +
        ".");
  }

private:
  static constexpr std::size_t max_presets = 10000;

  std::size_t line()
  {
    const auto offset =
        static_cast<std::size_t>(stream.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    n_line += line_at(std::string_view(text).substr(counted), offset - counted) - 1;
    counted = offset;
    return n_line;
  }

  bool descend()
  {
    if (++depth > max_preset_nesting)
      throw Error(place_in_file(file, line()) + "Brackets are nested more than " +
                  std::to_string(max_preset_nesting) + " deep.");
    return true;
  }

  bool ascend()
  {
    if (depth-- == preset_depth)
    {
      preset_depth = 0;
      entry = nullptr;
    }
    return true;
  }

  bool number(double value)
  {
    if (entry != nullptr && depth == preset_depth)
      entry->word = to_text(value);
    else if (entry != nullptr)
      entry->numbers.push_back(value);
    return true;
  }

  bool word(const std::string &value)
  {
    if (entry == nullptr)
      return true;
    if (depth == preset_depth)
      entry->word = value == "null" ? "" : value;
    else if (const std::optional<double> quoted = to_number<double>(value))
      entry->numbers.push_back(*quoted);
    else if (entry->fault.empty())
      *entry = {line(), "", {}, "\"" + value.substr(0, 40) + "\" is not a number."};
    return true;
  }

  std::string text, file;
  std::istringstream stream;
  std::size_t counted = 0, n_line = 1;
  int depth = 0, preset_depth = 0;
  std::vector<RawPreset> presets;
  PresetEntry *entry = nullptr;
};
} // namespace

std::vector<RawPreset> parse_json_presets(const std::string &text, const std::string &file)
{
  return PresetCollector(text, file).collect();
}
} // namespace dealii_raycast::detail
