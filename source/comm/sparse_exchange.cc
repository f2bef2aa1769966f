#include "comm/sparse_exchange.h"

#include <algorithm>
#include <array>
#include <memory>
#include <new>

namespace dealii_raycast::detail
{
namespace
{
constexpr int tag = 7001;

/// The pieces of a longer list arrive in order.
constexpr std::size_t piece = std::size_t(1) << 16;

/// Once memory has run out, it drops what comes, so that no sender waits.
class Receiver
{
public:
  void poll(MPI_Comm communicator)
  {
    int waiting = 0, count = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, tag, communicator, &waiting, &status);
    if (waiting == 0)
      return;
    MPI_Get_count(&status, MPI_DOUBLE, &count);
    MPI_Recv(room_for(status.MPI_SOURCE, count), count, MPI_DOUBLE, status.MPI_SOURCE, tag,
             communicator, MPI_STATUS_IGNORE);
  }

  Mail finish()
  {
    if (has_dropped)
      throw std::bad_alloc();
    return std::move(incoming);
  }

private:
  double *room_for(unsigned int sender, std::size_t count)
  try
  {
    LargeVector<double> &numbers = incoming[sender];
    numbers.resize(numbers.size() + count);
    return &numbers[numbers.size() - count];
  }
  catch (const std::bad_alloc &)
  {
    has_dropped = true;
    return spare->data();
  }

  using Piece = std::array<double, piece>;

  Mail incoming;
  std::unique_ptr<Piece> spare{new Piece}; ///< Not filled, so that it takes no pages until needed.
  bool has_dropped = false;
};
} // namespace

// The non-blocking consensus of Hoefler, Siebert and Lumsdaine: a rank enters a barrier once all
// its messages were received, and receives until the barrier is complete. docs/architecture.md says
// why deal.II's ConsensusAlgorithms do not serve here.
Mail deliver(const Mail &outgoing, const Team &team)
{
  if (team.size() == 1)
    return outgoing;

  std::size_t n_messages = 0;
  for (const auto &[rank, numbers] : outgoing)
    n_messages += (numbers.size() + piece - 1) / piece;
  std::vector<MPI_Request> sends;
  sends.reserve(n_messages);
  Receiver receiver;
  team.meet();

  for (const auto &[rank, numbers] : outgoing)
    for (std::size_t at = 0; at < numbers.size(); at += piece)
      MPI_Issend(&numbers[at], static_cast<int>(std::min(piece, numbers.size() - at)), MPI_DOUBLE,
                 static_cast<int>(rank), tag, team.communicator(), &sends.emplace_back());

  for (int done = 0; done == 0;)
  {
    receiver.poll(team.communicator());
    MPI_Testall(static_cast<int>(sends.size()), sends.data(), &done, MPI_STATUSES_IGNORE);
  }
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(team.communicator(), &barrier);
  for (int done = 0; done == 0;)
  {
    receiver.poll(team.communicator());
    MPI_Test(&barrier, &done, MPI_STATUS_IGNORE);
  }
  return receiver.finish();
}
} // namespace dealii_raycast::detail
