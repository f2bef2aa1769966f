#include "series/series_folder.h"

#include "base/text_file.h"
#include "base/utf8.h"
#include "base/words.h"
#include "comm/agreement.h"
#include "output/image_files.h"
#include "output/pending_file.h"
#include "series/viewer.h"

#include <filesystem>

namespace dealii_raycast::detail
{
namespace
{
constexpr const char *table_file = "data.csv", *held_file = "series.json",
                     *viewer_file = "index.html";

bool exists(const std::string &file)
{
  std::error_code fault;
  return std::filesystem::status(file, fault).type() != std::filesystem::file_type::not_found;
}

/// The step has leading zeros, so that a view's files sort by name.
std::string frame_file(std::size_t view, unsigned int step, TimeSeries::Format format)
{
  std::string digits = std::to_string(step);
  digits.insert(0, 8 - std::min<std::size_t>(8, digits.size()), '0');
  return "view" + std::to_string(view) + "-" + digits +
         (format == TimeSeries::Format::png ? ".png" : ".ppm");
}

/// A run that is killed can leave the start of a row.
std::string without_unfinished_row(std::string bytes)
{
  const std::size_t start = bytes.rfind('\n') + 1;
  const std::string_view last = trimmed(std::string_view(bytes).substr(start));
  const std::string_view ending = last.substr(std::min(last.rfind('.'), last.size()));
  if (bytes.rfind(cinema_form.head, 0) == 0 && ending != ".png" && ending != ".ppm")
    bytes.resize(start);
  return bytes;
}

/// Cinema tells views apart by their names alone.
std::string distinct_name(const std::string &given, const std::vector<CinemaRow> &earlier)
{
  const std::string plain = "view " + std::to_string(earlier.size());
  std::string name = given.empty() ? plain : printable(given);
  while (std::any_of(earlier.begin(), earlier.end(),
                     [&](const CinemaRow &row) { return row.view == name; }))
    name += " (" + plain + ")";
  return name;
}
} // namespace

SeriesFolder::SeriesFolder(const Team &team, const TimeSeries &settings, unsigned int step,
                           double time)
    : team(team), settings(settings), step(step), time(time)
{
  check_agreement(team, {{"the time series or the step",
                          Digest::of(settings.folder, settings.format, settings.hold_camera,
                                     settings.ranges, step)}});
  std::string text;
  team.together(
      [&]
      {
        if (team.rank() != 0)
          return;
        make_folder();
        text = open_lists().held.line_before;
      });
  team.broadcast(text);
  steady = SteadyValues(settings, parse_held_line(text, path(held_file)));
}

std::string SeriesFolder::path(const std::string &file) const
{
  return std::filesystem::path(settings.folder) / file;
}

void SeriesFolder::make_folder() const
{
  if (settings.format == TimeSeries::Format::png)
    check_png_support();
  if (settings.folder.empty())
    throw Error("The time series has no folder. Give it one, such as \"frames\".");
  std::error_code fault;
  std::filesystem::create_directories(settings.folder, fault);
  if (fault)
    throw Error("Cannot make the folder \"" + settings.folder +
                "\" for the time series: " + fault.message() + ".");
}

std::optional<SeriesFolder::Lists> SeriesFolder::open_lists_as_they_are() const
{
  std::optional<StepList> held = StepList::open(path(held_file), held_form, step);
  std::optional<StepList> table = StepList::open(path(table_file), cinema_form, step);
  if (!held || !table)
    return std::nullopt;
  Lists lists{std::move(*held), std::move(*table), std::nullopt};
  if (settings.format == TimeSeries::Format::png)
    lists.viewer = StepList::open(path(viewer_file), viewer_form(), step);
  return lists;
}

SeriesFolder::Lists SeriesFolder::open_lists() const
{
  // A run may have been killed between the table and the viewer.
  const bool has_viewer = settings.format == TimeSeries::Format::png;
  std::optional<Lists> lists = open_lists_as_they_are();
  if (!lists ||
      (has_viewer && (!lists->viewer || lists->viewer->last_step != lists->table.last_step)))
  {
    mend_lists();
    lists = open_lists_as_they_are();
  }
  if (!lists || (has_viewer && !lists->viewer))
    throw Error("The lists in \"" + settings.folder +
                "\" changed while they were read. Let only one run write to that folder.");
  return std::move(*lists);
}

/// All are read before any is written, so that a foreign folder stays as it is.
void SeriesFolder::mend_lists() const
{
  std::string held;
  if (const std::string file = path(held_file); exists(file))
    held =
        mended_held_lines(decode_text(read_file(file, max_list_size), file, BadBytes::mark), file);
  CinemaTable table;
  if (const std::string file = path(table_file); exists(file))
    table = parse_cinema_table(
        decode_text(without_unfinished_row(read_file(file, max_list_size)), file), file);

  if (const std::string file = path(viewer_file); settings.format == TimeSeries::Format::png)
  {
    const std::string page = exists(file) ? read_file(file, max_list_size) : "";
    if (!page.empty() && !is_viewer_page(page))
      throw Error("\"" + file +
                  "\" is not the viewer of a time series, and would be lost. Move it away, or "
                  "choose another folder.");
    replace_file(file, viewer_form().around(viewer_lines(table)));
  }
  replace_file(path(held_file), held_form.around(held));
  replace_file(path(table_file), cinema_form.around(cinema_lines(table)));
}

void SeriesFolder::add_frame(const std::vector<SeriesPicture> &pictures)
{
  check_agreement(team, {{"the number of views", Digest::of(pictures.size())}});
  std::vector<CinemaRow> rows;
  for (const SeriesPicture &picture : pictures)
  {
    rows.push_back({time_cell(time), step, distinct_name(picture.view_name, rows),
                    frame_file(rows.size(), step, settings.format)});
    const auto write = settings.format == TimeSeries::Format::png ? write_png : write_ppm;
    write(team, *picture.image, picture.annotations, path(rows.back().file));
  }
  team.together(
      [&]
      {
        if (team.rank() == 0 && !rows.empty())
          write_records(rows);
      });
}

/// Each list is written only after all that it refers to.
void SeriesFolder::write_records(const std::vector<CinemaRow> &rows) const
{
  const Lists lists = open_lists();
  const bool has_changed =
      parse_held_line(lists.held.line_before, path(held_file)) != steady.values();
  lists.held.put(has_changed ? held_line(step, steady.values()) : "", StepList::Later::drop);

  CinemaTable table =
      parse_cinema_table(cinema_form.around(lists.table.lines_at_step), path(table_file));
  for (const CinemaRow &row : rows)
    insert_frame(table, row);
  lists.table.put(cinema_lines(table), StepList::Later::keep);
  if (lists.viewer)
    lists.viewer->put(viewer_lines(table), StepList::Later::keep);
}
} // namespace dealii_raycast::detail
