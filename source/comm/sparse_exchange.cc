#include "comm/sparse_exchange.h"

#include <algorithm>

namespace dealii_raycast::detail
{
namespace
{
constexpr int tag = 7001;

/// MPI counts are of type int. The pieces of a longer list arrive in order.
constexpr std::size_t piece = std::size_t(1) << 26;

void receive_if_waiting(MPI_Comm communicator, Mail &incoming)
{
  int waiting = 0, count = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, tag, communicator, &waiting, &status);
  if (waiting == 0)
    return;
  MPI_Get_count(&status, MPI_DOUBLE, &count);
  LargeVector<double> &numbers = incoming[status.MPI_SOURCE];
  numbers.resize(numbers.size() + count);
  MPI_Recv(&numbers[numbers.size() - count], count, MPI_DOUBLE, status.MPI_SOURCE, tag,
           communicator, MPI_STATUS_IGNORE);
}
} // namespace

// The non-blocking consensus of Hoefler, Siebert and Lumsdaine: a rank enters a barrier once all
// its messages were received, and receives until the barrier is complete. docs/architecture.md says
// why deal.II's ConsensusAlgorithms do not serve here.
Mail deliver(const Mail &outgoing, const Team &team)
{
  if (team.size() == 1)
    return outgoing;

  std::vector<MPI_Request> sends;
  for (const auto &[rank, numbers] : outgoing)
    for (std::size_t at = 0; at < numbers.size(); at += piece)
      MPI_Issend(&numbers[at], static_cast<int>(std::min(piece, numbers.size() - at)), MPI_DOUBLE,
                 static_cast<int>(rank), tag, team.communicator(), &sends.emplace_back());

  Mail incoming;
  for (int done = 0; done == 0;)
  {
    receive_if_waiting(team.communicator(), incoming);
    MPI_Testall(static_cast<int>(sends.size()), sends.data(), &done, MPI_STATUSES_IGNORE);
  }
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(team.communicator(), &barrier);
  for (int done = 0; done == 0;)
  {
    receive_if_waiting(team.communicator(), incoming);
    MPI_Test(&barrier, &done, MPI_STATUS_IGNORE);
  }
  return incoming;
}
} // namespace dealii_raycast::detail
