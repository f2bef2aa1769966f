#include "output/pending_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <utility>

namespace dealii_raycast::detail
{
namespace
{
namespace fs = std::filesystem;

/// The absolute path that @p name stands for, if a file may be put there.
fs::path checked_target(const std::string &name)
{
  if (name.empty())
    throw Error("Cannot write a file with an empty name.");
  std::error_code fault;
  fs::path path = fs::absolute(name, fault);
  if (fault)
    throw write_error(name, fault.value());
  const fs::file_status status = fs::status(path, fault);
  if (status.type() == fs::file_type::not_found)
    return path;
  if (!fault && !is_regular_file(status) && !is_directory(status))
    throw Error("Cannot write \"" + name + "\": It is a device or a pipe. Name a regular file.");
  if (!fault)
    path = fs::canonical(path, fault);
  if (fault || is_directory(status))
    throw write_error(name, fault ? fault.value() : EISDIR);
  if (::access(path.c_str(), W_OK) != 0)
    throw write_error(name, errno);
  return path;
}
} // namespace

Error write_error(const std::string &file, int code)
{
  std::string cause = std::generic_category().message(code) + ".";
  if (code == ENOENT)
    cause = "Its folder does not exist. Make it first, where all ranks can see it.";
  else if (code == EISDIR)
    cause = "It is a folder. Name a file.";
  else if (code == ENOSPC || code == EDQUOT || code == EFBIG)
    cause += " Free some space, or write somewhere else.";
  return Error{"Cannot write \"" + file + "\": " + cause};
}

PlainFile::PlainFile(const std::string &path, std::string name)
    : descriptor(::open(path.c_str(), O_WRONLY | O_CLOEXEC)), name(std::move(name))
{
  if (descriptor < 0)
    throw write_error(this->name, errno);
}

PlainFile::~PlainFile()
{
  if (descriptor >= 0)
    ::close(descriptor);
}

void PlainFile::write_at(std::uint64_t offset, std::string_view bytes)
{
  static_assert(sizeof(off_t) >= 8, "Images can have more than 2 GB.");
  while (!bytes.empty())
  {
    const ssize_t n = ::pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (n < 0 && errno == EINTR)
      continue;
    if (n <= 0)
      throw write_error(name, n < 0 ? errno : ENOSPC);
    offset += n;
    bytes.remove_prefix(n);
  }
}

void PlainFile::close()
{
  if (::close(std::exchange(descriptor, -1)) != 0 && errno != EINTR)
    throw write_error(name, errno);
}

PendingFile::PendingFile(std::string target)
    : name(std::move(target)), resolved(checked_target(name))
{
  // Other processes, also on other machines, may be writing to this folder.
  static std::atomic<unsigned int> serial{0};
  const std::string stem =
      fs::path(resolved).parent_path() / (".raycast-" + std::to_string(::getpid()) + "-");
  int descriptor = -1;
  do
  {
    temporary = stem + std::to_string(serial++) + ".part";
    descriptor = ::open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor < 0 && (errno == EEXIST || errno == EINTR));
  if (descriptor < 0)
    throw write_error(name, errno);
  ::close(descriptor);
}

PendingFile::~PendingFile()
{
  if (!temporary.empty())
    ::unlink(temporary.c_str());
}

void PendingFile::commit()
{
  if (std::rename(temporary.c_str(), resolved.c_str()) != 0)
    throw write_error(name, errno);
  temporary.clear();
}

void replace_file(const std::string &file, std::string_view contents)
{
  PendingFile pending(file);
  PlainFile plain(pending.path(), file);
  plain.write_at(0, contents);
  plain.close();
  pending.commit();
}
} // namespace dealii_raycast::detail
