#include "parameters/parameter_section.h"

#include "base/error.h"
#include "base/messages.h"
#include "parameters/parameter_values.h"

#include <stdexcept>

namespace dealii_raycast::detail
{
namespace
{
template <typename Schema>
const Schema *find(const std::vector<Schema> &schemas, const std::string &plain)
{
  for (const Schema &schema : schemas)
    if (plain_name(schema.name) == plain)
      return &schema;
  return nullptr;
}

template <typename Schema>
const Schema &named(const std::vector<Schema> &schemas, const std::string &name)
{
  for (const Schema &schema : schemas)
    if (schema.name == name)
      return schema;
  throw std::logic_error("The schema of views lacks " + name);
}

/// The number in a name such as "layer2".
std::optional<unsigned int> number_in(const std::string &plain, const SectionSchema &schema)
{
  const std::string stem = plain_name(schema.name);
  if (schema.max_count == 0 || plain.compare(0, stem.size(), stem) != 0)
    return std::nullopt;
  return parse_count(plain.substr(stem.size()));
}

const SectionSchema *find_section(const SectionSchema &parent, const std::string &plain)
{
  for (const SectionSchema &schema : parent.sections)
    if (schema.max_count == 0
            ? plain_name(schema.name) == plain
            : number_in(plain, schema).value_or(schema.max_count) < schema.max_count)
      return &schema;
  return nullptr;
}

std::string known_names(const SectionSchema &schema)
{
  std::vector<std::string> entries, sections;
  entries.reserve(schema.entries.size());
  sections.reserve(schema.sections.size());
  for (const EntrySchema &entry : schema.entries)
    entries.push_back(entry.name);
  for (const SectionSchema &section : schema.sections)
    sections.push_back(section.name + (section.max_count == 0
                                           ? ""
                                           : " 0 to " + std::to_string(section.max_count - 1)));
  return " The entries here are: " + listed(entries) + "." +
         (sections.empty() ? "" : " The subsections are: " + listed(sections) + ".");
}

void validate(const ParameterTree::Entry &entry, const SectionSchema &parent,
              const std::string &path)
{
  const std::string plain = plain_name(entry.name), prefix = place_prefix(entry.place);
  const EntrySchema *known = find(parent.entries, plain);
  if (known == nullptr)
    throw Error(prefix + (find_section(parent, plain) != nullptr
                              ? in_quotes(path + entry.name) +
                                    " is a subsection, and has no value. In JSON, it is one object."
                              : "There is no entry " + in_quotes(path + entry.name) + "." +
                                    known_names(parent)));
  if (!entry.fault.empty())
    throw Error(prefix + path + known->name + " cannot be read. " + entry.fault);
  if (!known->accepts(entry.text))
    throw Error(prefix + path + known->name + " is " + in_quotes(entry.text) + ". " +
                about_decimal_commas(entry.text) + "Give " + known->kind.description + ".");
}

void validate(const ParameterTree &tree, const SectionSchema &schema, const std::string &path)
{
  for (const auto &[plain, entry] : tree.entries)
    validate(entry, schema, path);
  for (const auto &[plain, section] : tree.sections)
  {
    const SectionSchema *known = find_section(schema, plain);
    if (known == nullptr)
      throw Error(place_prefix(section.place) +
                  (find(schema.entries, plain) != nullptr
                       ? in_quotes(path + section.name) + " is no subsection. Give it one value."
                       : "There is no subsection " + in_quotes(path + section.name) + "." +
                             known_names(schema)));
    validate(section, *known, path + section.name + "/");
  }
}

bool differs(const ParameterTree &tree, const SectionSchema &schema)
{
  for (const auto &[plain, entry] : tree.entries)
    if (entry.text != find(schema.entries, plain)->default_text)
      return true;
  return std::any_of(tree.sections.begin(), tree.sections.end(),
                     [&](const auto &section)
                     { return differs(section.second, *find_section(schema, section.first)); });
}
} // namespace

void unpack_described_entries(ParameterTree &tree, const SectionSchema &schema)
{
  for (auto next = tree.sections.begin(); next != tree.sections.end();)
  {
    const auto at = next++;
    auto &[plain, section] = *at;
    if (const SectionSchema *known = find_section(schema, plain))
      unpack_described_entries(section, *known);
    else if (const auto value = section.entries.find("value"); value != section.entries.end())
    {
      tree.set({section.name, value->second.text, section.place, value->second.fault});
      tree.sections.erase(at);
    }
  }
}

ParameterSection::ParameterSection(const ParameterTree &tree, const SectionSchema &schema)
    : tree(&tree), schema(&schema)
{
  validate(tree, schema, "");
}

const std::string &ParameterSection::text(const std::string &entry) const
{
  const auto given = tree->entries.find(plain_name(entry));
  return given != tree->entries.end() ? given->second.text
                                      : named(schema->entries, entry).default_text;
}

bool ParameterSection::is_default(const std::string &entry) const
{
  return text(entry) == named(schema->entries, entry).default_text;
}

bool ParameterSection::allows(const std::string &entry) const
{
  return find(schema->entries, plain_name(entry)) != nullptr;
}

ParameterSection ParameterSection::section(const std::string &name) const
{
  static const ParameterTree empty;
  const auto given = tree->sections.find(plain_name(name));
  return {given != tree->sections.end() ? &given->second : &empty, &named(schema->sections, name),
          0};
}

std::vector<ParameterSection> ParameterSection::numbered(const std::string &name) const
{
  const SectionSchema &child = named(schema->sections, name);
  std::vector<ParameterSection> found;
  for (const auto &[plain, section] : tree->sections)
    if (const auto number = number_in(plain, child))
      found.push_back(ParameterSection(&section, &child, *number));
  std::stable_sort(found.begin(), found.end(),
                   [](const auto &a, const auto &b) { return a.index < b.index; });
  return found;
}

bool ParameterSection::is_changed() const
{
  return differs(*tree, *schema);
}

std::string ParameterSection::prefix() const
{
  return tree->name + (tree->place.empty() ? "" : " (" + tree->place + ")") + ": ";
}
} // namespace dealii_raycast::detail
