#include "series/series_folder.h"

#include "base/text_file.h"
#include "base/utf8.h"
#include "comm/agreement.h"
#include "output/image_files.h"
#include "output/pending_file.h"
#include "series/viewer.h"

#include <filesystem>

namespace dealii_raycast::detail
{
namespace
{
/// Room for ten million frames.
constexpr std::size_t max_record_size = std::size_t(1) << 30;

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
        open_folder();
        HeldHistory current;
        current.record(0, history.latest());
        text = current.text();
      });
  team.broadcast(text);
  steady = SteadyValues(settings, HeldHistory(text, path(held_file)).latest());
}

std::string SeriesFolder::path(const std::string &file) const
{
  return std::filesystem::path(settings.folder) / file;
}

void SeriesFolder::open_folder()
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

  if (const std::string file = path(held_file); exists(file))
    history = HeldHistory(read_text_file(file), file);
  history.rewind(step);
  if (const std::string file = path(table_file); exists(file))
    table = parse_cinema_table(read_text_file(file, max_record_size), file);
  if (const std::string file = path(viewer_file);
      settings.format == TimeSeries::Format::png && exists(file))
    if (const std::string page = read_file(file, max_record_size);
        !page.empty() && !is_viewer_page(page))
      throw Error("\"" + file +
                  "\" is not the viewer of a time series, and would be lost. Move it away, or "
                  "choose another folder.");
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

/// Each file is replaced in one step, and only after all that it refers to.
void SeriesFolder::write_records(const std::vector<CinemaRow> &rows)
{
  history.record(step, steady.values());
  replace_file(path(held_file), history.text());
  for (const CinemaRow &row : rows)
    insert_frame(table, row);
  replace_file(path(table_file), format_cinema_table(table));
  if (settings.format == TimeSeries::Format::png)
    replace_file(path(viewer_file), viewer_page(table));
}
} // namespace dealii_raycast::detail
