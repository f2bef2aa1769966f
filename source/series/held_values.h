#pragma once

#include <map>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// Finite numbers by name.
using HeldValues = std::map<std::string, std::vector<double>>;

/// What a series has held steady, with the steps at which it changed: the file series.json.
class HeldHistory
{
public:
  HeldHistory() = default;

  /// Throws an Error that names @p file if @p text is damaged or of a later version.
  HeldHistory(const std::string &text, const std::string &file);

  std::string text() const;

  /// Forgets the changes of @p step and all later ones.
  void rewind(unsigned int step);

  HeldValues latest() const;

  /// Notes @p values at a @p step that is later than all so far.
  void record(unsigned int step, const HeldValues &values);

private:
  std::map<std::string, std::map<unsigned int, std::vector<double>>> changes;
};
} // namespace dealii_raycast::detail
