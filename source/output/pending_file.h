#pragma once

#include "base/error.h"

#include <cstdint>
#include <string>
#include <string_view>

namespace dealii_raycast::detail
{
/// The Error for a @p file that cannot be written, for the reason that errno calls @p code.
Error write_error(const std::string &file, int code);

/// An existing file, open for writing through POSIX calls. Errors speak of it as @p name.
class PlainFile
{
public:
  PlainFile(const std::string &path, std::string name);
  PlainFile(const PlainFile &) = delete;
  PlainFile &operator=(const PlainFile &) = delete;
  ~PlainFile();

  void write_at(std::uint64_t offset, std::string_view bytes);

  /// Network file systems may report a full disk only here.
  void close();

private:
  int descriptor;
  std::string name;
};

/// An empty file under a hidden name beside its target. It replaces the target in one step when it
/// is committed, and is removed otherwise.
class PendingFile
{
public:
  /// Refuses a @p target that exists and is not a regular, writable file. Links are followed.
  explicit PendingFile(std::string target);
  PendingFile(const PendingFile &) = delete;
  PendingFile &operator=(const PendingFile &) = delete;
  ~PendingFile();

  /// The absolute path to write to.
  const std::string &path() const { return temporary; }

  void commit();

private:
  std::string name, resolved, temporary;
};

/// Gives @p file these contents, whole or not at all. Does not communicate.
void replace_file(const std::string &file, std::string_view contents);
} // namespace dealii_raycast::detail
