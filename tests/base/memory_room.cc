#include "base/memory_room.h"

#include "base/large_vector.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <new>

namespace dealii_raycast::detail
{
namespace
{
void put(const std::filesystem::path &file, const std::string &text)
{
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file) << text;
}

TEST(MemoryRoom, TheTightestGroupOfVersion2Counts)
{
  put("v2/proc/meminfo", "MemTotal: 900 kB\nMemAvailable:   100 kB\nSwapFree: 20 kB\n");
  put("v2/proc/self/cgroup", "0::/job/step\n");
  put("v2/sys/fs/cgroup/job/step/memory.max", "max\n");
  EXPECT_EQ(shared_room("v2").bytes, 120 * 1024);

  put("v2/sys/fs/cgroup/job/memory.max", "9000\n");
  put("v2/sys/fs/cgroup/job/memory.current", "5000\n");
  put("v2/sys/fs/cgroup/job/memory.stat", "anon 4700\ninactive_file 200\nactive_file 100\n");
  EXPECT_EQ(shared_room("v2").bytes, 4300);
  EXPECT_EQ(shared_room("v2").owner, "the control group /job");
}

TEST(MemoryRoom, AContainerOfVersion1SeesItsGroupAtTheTop)
{
  put("v1/proc/meminfo", "MemAvailable: 100 kB\n");
  put("v1/proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/abc\n");
  put("v1/sys/fs/cgroup/memory/memory.limit_in_bytes", "9000\n");
  put("v1/sys/fs/cgroup/memory/memory.usage_in_bytes", "5000\n");
  put("v1/sys/fs/cgroup/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 500\n");
  EXPECT_EQ(shared_room("v1").bytes, 4500);
}

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
TEST(MemoryRoom, BlocksBeyondItAreRefusedThoughTheSystemWouldPromiseThem)
{
  const auto room = static_cast<std::size_t>(shared_room().bytes);
  EXPECT_THROW(allocate_large(room + (std::size_t(256) << 20)), std::bad_alloc);
  free_large(allocate_large(room / 2), room / 2);
}
#endif
} // namespace
} // namespace dealii_raycast::detail
