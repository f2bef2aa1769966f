#include "parameters/view_schema.h"

#include "base/words.h"
#include "parameters/value_formats.h"

namespace dealii_raycast::detail
{
namespace
{
template <typename T>
ValueKind kind_of()
{
  return {Format<T>::description(),
          [](const std::string &text) { return Format<T>::parse(text).has_value(); }};
}

/// A default, as a file would give it. Files that a ParameterHandler has printed hold these texts,
/// and a subsection counts as unused if all its texts are these.
template <typename T>
std::string default_text(const T &value)
{
  if constexpr (std::is_same_v<T, std::string>)
    return value;
  else if constexpr (std::is_same_v<T, DisplacementField>)
    return value.field;
  else if constexpr (std::is_same_v<T, bool>)
    return value ? "true" : "false";
  else if constexpr (std::is_enum_v<T>)
    return choices(value).at(static_cast<std::size_t>(value));
  else
  {
    std::string text;
    for (const double number : Numbers::in(value))
      text += (text.empty() ? "" : ", ") + to_exact_text(number);
    const bool is_color = std::is_same_v<T, Color> || std::is_same_v<T, Background>;
    return is_color && text == "0, 0, 0" ? "black" : text;
  }
}

template <typename T>
std::string default_text(const std::optional<T> &value)
{
  return value ? default_text(*value) : "";
}

std::string limits_text(const OptionLimits &limits)
{
  switch (limits.kind)
  {
  case OptionLimits::Kind::between:
    if (limits.most >= largest_double)
      return "at least " + to_exact_text(limits.least);
    return to_exact_text(limits.least) + " to " + to_exact_text(limits.most);
  case OptionLimits::Kind::positive:
    return "above 0";
  case OptionLimits::Kind::direction:
    return "not zero";
  case OptionLimits::Kind::length:
    return "at most " + to_exact_text(limits.most) + " " + limits.noun;
  case OptionLimits::Kind::none:
  case OptionLimits::Kind::finite: // A file cannot give any other number.
    break;
  }
  return "";
}

/// Lists the entries of one subsection, by walking over values that have their defaults.
class SchemaBuilder : public OptionVisitor<SchemaBuilder>
{
public:
  using OptionVisitor::part;

  template <typename T>
  void row(const char *name, const T &member, const char *description,
           const OptionLimits &limits = {})
  {
    add({name, default_text(member), kind_of<T>(), description, limits_text(limits)});
  }

  template <typename T>
  void toggle(const char *name, std::optional<T> &value, const char *description)
  {
    row(name, value.has_value(), description);
    list<T>();
  }

  template <typename T>
  void section(const char *name, T &value)
  {
    SchemaBuilder inner;
    inner.schema.name = name;
    inner.part(value);
    schema.sections.push_back(std::move(inner.schema));
  }

  template <typename T>
  void numbered(const char *name, std::vector<T> &, unsigned int max_count, const char *)
  {
    SchemaBuilder inner;
    inner.schema.name = name;
    inner.schema.max_count = max_count;
    inner.list<T>();
    std::vector<EntrySchema> &entries = inner.schema.entries;
    if (entries.front().name != "Type")
      entries.insert(entries.begin(), {"Enabled", "", kind_of<bool>(),
                                       "If this is empty, the subsection is used if any other "
                                       "entry in it differs from its default.",
                                       ""});
    schema.sections.push_back(std::move(inner.schema));
  }

  /// The subsection has the entries of all kinds.
  template <typename Kinds, typename Variant>
  void one_of(const Kinds &kinds, Variant &, const char *description)
  {
    std::vector<std::string> types;
    types.reserve(kinds.size() + 1);
    for (const auto &kind : kinds)
      types.emplace_back(kind.type);
    types.emplace_back("none");
    const auto accepts = [types](const std::string &text)
    { return find_choice(text, types).has_value(); };
    add({"Type", "", {"one of: " + listed(types), accepts}, description, ""});

    for (auto kind : kinds)
      OptionVisitor::one_of(kinds, kind.default_value, description);
  }

  template <typename T>
  void part(std::optional<T> &)
  {
    list<T>();
  }

  void part(std::optional<Camera> &) { list<CameraArguments>(); }
  void part(ColorMap &) { list<ColorMapArguments>(); }

  SectionSchema schema;

private:
  template <typename T>
  void list()
  {
    std::conditional_t<std::is_same_v<T, Clip>, ClipArguments, T> defaults;
    part(defaults);
  }

  /// Kinds can share an entry. If their defaults differ, its own is empty, and leaves each kind's.
  void add(EntrySchema entry)
  {
    for (EntrySchema &known : schema.entries)
      if (known.name == entry.name)
      {
        if (known.default_text != entry.default_text)
          known.default_text.clear();
        if (known.documentation.find(entry.documentation) == std::string::npos)
          known.documentation += " " + entry.documentation;
        return;
      }
    schema.entries.push_back(std::move(entry));
  }
};

SectionSchema make_schema()
{
  SchemaBuilder top;
  top.row("Format version", 1U, "Later releases read all earlier versions.");
  std::vector<RenderView> views;
  top.numbered("View", views, limits::views, "view");
  return std::move(top.schema);
}
} // namespace

const SectionSchema &view_schema()
{
  static const SectionSchema schema = make_schema();
  return schema;
}
} // namespace dealii_raycast::detail
