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

std::string read_parameter_file(const std::string &path)
{
  return decode_text(read_file(path, limits::view_file_size), path, BadBytes::mark);
}

/// Takes the files that it names from @p named. With @p from_disk, it adds those that are missing.
ViewFileState::Version parse(const ViewFileState &file, const std::string &text, Texts &named,
                             bool from_disk)
{
  const auto beside = [&](const std::string &name)
  { return (std::filesystem::path(file.filename).parent_path() / name).string(); };
  const auto kept = [&](const std::string &key, const auto &read)
  {
    if (from_disk && named.count(key) == 0)
      named.emplace(key, read());
    return named.at(key);
  };

  // ParameterHandler looks in the working directory.
  const FileReader read_included = [&](const std::string &name)
  {
    std::error_code ignored;
    return kept("include " + name,
                [&] {
                  return read_parameter_file(std::filesystem::exists(name, ignored) ? name
                                                                                    : beside(name));
                });
  };
  ReadingContext context{
      [&](const std::string &name)
      {
        return kept("preset " + name,
                    [&] { return read_text_file(beside(name), max_preset_file_size); });
      }};

  ViewFileState::Version version;
  with_context(file.filename + ": ",
               [&]
               {
                 const ParameterTree root = parse_parameter_text(text, read_included);
                 version.views = read_views(descend(root, file.subsection), context);
                 require(!version.views.empty(),
                         "It holds no view. Add a subsection \"View 0\", and in "
                         "it at least \"set Enabled = true\".");
               });

  Digest contents = Digest::of(text);
  for (const auto &other : named)
    contents.add(other.second);
  version.contents = contents.value();
  version.warnings = std::move(context.warnings);
  return version;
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

/// Rank 0 reads the file and the files that it names, and the others parse what it has read.
/// On rank 0, @p text gets the file's text even if that has a mistake.
ViewFileState::Version load(const Team &team, const ViewFileState &file, std::string &text)
{
  ViewFileState::Version version;
  Texts named;
  team.together(
      [&]
      {
        if (team.rank() != 0)
          return;
        text = read_parameter_file(file.filename);
        version = parse(file, text, named, true);
      });
  team.broadcast(text);
  broadcast(team, named);
  team.together(
      [&]
      {
        if (team.rank() != 0)
          version = parse(file, text, named, false);
      });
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
    team.collectively(
        [&]
        {
          edited = load(team, *this, text);
          draw(edited->views);
          if (team.rank() == 0 && (!good || good->contents != edited->contents))
            for (const std::string &warning : edited->warnings)
              warn(filename + ": " + warning);
        });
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
    warn("keeping the last good views of " + filename + ". " + mistake);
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
