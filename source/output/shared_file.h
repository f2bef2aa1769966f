#pragma once

#include "comm/team.h"
#include "output/pending_file.h"

#include <optional>

namespace dealii_raycast::detail
{
/// A file of which several ranks write separate parts through MPI-IO, where that is safe. It
/// appears under its name when all have succeeded.
///
/// Each writer opens the file by itself and writes independently. MPI leaves the outcome of a
/// collective call undefined if it fails on some ranks only, and this way none can wait for
/// another.
class SharedFile
{
public:
  /// Collective. Rank 0's @p name counts.
  SharedFile(const Team &team, std::string name);
  SharedFile(const SharedFile &) = delete;
  SharedFile &operator=(const SharedFile &) = delete;
  ~SharedFile();

  /// The rank that must write everything, unless all may write. Without MPI-IO there is just one,
  /// since clients of NFS that write to one page overwrite each other.
  std::optional<unsigned int> sole_writer() const
  {
    return uses_mpi_io ? std::nullopt : std::optional(0U);
  }

  /// Does not communicate, and throws on this rank alone. Takes less than 2 GB at a time.
  void write_at(std::uint64_t offset, std::string_view bytes);

  /// Collective.
  void commit();

private:
  void close_handle();

  const Team &team;
  std::string name, path;
  std::optional<PendingFile> pending; ///< On rank 0.
  bool uses_mpi_io = false;
  MPI_File handle = MPI_FILE_NULL;
  std::optional<PlainFile> plain;
};
} // namespace dealii_raycast::detail
