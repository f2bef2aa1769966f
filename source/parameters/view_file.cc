#include <dealii_raycast/view_file.h>

#include "base/error.h"
#include "base/messages.h"
#include "base/text_file.h"
#include "color/preset.h"
#include "parameters/parameter_values.h"
#include "parameters/view_file_state.h"
#include "parameters/view_reader.h"
#include "view/parts/limits.h"

#include <filesystem>
#include <iostream>
#include <map>

namespace dealii_raycast
{
namespace detail
{
namespace
{
/// Texts by the names under which they were asked for.
using Texts = std::map<std::string, std::string>;

const ParameterTree &descend(const ParameterTree &root, const std::string &path)
{
  const ParameterTree *tree = &root;
  for (const std::string &name : split(path, '/'))
  {
    const auto found = tree->sections.find(plain_name(name));
    require(found != tree->sections.end(),
            "It has no subsection " + in_quotes(path) + ". Put the views there.");
    tree = &found->second;
  }
  return *tree;
}

std::vector<RenderView> parse(const ViewFileState &file, const std::string &text,
                              const FileReader &read_preset)
{
  std::vector<RenderView> views;
  with_context(file.filename + ": ",
               [&]
               {
                 const ParameterTree root = parse_parameter_text(text);
                 views = read_views(descend(root, file.subsection), read_preset);
                 require(!views.empty(), "It holds no view. Add a subsection \"View 0\", and in "
                                         "it at least \"set Enabled = true\".");
               });
  return views;
}

void broadcast(const Team &team, Texts &texts)
{
  std::array<std::uint64_t, 1> n = {texts.size()};
  team.sum(Span<std::uint64_t>(n));
  auto next = texts.begin();
  for (std::uint64_t i = 0; i < n[0]; ++i)
  {
    std::pair<std::string, std::string> item;
    if (team.rank() == 0)
      item = *next++;
    team.broadcast(item.first);
    team.broadcast(item.second);
    texts.insert(std::move(item));
  }
}

/// Rank 0 reads the file and the presets that it names, and the others parse what it has read.
/// On rank 0, @p text gets the file's text even if that has a mistake.
ViewFileState::Version load(const Team &team, const ViewFileState &file, std::string &text)
{
  ViewFileState::Version version;
  Texts presets;
  const auto from_disk = [&](const std::string &name)
  {
    if (presets.count(name) == 0)
      presets.emplace(
          name, read_text_file((std::filesystem::path(file.filename).parent_path() / name).string(),
                               max_preset_file_size));
    return presets.at(name);
  };
  team.together(
      [&]
      {
        if (team.rank() != 0)
          return;
        text = read_text_file(file.filename, limits::view_file_size);
        version.views = parse(file, text, from_disk);
      });
  team.broadcast(text);
  broadcast(team, presets);
  team.together(
      [&]
      {
        if (team.rank() != 0)
          version.views =
              parse(file, text, [&](const std::string &name) { return presets.at(name); });
      });

  Digest contents = Digest::of(text);
  for (const auto &preset : presets)
    contents.add(preset.second);
  version.contents = contents.value();
  return version;
}
} // namespace

void ViewFileState::use_views(const Team &team,
                              const std::function<void(const std::vector<RenderView> &)> &draw)
{
  if (good && read == ViewFile::Read::once)
    return draw(good->views);

  std::optional<Version> edited;
  std::string text, mistake;
  try
  {
    edited = load(team, *this, text);
    draw(edited->views);
    good = std::move(edited);
    last_warning.reset();
    return;
  }
  catch (const Error &error)
  {
    if (!good || (edited && edited->contents == good->contents))
      throw;
    mistake = error.what();
  }

  // If this throws as well, the edit was not the cause.
  draw(good->views);
  const std::uint64_t warning = Digest::of(text, mistake).value();
  if (warning != last_warning && team.rank() == 0)
    std::cerr << "Warning from dealii-raycast: keeping the last good views of " + filename + ". " +
                     mistake + "\n"
              << std::flush;
  last_warning = warning;
}

Digest ViewFileState::digest() const
{
  return Digest::of(filename, subsection, read, good ? good->contents : 0);
}
} // namespace detail

ViewFile::ViewFile(const std::string &filename, Read read, const std::string &subsection)
    : state(std::make_shared<detail::ViewFileState>())
{
  state->filename = filename;
  state->subsection = subsection;
  state->read = read;
}
} // namespace dealii_raycast
