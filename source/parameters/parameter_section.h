#pragma once

#include "parameters/parameter_tree.h"
#include "parameters/view_schema.h"

#include <optional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// In its long style of JSON, ParameterHandler describes each entry by an object with a "value".
/// This turns them into entries. Only the schema can tell them from subsections.
void unpack_described_entries(ParameterTree &tree, const SectionSchema &schema);

/// A section of parameters beside its schema, which supplies what was left out. Both must outlive
/// this object.
class ParameterSection
{
public:
  /// Throws an Error that names the line if @p tree, at any depth, has a name or a value that
  /// @p schema does not allow.
  ParameterSection(const ParameterTree &tree, const SectionSchema &schema);

  /// These take names that the schema has. Numbered sections come in the order of their numbers.
  const std::string &text(const std::string &entry) const;
  ParameterSection section(const std::string &name) const;
  std::vector<ParameterSection> numbered(const std::string &name) const;

  bool has(const std::string &entry) const { return !text(entry).empty(); }

  bool is_default(const std::string &entry) const;
  bool allows(const std::string &entry) const; ///< Whether the schema has that name.

  /// Whether any entry, at any depth, differs from its default.
  bool is_changed() const;

  /// As in "Layer 0 (line 3): ".
  std::string prefix() const;

  unsigned int index = 0; ///< Of a numbered section.

private:
  ParameterSection(const ParameterTree *tree, const SectionSchema *schema, unsigned int index)
      : index(index), tree(tree), schema(schema)
  {
  }

  const ParameterTree *tree;
  const SectionSchema *schema;
};
} // namespace dealii_raycast::detail
