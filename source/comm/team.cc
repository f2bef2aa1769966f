#include "comm/team.h"

#include "base/error.h"

#include <algorithm>
#include <new>
#include <optional>

namespace dealii_raycast::detail
{
namespace
{
/// MPI counts are of type int, so longer arrays go in pieces.
constexpr std::size_t piece = std::size_t(1) << 26;

bool mpi_is_running()
{
  int initialized = 0, finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  return initialized != 0 && finalized == 0;
}

template <typename T>
void reduce(Span<T> values, MPI_Datatype type, MPI_Op operation, const Team &team)
{
  if (team.size() == 1)
    return;
  for (std::size_t at = 0; at < values.size(); at += piece)
    MPI_Allreduce(MPI_IN_PLACE, &values[at], static_cast<int>(std::min(piece, values.size() - at)),
                  type, operation, team.communicator());
}

/// The text of what @p work throws.
std::optional<std::string> fault_of(const std::function<void()> &work, unsigned int rank)
{
  try
  {
    work();
    return std::nullopt;
  }
  catch (const std::bad_alloc &)
  {
    return "Rank " + std::to_string(rank) +
           " ran out of memory. Render fewer or smaller views, or use more ranks or writers.";
  }
  catch (const std::exception &fault)
  {
    return fault.what();
  }
  catch (...)
  {
    return "Rank " + std::to_string(rank) + " caught an exception that is not a std::exception.";
  }
}
} // namespace

bool is_first_process()
{
  int rank = 0;
  if (mpi_is_running())
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

Team::Team(MPI_Comm host)
{
  if (!mpi_is_running())
    return;
  if (host == MPI_COMM_NULL || MPI_Comm_dup(host, &own) != MPI_SUCCESS)
    throw Error("The mesh's MPI communicator cannot be duplicated. Check that it is valid, and "
                "that the program frees the communicators that it makes.");

  // A rank cannot tell the others about a failed message, so returning from one would hang them.
  MPI_Comm_set_errhandler(own, MPI_ERRORS_ARE_FATAL);
  int rank = 0, size = 0;
  MPI_Comm_rank(own, &rank);
  MPI_Comm_size(own, &size);
  my_rank = rank;
  n_ranks = size;
}

Team::~Team()
{
  if (uses_mpi() && mpi_is_running())
    MPI_Comm_free(&own);
}

void Team::max(Span<double> values) const
{
  reduce(values, MPI_DOUBLE, MPI_MAX, *this);
}

void Team::sum(Span<double> values) const
{
  reduce(values, MPI_DOUBLE, MPI_SUM, *this);
}

void Team::sum(Span<std::uint64_t> values) const
{
  reduce(values, MPI_UINT64_T, MPI_SUM, *this);
}

void Team::broadcast(std::string &text, unsigned int root) const
{
  if (n_ranks == 1)
    return;
  std::uint64_t length = text.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, static_cast<int>(root), own);
  text.resize(length);
  for (std::size_t at = 0; at < length; at += piece)
    MPI_Bcast(&text[at], static_cast<int>(std::min<std::size_t>(piece, length - at)), MPI_CHAR,
              static_cast<int>(root), own);
}

void Team::together(const std::function<void()> &work) const
{
  std::optional<std::string> fault = fault_of(work, my_rank);
  unsigned int lowest = fault ? my_rank : n_ranks;
  reduce(Span<unsigned int>(&lowest, 1), MPI_UNSIGNED, MPI_MIN, *this);
  if (lowest == n_ranks)
    return;
  std::string text = std::move(fault).value_or("");
  broadcast(text, lowest);
  throw Error(text);
}
} // namespace dealii_raycast::detail
