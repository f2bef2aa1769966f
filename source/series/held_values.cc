#include "series/held_values.h"

#include "base/error.h"

#include <nlohmann/json.hpp>

#include <iterator>

namespace dealii_raycast::detail
{
namespace
{
using Json = nlohmann::json;

constexpr const char *format_name = "dealii-raycast time series";
constexpr int version = 1;

/// A range may widen at every step, and the file is written at each.
constexpr std::size_t max_changes = 256;
} // namespace

HeldHistory::HeldHistory(const std::string &text, const std::string &file)
{
  try
  {
    const Json json = Json::parse(text);
    if (json.at("format") != format_name)
      throw Error("\"" + file + "\" does not belong to a time series. Choose another folder.");
    if (json.at("version").get<double>() > version)
      throw Error("\"" + file + "\" has version " + json.at("version").dump() +
                  ", and this release of dealii-raycast knows only " + std::to_string(version) +
                  ". Use a later release, or choose another folder.");
    for (const auto &[key, list] : json.at("held").items())
      for (const Json &change : list)
      {
        if (!change.at("step").is_number_unsigned())
          throw Error("\"" + file +
                      "\" has a step that is not a whole number. Mend or delete the file.");
        changes[key][change.at("step").get<unsigned int>()] =
            change.at("values").get<std::vector<double>>();
      }
  }
  catch (const Json::exception &fault)
  {
    throw Error("\"" + file + "\" is damaged: " + std::string(fault.what()).substr(0, 300) +
                ". Delete it to go on with fresh cameras and ranges.");
  }
}

std::string HeldHistory::text() const
{
  Json held = Json::object();
  for (const auto &[key, by_step] : changes)
    for (const auto &[step, values] : by_step)
      held[key].push_back({{"step", step}, {"values", values}});
  return Json{{"format", format_name}, {"version", version}, {"held", std::move(held)}}.dump() +
         "\n";
}

void HeldHistory::rewind(unsigned int step)
{
  for (auto &[key, by_step] : changes)
    by_step.erase(by_step.lower_bound(step), by_step.end());
}

HeldValues HeldHistory::latest() const
{
  HeldValues values;
  for (const auto &[key, by_step] : changes)
    if (!by_step.empty())
      values[key] = by_step.rbegin()->second;
  return values;
}

void HeldHistory::record(unsigned int step, const HeldValues &values)
{
  for (const auto &[key, numbers] : values)
  {
    auto &by_step = changes[key];
    if (by_step.empty() || by_step.rbegin()->second != numbers)
      by_step[step] = numbers;
    if (by_step.size() > max_changes)
      by_step.erase(std::next(by_step.begin()));
  }
}
} // namespace dealii_raycast::detail
