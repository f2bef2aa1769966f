#pragma once

#include <string>

namespace dealii_raycast::detail
{
/// Whether this rank sees the file at @p path, and can store a part of it through MPI-IO while
/// other ranks store theirs. Never if the user has set RAYCAST_PLAIN_WRITES.
bool suits_mpi_io(const std::string &path);
} // namespace dealii_raycast::detail
