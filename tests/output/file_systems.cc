// Who writes a file, and how. This program answers statfs() itself, and counts MPI's openings.

#include "output/image_files.h"
#include "support.h"

#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cstdlib>
#include <utility>

namespace
{
constexpr int lustre = 0x0BD00BD0, nfs = 0x6969, fuse = 0x65735546, unseen = 0;
std::optional<int> file_system; ///< What statfs() is to pretend.
double n_openings = 0;
} // namespace

// NOLINTNEXTLINE(readability-*)
extern "C" int statfs(const char *path, struct statfs *status) noexcept
{
  if (!file_system)
    return static_cast<int>(::syscall(SYS_statfs, path, status));
  status->f_type = *file_system;
  return file_system == unseen ? -1 : 0;
}

// NOLINTNEXTLINE(readability-*)
extern "C" int MPI_File_open(MPI_Comm comm, const char *filename, int amode, MPI_Info info,
                             MPI_File *fh)
{
  ++n_openings;
  // The MPI library is not to be misled into using a driver for Lustre.
  const std::optional<int> pretended = std::exchange(file_system, std::nullopt);
  const int code = PMPI_File_open(comm, filename, amode, info, fh);
  file_system = pretended;
  return code;
}

namespace dealii_raycast::detail
{
namespace
{
class FileSystems : public ::testing::Test
{
protected:
  FileSystems()
  {
    file_system = lustre;
    ::unsetenv("RAYCAST_PLAIN_WRITES");
  }
  ~FileSystems() override { file_system.reset(); }

  /// Writes files of several bands, compares them with those of one rank, and returns how often
  /// the ranks opened one through MPI.
  double openings()
  {
    const auto write = [](const Team &writers, const std::string &stem)
    {
      const DistributedImage image = tiled_image(writers, 1500, 1100, 256);
      write_ppm(writers, image, {}, stem + ".ppm");
      write_depth(writers, image, stem + ".pfm");
    };
    n_openings = 0;
    write(team, "shared");
    on_root(team,
            [&]
            {
              write(Team(), "alone");
              EXPECT_TRUE(contents("shared.ppm") == contents("alone.ppm"));
              EXPECT_TRUE(contents("shared.pfm") == contents("alone.pfm"));
            });
    team.sum(Span<double>(&n_openings, 1));
    return n_openings;
  }

  const Team team{MPI_COMM_WORLD};
  const bool is_last = team.rank() + 1 == team.size();
};

TEST_F(FileSystems, AllRanksWriteToAParallelOne)
{
  EXPECT_EQ(openings(), 2 * team.size());
}

TEST_F(FileSystems, OneRankThatSeesAnotherKindKeepsMpiOut)
{
  for (const int kind : {nfs, fuse, unseen})
  {
    file_system = is_last ? kind : lustre;
    EXPECT_EQ(openings(), 0) << kind;
  }
}

TEST_F(FileSystems, TheUserMayKeepMpiOut)
{
  ::setenv("RAYCAST_PLAIN_WRITES", "0", 1);
  EXPECT_GT(openings(), 0);
  if (is_last)
    ::setenv("RAYCAST_PLAIN_WRITES", "1", 1);
  EXPECT_EQ(openings(), 0);
}
} // namespace
} // namespace dealii_raycast::detail
