#include "output/shared_file.h"

#include "output/file_system.h"

#include <array>

namespace dealii_raycast::detail
{
namespace
{
/// MPI_FILE_NULL on failure. The error handler of MPI_FILE_NULL serves the opening and is inherited
/// by the file; the host program may have made it fatal.
MPI_File try_to_open(const std::string &path)
{
  MPI_Errhandler hosts = MPI_ERRHANDLER_NULL;
  MPI_File_get_errhandler(MPI_FILE_NULL, &hosts);
  MPI_File_set_errhandler(MPI_FILE_NULL, MPI_ERRORS_RETURN);
  MPI_File file = MPI_FILE_NULL;
  const int code =
      MPI_File_open(MPI_COMM_SELF, path.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
  MPI_File_set_errhandler(MPI_FILE_NULL, hosts);
  MPI_Errhandler_free(&hosts);
  return code == MPI_SUCCESS ? file : MPI_FILE_NULL;
}

bool try_to_write(MPI_File file, std::uint64_t offset, std::string_view bytes)
{
  const int size = static_cast<int>(bytes.size());
  MPI_Status status;
  int n_written = 0;
  return MPI_File_write_at(file, static_cast<MPI_Offset>(offset), bytes.data(), size, MPI_BYTE,
                           &status) == MPI_SUCCESS &&
         MPI_Get_count(&status, MPI_BYTE, &n_written) == MPI_SUCCESS && n_written == size;
}
} // namespace

SharedFile::SharedFile(const Team &team, std::string name) : team(team), name(std::move(name))
{
  team.together(
      [&]
      {
        if (team.rank() == 0)
          path = pending.emplace(this->name).path();
      });
  team.broadcast(this->name);
  team.broadcast(path);

  // The machine that exports a folder sees another file system than its clients do.
  std::array<double, 1> any_unsuited{team.size() > 1 && suits_mpi_io(path) ? 0.0 : 1.0};
  team.max(any_unsuited);
  uses_mpi_io = any_unsuited[0] == 0;
}

SharedFile::~SharedFile()
{
  if (handle != MPI_FILE_NULL)
    MPI_File_close(&handle);
}

void SharedFile::write_at(std::uint64_t offset, std::string_view bytes)
{
  if (handle == MPI_FILE_NULL && !plain && uses_mpi_io)
    handle = try_to_open(path);
  if (handle != MPI_FILE_NULL && try_to_write(handle, offset, bytes))
    return;
  // MPI's codes rarely tell the cause, and Open MPI reports a full disk as a success with fewer
  // bytes. A plain write either does the job or gives the reason.
  close_handle();
  if (!plain)
    plain.emplace(path, name);
  plain->write_at(offset, bytes);
}

void SharedFile::close_handle()
{
  if (handle == MPI_FILE_NULL)
    return;
  const int code = MPI_File_close(&handle);
  handle = MPI_FILE_NULL;
  if (code == MPI_SUCCESS)
    return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw Error("Cannot write \"" + name + "\": " + std::string(text.data(), length) +
              ". Check that the disk has room.");
}

void SharedFile::commit()
{
  team.together(
      [&]
      {
        close_handle();
        if (plain)
          plain->close();
      });
  team.together(
      [&]
      {
        if (pending)
          pending->commit();
      });
}
} // namespace dealii_raycast::detail
