#pragma once

#include <map>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// One property of a preset as its file has it, not yet checked.
struct PresetEntry
{
  std::size_t line = 1;
  std::string word;            ///< If it is text, or true or false.
  std::vector<double> numbers; ///< If it is a list.
  std::string fault;           ///< Why the list could not be read. Only counts if it is used.
};

/// A preset's properties by their folded() names in ParaView's JSON, such as "rgbpoints".
struct RawPreset
{
  std::size_t line = 1;
  std::map<std::string, PresetEntry> entries;
};

/// All presets in a file. Faults of syntax give an Error that names @p file and the line.
std::vector<RawPreset> parse_json_presets(const std::string &text, const std::string &file);
std::vector<RawPreset> parse_xml_presets(const std::string &text, const std::string &file);
} // namespace dealii_raycast::detail
