#include "composite/exchange.h"

#include <map>
#include <type_traits>

namespace dealii_raycast::detail
{
namespace
{
static_assert(std::is_trivially_copyable_v<Fragment>);

/// The tag says whether a message is the last of its route. Between two ranks, messages keep their
/// order, so routes follow each other by view. Nothing else is in flight on the communicator: a
/// reduction comes before the exchange and another after it.
constexpr int tag_more = 1001, tag_last = 1002;

/// Receives the routes that come from one rank.
class Inlet
{
public:
  void expect(std::size_t route) { routes.push_back(route); }
  bool done() const { return next == routes.size(); }

  /// Take the next step that needs no waiting.
  void poll(int sender, MPI_Comm communicator, Fragment *spare, const Exchange::Receive &receive,
            std::exception_ptr &fault, PhaseCounts &counts)
  {
    if (request == MPI_REQUEST_NULL && !start(sender, communicator, spare, fault, counts))
      return;
    int complete = 0;
    MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
    if (complete == 0 || tag != tag_last)
      return;
    attempt(fault, [&] { receive(routes[next], std::move(pieces)); });
    pieces.clear();
    ++next;
  }

private:
  /// Post the receive for the next message, if it has shown up.
  bool start(int sender, MPI_Comm communicator, Fragment *spare, std::exception_ptr &fault,
             PhaseCounts &counts)
  {
    int found = 0, n_bytes = 0;
    MPI_Status status;
    MPI_Iprobe(sender, MPI_ANY_TAG, communicator, &found, &status);
    if (found == 0)
      return false;
    MPI_Get_count(&status, MPI_BYTE, &n_bytes);
    tag = status.MPI_TAG;
    counts.received_bytes += n_bytes;
    ++counts.received_messages;

    attempt(fault, [&] { pieces.emplace_back(n_bytes / sizeof(Fragment)); });
    if (fault)
      MPI_Recv(spare, n_bytes, MPI_BYTE, sender, tag, communicator, MPI_STATUS_IGNORE);
    else
      MPI_Irecv(pieces.back().data(), n_bytes, MPI_BYTE, sender, tag, communicator, &request);
    return true;
  }

  std::vector<std::size_t> routes;
  std::size_t next = 0;
  std::vector<FragmentRun> pieces;
  MPI_Request request = MPI_REQUEST_NULL;
  int tag = tag_more;
};
} // namespace

Exchange::Exchange(const Team &team, std::size_t fragments_per_message)
    : team(team), fragments_per_message(fragments_per_message)
{
  if (team.size() > 1)
    spare.reset(static_cast<Fragment *>(::operator new(fragments_per_message * sizeof(Fragment))));
}

void Exchange::run(const Routes &routes, const std::vector<FragmentRun> &outgoing,
                   const Receive &receive, std::exception_ptr &fault, PhaseCounts &counts)
{
  if (team.size() == 1)
    return;
  std::map<int, Inlet> inlets;
  for (std::size_t i = 0; i < routes.from.size(); ++i)
    inlets[int(routes.from[i].rank)].expect(i);

  std::vector<MPI_Request> sends;
  for (std::size_t i = 0; i < routes.to.size(); ++i)
  {
    const FragmentRun &run = outgoing[i];
    for (std::size_t at = 0; at == 0 || at < run.size(); at += fragments_per_message)
    {
      const std::size_t n = std::min(fragments_per_message, run.size() - at);
      MPI_Isend(run.data() + at, int(n * sizeof(Fragment)), MPI_BYTE, int(routes.to[i].rank),
                at + n == run.size() ? tag_last : tag_more, team.communicator(),
                &sends.emplace_back());
      counts.bytes += n * sizeof(Fragment);
      ++counts.messages;
    }
  }

  while (!inlets.empty())
    for (auto inlet = inlets.begin(); inlet != inlets.end();)
    {
      inlet->second.poll(inlet->first, team.communicator(), spare.get(), receive, fault, counts);
      inlet = inlet->second.done() ? inlets.erase(inlet) : std::next(inlet);
    }
  MPI_Waitall(int(sends.size()), sends.data(), MPI_STATUSES_IGNORE);
}
} // namespace dealii_raycast::detail
