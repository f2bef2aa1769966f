#include "base/memory_room.h"

#include "base/words.h"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

namespace dealii_raycast::detail
{
namespace
{
constexpr double kilobyte = 1024;

/// The number after @p key, in the first line of a file that starts with it.
std::optional<double> number_in(const std::string &file, const std::string &key = "")
{
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);)
    if (line.rfind(key, 0) == 0)
    {
      const std::string_view rest = trimmed(std::string_view(line).substr(key.size()));
      return to_number<double>(rest.substr(0, rest.find(' ')));
    }
  return std::nullopt;
}

void tighten(MemoryRoom &room, double bytes, const std::string &owner)
{
  if (bytes < room.bytes)
    room = {std::max(bytes, 0.0), owner};
}

/// Where one version of control groups keeps its numbers.
struct GroupFiles
{
  const char *mount, *limit, *usage, *statistics_prefix;
};
constexpr GroupFiles version_1{"/sys/fs/cgroup/memory", "/memory.limit_in_bytes",
                               "/memory.usage_in_bytes", "total_"};
constexpr GroupFiles version_2{"/sys/fs/cgroup", "/memory.max", "/memory.current", ""};

/// The limits of a group and of all above it count. The system would drop cached files to keep
/// them.
void tighten_by_groups(MemoryRoom &room, const std::string &root, const GroupFiles &files,
                       std::string group)
{
  for (;; group.erase(group.rfind('/')))
  {
    const std::string folder = (root + files.mount).append(group), prefix = files.statistics_prefix;
    if (const std::optional<double> limit = number_in(folder + files.limit))
    {
      double used = number_in(folder + files.usage).value_or(0);
      for (const char *cache : {"active_file ", "inactive_file "})
        used -= number_in(folder + "/memory.stat", prefix + cache).value_or(0);
      tighten(room, *limit - std::max(used, 0.0),
              "the control group " + (group.empty() ? "/" : group));
    }
    if (group.find('/') == std::string::npos)
      return;
  }
}
} // namespace

MemoryRoom room_of_process()
{
  MemoryRoom room;
  const auto apply = [&](auto resource, const char *usage, const char *owner)
  {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      tighten(room,
              double(limit.rlim_cur) - kilobyte * number_in("/proc/self/status", usage).value_or(0),
              owner);
  };
  apply(RLIMIT_AS, "VmSize:", "its limit on virtual memory (ulimit -v)");
  apply(RLIMIT_DATA, "VmData:", "its limit on data (ulimit -d)");
  return room;
}

MemoryRoom shared_room(const std::string &root)
{
  MemoryRoom room;
  const std::string overview = root + "/proc/meminfo";
  if (const std::optional<double> available = number_in(overview, "MemAvailable:"))
    tighten(room, kilobyte * (*available + number_in(overview, "SwapFree:").value_or(0)),
            "its machine");
  else if (const long n_pages = sysconf(_SC_PHYS_PAGES); n_pages > 0)
    tighten(room, double(n_pages) * double(sysconf(_SC_PAGESIZE)), "its machine");

  // Each line is a number, the controllers and the group, with colons between them.
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    const std::size_t first = line.find(':') + 1, second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);
    if (controllers.empty() || controllers.find("memory") != std::string::npos)
      tighten_by_groups(room, root, controllers.empty() ? version_2 : version_1,
                        line.substr(second + 1));
  }
  return room;
}
} // namespace dealii_raycast::detail
