#include "series/held_values.h"

#include "base/error.h"
#include "base/words.h"

#include <nlohmann/json.hpp>

namespace dealii_raycast::detail
{
namespace
{
using Json = nlohmann::json;

constexpr int version = 2;

std::optional<unsigned int> step_of_line(std::string_view line)
{
  constexpr std::string_view start = R"({"step":)";
  if (line.substr(0, start.size()) != start)
    return std::nullopt;
  return to_number<unsigned int>(line.substr(start.size(), line.find(',') - start.size()));
}

Error damage(const std::string &file, const std::string &cause)
{
  return Error{"\"" + file + "\" is damaged: " + cause.substr(0, 300) +
               ". Delete it to go on with fresh cameras and ranges."};
}

/// For each step, what changed at it.
std::map<unsigned int, HeldValues> changes_in(const Json &json, const std::string &file)
{
  if (json.at("format") != "dealii-raycast time series")
    throw Error("\"" + file + "\" does not belong to a time series. Choose another folder.");
  if (json.at("version").get<double>() > version)
    throw Error("\"" + file + "\" has version " + json.at("version").dump() +
                ", and this release of dealii-raycast knows none later than " +
                std::to_string(version) + ". Use a later release, or choose another folder.");

  std::map<unsigned int, HeldValues> changes;
  const auto at_step_of = [&](const Json &change) -> HeldValues &
  {
    if (!change.at("step").is_number_unsigned())
      throw damage(file, "A step is not a whole number");
    return changes[change.at("step").get<unsigned int>()];
  };
  for (const auto &[key, item] : json.at("held").items())
    if (json.at("version") == 1)
      for (const Json &change : item)
        change.at("values").get_to(at_step_of(change)[key]);
    else if (!item.is_null())
      item.at("values").get_to(at_step_of(item));
  return changes;
}
} // namespace

// With a null at the end of the list, each line can end in a comma.
const StepList::Form held_form{R"({"format":"dealii-raycast time series","version":2,"held":[)"
                               "\n",
                               "null]}\n", step_of_line};

std::string held_line(unsigned int step, const HeldValues &values)
{
  return R"({"step":)" + std::to_string(step) + R"(,"values":)" + Json(values).dump() + "},\n";
}

HeldValues parse_held_line(const std::string &line, const std::string &file)
try
{
  if (line.empty())
    return {};
  return Json::parse(line.substr(0, line.rfind(','))).at("values").get<HeldValues>();
}
catch (const Json::exception &fault)
{
  throw damage(file, fault.what());
}

std::string mended_held_lines(const std::string &text, const std::string &file)
try
{
  std::string whole = text;
  if (text.rfind(held_form.head, 0) == 0 && !Json::accept(text))
  {
    const std::size_t last = text.rfind(",\n");
    whole.resize(last == std::string::npos ? held_form.head.size() : last + 2);
    whole += held_form.tail;
  }

  std::string lines;
  HeldValues values;
  for (const auto &[step, changed] : changes_in(Json::parse(whole), file))
  {
    for (const auto &[key, numbers] : changed)
      values[key] = numbers;
    lines += held_line(step, values);
  }
  return lines;
}
catch (const Json::exception &fault)
{
  throw damage(file, fault.what());
}
} // namespace dealii_raycast::detail
