#include "parameters/view_reader.h"

#include "base/error.h"
#include "parameters/parameter_section.h"
#include "parameters/value_formats.h"
#include "view/parts/check_limits.h"

#include <deal.II/base/exceptions.h>

#include <iostream>

namespace dealii_raycast::detail
{
namespace
{
/// Runs @p read, and says where its mistakes are, also those that public constructors find.
void read_in(const ParameterSection &section, const std::function<void()> &read)
{
  try
  {
    with_context(section.prefix(), read);
  }
  catch (const dealii::ExceptionBase &fault)
  {
    throw Error(section.prefix() + fault.what());
  }
}

/// Whether a numbered subsection describes an item. It has either "Enabled" or "Type" to say so.
bool is_in_use(const ParameterSection &section)
{
  if (section.allows("Enabled"))
    return parse_boolean(section.text("Enabled")).value_or(section.is_changed());
  require(section.has("Type") || !section.is_changed(),
          "It has entries, but no Type. Set one, or \"none\" to switch it off.");
  return section.has("Type") && plain_name(section.text("Type")) != "none";
}

/// Fills members from one subsection, whose values have been checked against the schema. A member
/// whose entry has its default is left alone.
class OptionReader : public OptionVisitor<OptionReader>
{
public:
  using OptionVisitor::part;

  OptionReader(const ParameterSection &entries, ReadingContext &context)
      : entries(entries), context(context)
  {
  }

  template <typename T>
  void row(const char *name, T &member, const char *, const OptionLimits & = {})
  {
    if (!entries.is_default(name))
      member = Format<T>::parse(entries.text(name)).value();
  }

  template <typename T>
  void toggle(const char *name, std::optional<T> &value, const char *)
  {
    if (parse_boolean(entries.text(name)).value_or(false))
      value = read<T>();
  }

  template <typename T>
  void section(const char *name, T &value)
  {
    const ParameterSection inner = entries.section(name);
    read_in(inner, [&] { OptionReader(inner, context).part(value); });
  }

  template <typename T>
  void numbered(const char *name, std::vector<T> &items, unsigned int, const char *)
  {
    for (const ParameterSection &inner : entries.numbered(name))
      read_in(inner,
              [&]
              {
                if (is_in_use(inner))
                  items.push_back(OptionReader(inner, context).read<T>());
              });
  }

  template <typename Kinds, typename Variant>
  void one_of(const Kinds &kinds, Variant &value, const char *description)
  {
    for (const auto &kind : kinds)
      if (plain_name(kind.type) == plain_name(entries.text("Type")))
        value = kind.default_value;
    OptionVisitor::one_of(kinds, value, description);
  }

  /// A height field or a displacement is there if it names a field.
  template <typename T>
  void part(std::optional<T> &value)
  {
    if (entries.has("Field"))
      value = read<T>();
  }

  void part(std::optional<Camera> &camera)
  {
    if (entries.is_changed())
      camera = make_camera(read<CameraArguments>());
  }

  void part(ColorMap &map) { map = make_color_map(read<ColorMapArguments>(), context); }

  /// Like its constructors, the reader refuses a transfer function at once.
  void part(TransferFunction &function)
  {
    list_options(*this, function);
    check_limits(function);
  }

private:
  template <typename T>
  T read()
  {
    if constexpr (std::is_same_v<T, Clip>)
      return make_clip(read<ClipArguments>());
    else
    {
      T value;
      part(value);
      return value;
    }
  }

  const ParameterSection &entries;
  ReadingContext &context;
};

/// This comes first, since a newer format may have names that this one lacks.
void check_version(const ParameterTree &tree)
{
  const auto entry = tree.entries.find(plain_name("Format version"));
  if (entry == tree.entries.end())
    return;
  const unsigned int version = parse_count(entry->second.text).value_or(0);
  require(version >= 1 && version <= view_format_version,
          place_prefix(entry->second.place) + "The format version is " +
              in_quotes(entry->second.text) + ", but this dealii-raycast reads none later than " +
              std::to_string(view_format_version) + ". Use a later release, or that version.");
}
} // namespace

std::vector<RenderView> read_views(ParameterTree tree, ReadingContext &context)
{
  unpack_described_entries(tree, view_schema());
  check_version(tree);
  const ParameterSection top(tree, view_schema());
  std::vector<RenderView> views;
  OptionReader(top, context).numbered("View", views, limits::views, "view");
  return views;
}

void warn(const std::string &text)
{
  std::cerr << "Warning from dealii-raycast: " + text + "\n" << std::flush;
}
} // namespace dealii_raycast::detail
