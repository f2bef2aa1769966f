#include "base/error.h"
#include "base/text_file.h"
#include "base/words.h"
#include "color/preset.h"
#include "color/preset_formats.h"

#include <pugixml.hpp>

namespace dealii_raycast::detail
{
namespace
{
std::string attribute(const pugi::xml_node &node, std::string_view name)
{
  for (const pugi::xml_attribute &candidate : node.attributes())
    if (folded(candidate.name()) == name)
      return candidate.value();
  return "";
}

/// Puts each ColorMap element into the terms of the JSON format.
class PresetCollector : public pugi::xml_tree_walker
{
public:
  PresetCollector(std::string_view text, std::string file) : text(text), file(std::move(file)) {}

  bool for_each(pugi::xml_node &node) override
  {
    if (node.type() != pugi::node_element)
      return true;
    count_lines_to(node);
    if (depth() >= max_preset_nesting)
      throw Error(place_in_file(file, line) + "Elements are nested more than " +
                  std::to_string(max_preset_nesting) + " deep.");
    const std::string name = folded(node.name());
    if (name == "colormap")
      start_map(node);
    else if (node.parent() == map && name == "point")
      add_point(node);
    else if (node.parent() == map && name == "nan")
      add_numbers("nancolor", node, "rgb");
    return true;
  }

  std::vector<RawPreset> presets;

private:
  void count_lines_to(const pugi::xml_node &node)
  {
    const auto offset = static_cast<std::size_t>(node.offset_debug());
    line += line_at(text.substr(counted), offset - counted) - 1;
    counted = offset;
  }

  PresetEntry &entry(const std::string &key)
  {
    return presets.back().entries.try_emplace(key, PresetEntry{line, "", {}, ""}).first->second;
  }

  void start_map(const pugi::xml_node &node)
  {
    map = node;
    presets.push_back({line, {}});
    entry("name").word = attribute(node, "name");
    entry("colorspace").word = attribute(node, "space");
    const std::string lookup = folded(attribute(node, "indexedlookup"));
    indexed = lookup == "true" || lookup == "1";
    if (indexed)
      entry("indexedcolors");
  }

  void add_point(const pugi::xml_node &node)
  {
    if (indexed)
      return add_numbers("indexedcolors", node, "rgb");
    add_numbers("rgbpoints", node, "xrgb");
    if (!attribute(node, "o").empty())
      add_numbers("xmlopacities", node, "xo");
  }

  /// Appends the attributes that the single @p letters name.
  void add_numbers(const std::string &key, const pugi::xml_node &node, std::string_view letters)
  {
    PresetEntry &list = entry(key);
    for (const char letter : letters)
    {
      const std::string name(1, letter), value = attribute(node, name);
      if (const std::optional<double> number = to_number<double>(value))
        list.numbers.push_back(*number);
      else if (list.fault.empty())
        list = {line,
                "",
                {},
                "The attribute " + name +
                    (value.empty() ? " is missing."
                                   : "=\"" + value.substr(0, 40) + "\" is not a number like 0.5.")};
    }
  }

  std::string_view text;
  std::string file;
  std::size_t counted = 0, line = 1;
  pugi::xml_node map;
  bool indexed = false;
};
} // namespace

std::vector<RawPreset> parse_xml_presets(const std::string &text, const std::string &file)
{
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result)
    throw Error(place_in_file(file, line_at(text, result.offset)) +
                "This is not valid XML: " + result.description() + ".");
  PresetCollector collector(text, file);
  document.traverse(collector);
  return std::move(collector.presets);
}
} // namespace dealii_raycast::detail
