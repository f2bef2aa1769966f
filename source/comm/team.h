#pragma once

#include "base/span.h"

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <string>

namespace dealii_raycast::detail
{
/// Whether this is rank 0 of MPI_COMM_WORLD, or MPI is not running.
bool is_first_process();

/// The ranks that render together, on a communicator of our own. A serial team has one rank and
/// never calls MPI. All functions but the first four are collective.
class Team
{
public:
  bool uses_mpi() const { return own != MPI_COMM_NULL; }
  MPI_Comm communicator() const { return own; }
  unsigned int rank() const { return my_rank; }
  unsigned int size() const { return n_ranks; }

  /// A serial team.
  Team() = default;

  /// Duplicates @p host, or is serial if MPI is not running.
  explicit Team(MPI_Comm host);

  Team(const Team &) = delete;
  Team &operator=(const Team &) = delete;
  ~Team();

  /// Replace each entry by its largest value, or its sum, over the ranks.
  void max(Span<double> values) const;
  void sum(Span<double> values) const;
  void sum(Span<std::uint64_t> values) const;

  void broadcast(std::string &text, unsigned int root = 0) const;

  /// Run @p work, which must not communicate. If it throws on any rank, every rank throws an Error
  /// with the text of the lowest such rank.
  void together(const std::function<void()> &work) const;

private:
  MPI_Comm own = MPI_COMM_NULL;
  unsigned int my_rank = 0, n_ranks = 1;
};
} // namespace dealii_raycast::detail
