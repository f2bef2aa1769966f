#include "comm/team.h"

#include "base/error.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <new>
#include <string_view>
#include <utility>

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
  team.meet();
  for (std::size_t at = 0; at < values.size(); at += piece)
    MPI_Allreduce(MPI_IN_PLACE, &values[at], static_cast<int>(std::min(piece, values.size() - at)),
                  type, operation, team.communicator());
}

/// Failures are dealt with in such buffers, since they may be for want of memory.
using TextBuffer = std::array<char, 512>;

/// The text lasts as long as the fault and the buffer do.
const char *text_of(const std::exception_ptr &fault, unsigned int rank, TextBuffer &buffer)
{
  const char *cause = "caught an exception that is not a std::exception.";
  try
  {
    std::rethrow_exception(fault);
  }
  catch (const std::bad_alloc &)
  {
    cause = "ran out of memory. Render fewer or smaller views, or use more ranks or writers.";
  }
  catch (const std::exception &exception)
  {
    return exception.what();
  }
  catch (...) // NOLINT(bugprone-empty-catch)
  {
  }
  std::snprintf(buffer.data(), buffer.size(), "Rank %u %s", rank, cause);
  return buffer.data();
}

/// The @p text of @p root. A rank that has no memory for all of it keeps its start.
std::string share_text(std::string_view text, unsigned int root, const Team &team)
{
  std::string shared;
  for (bool has_room = true, is_last = false; !is_last;)
  {
    TextBuffer part{};
    text.remove_prefix(text.copy(part.data(), part.size() - 1));
    if (team.size() > 1)
      MPI_Bcast(part.data(), int(part.size()), MPI_CHAR, int(root), team.communicator());
    is_last = part[part.size() - 2] == '\0';
    try
    {
      shared += has_room ? part.data() : "";
    }
    catch (const std::bad_alloc &)
    {
      has_room = false;
    }
  }
  return shared;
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

Team::Team(Team &&other) noexcept
{
  *this = std::move(other);
}

Team &Team::operator=(Team &&other) noexcept
{
  std::swap(own, other.own);
  std::swap(my_rank, other.my_rank);
  std::swap(n_ranks, other.n_ranks);
  return *this;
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

void Team::unite(Span<std::uint64_t> masks) const
{
  reduce(masks, MPI_UINT64_T, MPI_BOR, *this);
}

double Team::sum_on_node(double value, std::uint64_t group) const
{
  if (n_ranks == 1)
    return value;
  meet();
  MPI_Comm node = MPI_COMM_NULL, part = MPI_COMM_NULL;
  MPI_Comm_split_type(own, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_split(node, static_cast<int>(group % INT32_MAX), 0, &part);
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, part);
  MPI_Comm_free(&part);
  MPI_Comm_free(&node);
  return value;
}

void Team::broadcast(std::string &text, unsigned int root) const
{
  if (n_ranks == 1)
    return;
  std::uint64_t length = text.size();
  meet();
  MPI_Bcast(&length, 1, MPI_UINT64_T, static_cast<int>(root), own);
  together([&] { text.resize(length); });
  for (std::size_t at = 0; at < length; at += piece)
    MPI_Bcast(&text[at], static_cast<int>(std::min<std::size_t>(piece, length - at)), MPI_CHAR,
              static_cast<int>(root), own);
}

void Team::settle(const std::exception_ptr &fault, unsigned int place) const
{
  for (;;)
  {
    // The lowest rank with a fault is the farthest from the end.
    std::array<unsigned int, 2> most = {fault ? n_ranks - my_rank : 0, place};
    if (n_ranks > 1)
      MPI_Allreduce(MPI_IN_PLACE, most.data(), 2, MPI_UNSIGNED, MPI_MAX, own);
    const auto [from_end, deepest] = most;
    if (from_end == 0)
      return;
    TextBuffer buffer{};
    const std::string text =
        share_text(fault ? text_of(fault, my_rank, buffer) : "", n_ranks - from_end, *this);
    if (deepest == place)
      throw Error(text);
  }
}
} // namespace dealii_raycast::detail
