#pragma once

#include "series/step_list.h"

#include <string>
#include <string_view>
#include <vector>

namespace dealii_raycast::detail
{
/// One row of a series' data.csv.
struct CinemaRow
{
  std::string time;
  unsigned int step = 0;
  std::string view;
  std::string file; ///< Relative to the folder.
};

using CinemaTable = std::vector<CinemaRow>;

/// A time as Cinema wants it: never in the form of an integer.
std::string time_cell(double time);

/// Throws an Error that names @p file and the line if @p text is not such a table.
CinemaTable parse_cinema_table(std::string_view text, const std::string &file);

/// A Cinema Spec D data.csv.
extern const StepList::Form cinema_form;

/// The lines of that file. A view's name gets an apostrophe in front if a reader could take it for
/// a number or a formula; parse_cinema_table() takes that off again.
std::string cinema_lines(const CinemaTable &table);

/// Puts @p row in its place by step, or in that of the row with the same file but for its ending.
void insert_frame(CinemaTable &table, CinemaRow row);
} // namespace dealii_raycast::detail
