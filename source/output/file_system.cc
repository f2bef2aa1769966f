#include "output/file_system.h"

#ifdef __linux__
#include <sys/vfs.h>
#endif

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <string_view>

namespace dealii_raycast::detail
{
namespace
{
bool user_wants_plain_writes()
{
  const char *setting = std::getenv("RAYCAST_PLAIN_WRITES");
  return setting != nullptr && setting != std::string_view() && setting != std::string_view("0");
}

/// ROMIO takes what precedes a colon for the name of a file system, and Open MPI puts the names of
/// its lock files, which are longer than the path, into buffers of 256 bytes.
bool is_harmless_name(const std::string &path)
{
  return path.size() < 200 && path.find(':') == std::string::npos;
}

/// Whether the file system is known to keep neighbouring writes apart without locks. On NFS, ROMIO
/// locks for each write, and calls MPI_Abort if that fails, whatever the error handler.
bool needs_no_locks([[maybe_unused]] const std::string &path)
{
#ifdef __linux__
  constexpr std::array<std::uint32_t, 9> kinds = {
      0x0BD00BD0, // Lustre
      0x47504653, // GPFS
      0x19830326, // BeeGFS
      0x0000EF53, // ext2, ext3, ext4
      0x58465342, // XFS
      0x9123683E, // Btrfs
      0x2FC12FC1, // ZFS
      0x01021994, // tmpfs
      0x794C7630, // overlayfs
  };
  struct statfs status = {};
  return ::statfs(path.c_str(), &status) == 0 &&
         std::count(kinds.begin(), kinds.end(), static_cast<std::uint32_t>(status.f_type)) > 0;
#else
  return false;
#endif
}
} // namespace

bool suits_mpi_io(const std::string &path)
{
  return !user_wants_plain_writes() && is_harmless_name(path) && needs_no_locks(path);
}
} // namespace dealii_raycast::detail
