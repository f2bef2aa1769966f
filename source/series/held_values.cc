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

/// Collects the lists of numbers in a line, each under the key before it.
class LineParser : public nlohmann::json_sax<Json>
{
public:
  bool key(string_t &name) override
  {
    last_key = name;
    return true;
  }
  bool start_array(std::size_t) override
  {
    list = &values[last_key];
    return true;
  }
  bool end_array() override
  {
    list = nullptr;
    return true;
  }
  bool start_object(std::size_t) override { return list == nullptr; }
  bool end_object() override { return true; }

  bool number_float(double number, const string_t &) override { return add(number); }
  bool number_integer(number_integer_t number) override { return add(double(number)); }
  bool number_unsigned(number_unsigned_t number) override { return add(double(number)); }

  bool null() override { return false; }
  bool boolean(bool) override { return false; }
  bool string(string_t &) override { return false; }
  bool binary(binary_t &) override { return false; }
  bool parse_error(std::size_t, const std::string &, const Json::exception &) override
  {
    return false;
  }

  HeldValues values;

private:
  bool add(double number)
  {
    if (list != nullptr)
      list->push_back(number);
    return list != nullptr || last_key == "step";
  }

  std::string last_key;
  std::vector<double> *list = nullptr;
};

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

// Each frame reads and writes a line. It makes no Json of lists or objects for that, since those
// end the program if their destructor runs out of memory.
std::string held_line(unsigned int step, const HeldValues &values)
{
  std::string items;
  for (const auto &[key, numbers] : values)
  {
    items.append(items.empty() ? "" : ",").append(Json(key).dump()).append(":[");
    for (std::size_t i = 0; i < numbers.size(); ++i)
      items.append(i == 0 ? "" : ",").append(Json(numbers[i]).dump());
    items += ']';
  }
  return R"({"step":)" + std::to_string(step) + R"(,"values":{)" + items + "}},\n";
}

HeldValues parse_held_line(const std::string &line, const std::string &file)
{
  LineParser parser;
  if (!line.empty() && !Json::sax_parse(line.substr(0, line.rfind(',')), &parser))
    throw damage(file, "This line is not one of held values: " + line);
  return std::move(parser.values);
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
