#include "series/step_list.h"

#include "base/text_file.h"
#include "output/pending_file.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace dealii_raycast::detail
{
namespace
{
/// Reads single lines of a list, and notes whether all of them were in its form.
class LineReader
{
public:
  struct Line
  {
    std::uint64_t begin = 0;
    std::string text;
    unsigned int step = 0;
  };

  LineReader(const std::string &file, std::uint64_t size, const StepList::Form &form)
      : begin(form.head.size()), end(size - form.tail.size()), stream(file, std::ios::binary),
        form(form)
  {
    is_in_form =
        read(0, begin) == form.head && read(end, size) == form.tail && read(end - 1, end) == "\n";
  }

  std::string read(std::uint64_t from, std::uint64_t to)
  {
    std::string bytes(to - from, '\0');
    stream.seekg(static_cast<std::streamoff>(from));
    stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    return bytes;
  }

  /// The line that holds the byte at this offset.
  Line line_at(std::uint64_t offset)
  {
    Line line{begin, {}};
    constexpr std::uint64_t window = 512;
    for (std::uint64_t to = offset; to > line.begin;)
    {
      const std::uint64_t from = to - std::min(window, to - begin);
      if (const std::size_t found = read(from, to).rfind('\n'); found != std::string::npos)
        line.begin = from + found + 1;
      to = from;
    }
    stream.seekg(static_cast<std::streamoff>(line.begin));
    std::getline(stream, line.text);
    line.text += '\n';
    const std::optional<unsigned int> step = form.step_of(line.text);
    is_in_form = is_in_form && stream && step;
    line.step = step.value_or(0);
    return line;
  }

  /// Where the first line of @p step or a later one begins.
  std::uint64_t first_from(std::uint64_t step)
  {
    std::uint64_t lower = begin, upper = end;
    while (lower < upper && is_in_form)
      if (const Line line = line_at(lower + (upper - lower) / 2); line.step < step)
        lower = line.begin + line.text.size();
      else
        upper = line.begin;
    return upper;
  }

  const std::uint64_t begin, end;
  bool is_in_form = false;

private:
  std::ifstream stream;
  const StepList::Form &form;
};
} // namespace

std::optional<StepList> StepList::open(const std::string &file, const Form &form, unsigned int step)
{
  std::error_code fault;
  const std::uint64_t size = std::filesystem::file_size(file, fault);
  if (fault || size < form.head.size() + form.tail.size())
    return std::nullopt;

  LineReader reader(file, size, form);
  StepList list;
  list.file = file;
  list.form = form;
  list.step_begin = list.step_end = list.list_end = reader.end;
  if (reader.is_in_form && reader.begin < reader.end)
  {
    const unsigned int last_step = reader.line_at(reader.end - 1).step;
    list.last_step = last_step;
    if (reader.line_at(reader.begin).step > last_step)
      return std::nullopt;
    if (step <= last_step)
    {
      list.step_begin = reader.first_from(step);
      list.step_end = std::max(list.step_begin, reader.first_from(step + std::uint64_t(1)));
      list.lines_at_step = reader.read(list.step_begin, list.step_end);
    }
    if (list.step_begin > reader.begin)
      list.line_before = reader.line_at(list.step_begin - 1).text;
  }
  return reader.is_in_form ? std::optional(std::move(list)) : std::nullopt;
}

void StepList::put(const std::string &lines, Later later) const
{
  if (lines == lines_at_step)
    return;
  if (step_begin == list_end)
    return append(lines);
  const std::uint64_t end = later == Later::keep ? step_end : list_end;
  replace_file(file, read_file(file, max_list_size).replace(step_begin, end - step_begin, lines));
}

void StepList::append(const std::string &lines) const
{
  const auto end_with = [this](const std::string &text)
  {
    PlainFile plain(file, file);
    plain.write_at(list_end, text + std::string(form.tail));
    plain.close();
  };
  try
  {
    end_with(lines);
  }
  catch (const Error &)
  {
    // The old end needs no more room on a full disk than it had.
    std::error_code ignored;
    std::filesystem::resize_file(file, list_end + form.tail.size(), ignored);
    end_with("");
    throw;
  }
}
} // namespace dealii_raycast::detail
