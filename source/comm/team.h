#pragma once

#include "base/span.h"

#include <mpi.h>

#include <cstdint>
#include <exception>
#include <string>

namespace dealii_raycast::detail
{
/// Whether this is rank 0 of MPI_COMM_WORLD, or MPI is not running.
bool is_first_process();

/// The ranks that render together, on a communicator of our own. A serial team has one rank and
/// never calls MPI. All functions but the first four are collective.
///
/// Under collectively(), a rank may throw at any time without leaving the others waiting. Each
/// communication begins with a meeting, which is always the same reduction. A rank that has failed
/// comes to the next meeting from its handler, and all others throw there.
class Team
{
public:
  bool uses_mpi() const { return own != MPI_COMM_NULL; }

  /// Who communicates on it must call meet() or together() first, and throw nothing until it is
  /// done.
  MPI_Comm communicator() const { return own; }
  unsigned int rank() const { return my_rank; }
  unsigned int size() const { return n_ranks; }

  /// A serial team.
  Team() = default;

  /// Duplicates @p host, or is serial if MPI is not running.
  explicit Team(MPI_Comm host);

  Team(Team &&other) noexcept;
  Team &operator=(Team &&other) noexcept;
  ~Team();

  /// Replace each entry by its largest value, or its sum, over the ranks.
  void max(Span<double> values) const;
  void sum(Span<double> values) const;
  void sum(Span<std::uint64_t> values) const;

  /// Sets each bit that any rank has set.
  void unite(Span<std::uint64_t> masks) const;

  /// The sum over the ranks that share this one's machine, and give the same @p group.
  double sum_on_node(double value, std::uint64_t group) const;

  void broadcast(std::string &text, unsigned int root = 0) const;

  /// Throws an Error on all ranks if one has failed since the last meeting.
  void meet() const { settle(nullptr, within_work); }

  /// Run @p work, which must not communicate. If it throws on any rank, every rank throws an Error
  /// with the text of the lowest such rank.
  template <typename Work>
  void together(const Work &work) const
  {
    settle(fault_of(work), within_work);
  }

  /// The same for work that communicates through this team. Calls may be nested.
  template <typename Work>
  void collectively(const Work &work) const
  {
    ++depth;
    const std::exception_ptr fault = fault_of(work);
    settle(fault, --depth);
  }

private:
  /// Where a rank is at a meeting: at the end of the collectively() of some depth, or here.
  static constexpr unsigned int within_work = ~0U;

  template <typename Work>
  static std::exception_ptr fault_of(const Work &work)
  {
    try
    {
      work();
      return nullptr;
    }
    catch (...)
    {
      return std::current_exception();
    }
  }

  /// Meets the others until none is deeper in the work than this rank, and throws if any has a
  /// fault.
  void settle(const std::exception_ptr &fault, unsigned int place) const;

  MPI_Comm own = MPI_COMM_NULL;
  unsigned int my_rank = 0, n_ranks = 1;
  mutable unsigned int depth = 0;
};
} // namespace dealii_raycast::detail
