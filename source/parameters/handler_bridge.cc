#include "parameters/handler_bridge.h"

#include "base/error.h"
#include "base/traps_off.h"
#include "parameters/view_schema.h"
#include "view/parts/limits.h"

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/patterns.h>

#include <algorithm>
#include <memory>

namespace dealii_raycast::detail
{
namespace
{
/// deal.II's own patterns for numbers follow the program's locale, and allow no empty value.
class EntryPattern : public dealii::Patterns::PatternBase
{
public:
  explicit EntryPattern(const EntrySchema &entry) : entry(entry) {}

  bool match(const std::string &text) const override
  {
    const TrapsOff traps_off;
    return entry.accepts(stripped(text));
  }

  std::string description(const OutputStyle style) const override
  {
    return style == Machine ? "[" + entry.kind.description + "]" : entry.kind.description;
  }

  std::unique_ptr<PatternBase> clone() const override
  {
    return std::make_unique<EntryPattern>(entry);
  }

private:
  const EntrySchema &entry;
};

std::string name_of(const SectionSchema &schema, unsigned int index)
{
  return schema.max_count == 0 ? schema.name : schema.name + " " + std::to_string(index);
}

/// Numbered subsections of this section come @p n times, and deeper ones @p n_deeper times.
void declare(dealii::ParameterHandler &prm, const SectionSchema &schema, unsigned int n,
             unsigned int n_deeper)
{
  for (const EntrySchema &entry : schema.entries)
    prm.declare_entry(entry.name, entry.default_text, EntryPattern(entry), entry.documentation);
  for (const SectionSchema &section : schema.sections)
    for (unsigned int i = 0; i < std::clamp(section.max_count, 1U, n); ++i)
    {
      prm.enter_subsection(name_of(section, i));
      declare(prm, section, n_deeper, n_deeper);
      prm.leave_subsection();
    }
}

void copy(const dealii::ParameterHandler &prm, const SectionSchema &schema,
          const std::vector<std::string> &path, ParameterTree &tree)
{
  for (const EntrySchema &entry : schema.entries)
    tree.set({entry.name, stripped(prm.get(path, entry.name))});
  for (const SectionSchema &section : schema.sections)
    for (unsigned int i = 0; i < std::max(section.max_count, 1U); ++i)
    {
      std::vector<std::string> deeper = path;
      deeper.push_back(name_of(section, i));
      if (!prm.subsection_path_exists(deeper))
        break;
      copy(prm, section, deeper, tree.section(deeper.back()));
    }
}
} // namespace

void declare_views(dealii::ParameterHandler &prm, unsigned int n_views, unsigned int n_layers)
{
  require(n_views >= 1 && n_views <= limits::views && n_layers >= 1 && n_layers <= limits::layers,
          "declare_parameters() was asked for " + std::to_string(n_views) + " views of " +
              std::to_string(n_layers) + " layers. Ask for 1 to " + std::to_string(limits::views) +
              " views of 1 to " + std::to_string(limits::layers) + " layers.");
  declare(prm, view_schema(), n_views, n_layers);
}

ParameterTree tree_of(dealii::ParameterHandler &prm)
{
  require(prm.subsection_path_exists({"View 0", "Layer 0"}),
          "parse_parameters() finds no views in this subsection. Call declare_parameters() first, "
          "and enter the same subsection for both.");
  ParameterTree tree;
  copy(prm, view_schema(), {}, tree);
  return tree;
}
} // namespace dealii_raycast::detail
