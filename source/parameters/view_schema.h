#pragma once

#include <functional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// The newest format of view parameters that this release reads. Names, meanings and defaults never
/// change within one version, and a file that states none has version 1.
inline constexpr unsigned int view_format_version = 1;

/// A kind of value.
struct ValueKind
{
  std::string description; ///< Completes "Give ".
  std::function<bool(const std::string &)> accepts;
};

struct EntrySchema
{
  std::string name, default_text;
  ValueKind kind;
  std::string documentation;
  std::string limits; ///< In words. They are checked when the view is rendered.

  /// Its default always is, even if that is empty.
  bool accepts(const std::string &text) const { return text == default_text || kind.accepts(text); }
};

struct SectionSchema
{
  std::string name;

  /// If it is not zero, there may be so many, called "Name 0", "Name 1" and so on.
  unsigned int max_count = 0;

  std::vector<EntrySchema> entries;
  std::vector<SectionSchema> sections;
};

/// All parameters of views, as the table of options lists them.
const SectionSchema &view_schema();
} // namespace dealii_raycast::detail
