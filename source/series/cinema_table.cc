#include "series/cinema_table.h"

#include "base/error.h"
#include "base/text_file.h"
#include "base/words.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
namespace
{
/// Spreadsheets run formulas, and Cinema gives a column the type that its first value can have.
bool needs_guard(std::string_view name)
{
  const std::string bare = folded(name);
  if (trimmed(name).empty())
    return true;
  const bool starts_formula = std::string_view("=+-@").find(trimmed(name)[0]) != std::string::npos;
  const bool starts_with_guard = trimmed(name)[0] == '\'';
  const bool is_decimal = !bare.empty() &&
                          bare.find_first_not_of("0123456789.e+") == std::string::npos &&
                          bare[0] != 'e';
  const bool is_other_number =
      bare.substr(0, 2) == "0x" || bare == "nan" || bare == "inf" || bare == "infinity";
  return starts_formula || starts_with_guard || is_decimal || is_other_number;
}

void append_cell(std::string &text, const std::string &cell)
{
  if (cell.find_first_of("\",;") == std::string::npos)
  {
    text += cell;
    return;
  }
  text += '"';
  for (const char c : cell)
    text.append(c == '"' ? 2 : 1, c);
  text += '"';
}

/// The cells of one line by RFC 4180, or none if a quote is left open.
std::vector<std::string> split_cells(std::string_view line)
{
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i)
    if (line[i] == ',' && !quoted)
      cells.emplace_back();
    else if (line[i] != '"')
      cells.back() += line[i];
    else if (quoted && line.substr(i, 2) == "\"\"")
      cells.back() += line[++i];
    else
      quoted = !quoted;
  return quoted ? std::vector<std::string>() : cells;
}

std::optional<CinemaRow> to_row(std::vector<std::string> cells)
{
  if (cells.size() != 4 || trimmed(cells[3]).empty())
    return std::nullopt;
  const std::optional<double> time = to_number<double>(cells[0]);
  const std::optional<unsigned int> step = to_number<unsigned int>(cells[1]);
  if (!time || !step)
    return std::nullopt;
  cells[2].erase(0, cells[2].substr(0, 1) == "'" ? 1 : 0);
  return CinemaRow{time_cell(*time), *step, std::move(cells[2]), std::string(trimmed(cells[3]))};
}

bool is_header(const std::vector<std::string> &cells)
{
  std::string joined;
  for (const std::string &cell : cells)
    joined += cell + ",";
  return folded(joined) == folded(trimmed(cinema_form.head)) + ",";
}

std::string_view stem_of(const CinemaRow &row)
{
  return std::string_view(row.file).substr(0, row.file.rfind('.'));
}

bool earlier(const CinemaRow &a, const CinemaRow &b)
{
  return a.step < b.step;
}

std::optional<unsigned int> step_of_line(std::string_view line)
{
  const std::optional<CinemaRow> row = to_row(split_cells(line));
  return row ? std::optional(row->step) : std::nullopt;
}
} // namespace

const StepList::Form cinema_form{"time,step,view,FILE\r\n", "", step_of_line};

std::string time_cell(double time)
{
  if (!std::isfinite(time))
    return "NaN";
  // The last digits of a sum of time steps are noise.
  const std::string text = to_text(time, 13);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

CinemaTable parse_cinema_table(std::string_view text, const std::string &file)
{
  CinemaTable table;
  bool has_header = false;
  for (std::size_t n_line = 1; !text.empty(); ++n_line)
  {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (line.find_first_not_of(" \t\r,") == std::string::npos)
      continue;
    if (!has_header)
    {
      if (!is_header(split_cells(trimmed(line))))
        throw Error(place_in_file(file, n_line) +
                    "This is not the table of a time series, which starts with \"" +
                    std::string(trimmed(cinema_form.head)) +
                    "\". Move the file away, or choose another folder.");
      has_header = true;
    }
    else if (std::optional<CinemaRow> row = to_row(split_cells(line)))
      table.push_back(std::move(*row));
    else
      throw Error(place_in_file(file, n_line) +
                  "A row needs a time, a step, a view and a file. Mend or delete this one.");
  }
  std::stable_sort(table.begin(), table.end(), earlier);
  return table;
}

std::string cinema_lines(const CinemaTable &table)
{
  std::string text;
  for (const CinemaRow &row : table)
  {
    text.append(row.time).append(",").append(std::to_string(row.step)).append(",");
    append_cell(text, needs_guard(row.view) ? "'" + row.view : row.view);
    text += ',';
    append_cell(text, row.file);
    text += "\r\n";
  }
  return text;
}

void insert_frame(CinemaTable &table, CinemaRow row)
{
  const auto [first, last] = std::equal_range(table.begin(), table.end(), row, earlier);
  const auto same =
      std::find_if(first, last, [&](const CinemaRow &old) { return stem_of(old) == stem_of(row); });
  if (same != last)
    *same = std::move(row);
  else
    table.insert(last, std::move(row));
}
} // namespace dealii_raycast::detail
