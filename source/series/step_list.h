#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace dealii_raycast::detail
{
/// A text file of a fixed head, lines that are sorted by their steps, and a fixed tail. All lists
/// of a series have this form, so that a frame can find its place in them without reading the rest.
class StepList
{
public:
  struct Form
  {
    std::string_view head, tail;

    /// Gets a line with its end. Gives nothing for one that is not of this list.
    std::optional<unsigned int> (*step_of)(std::string_view line);

    std::string around(std::string_view lines) const
    {
      return std::string(head).append(lines).append(tail);
    }
  };

  /// Looks up one step. Gives nothing if the file is missing, or what it sees is not in this form.
  static std::optional<StepList> open(const std::string &file, const Form &form, unsigned int step);

  std::string line_before;               ///< The last line of an earlier step, if there is one.
  std::string lines_at_step;             ///< Those of the step itself.
  std::optional<unsigned int> last_step; ///< Of the whole list.

  enum class Later
  {
    keep,
    drop
  };

  /// Puts @p lines in the place of those of the step. At the end of the list they are appended, and
  /// elsewhere the file is replaced. If it has them already, nothing changes, also in later lines.
  void put(const std::string &lines, Later later) const;

private:
  void append(const std::string &lines) const;

  std::string file;
  Form form{};
  std::uint64_t step_begin = 0, step_end = 0, list_end = 0; ///< Offsets in the file.
};

/// Room for ten million frames.
inline constexpr std::size_t max_list_size = std::size_t(1) << 30;
} // namespace dealii_raycast::detail
