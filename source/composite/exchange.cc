#include "composite/exchange.h"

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
} // namespace

Exchange::Exchange(const Team &team, const Routes &routes, const std::vector<Outbox> &outboxes,
                   std::size_t fragments_per_message, PhaseCounts &counts)
    : team(team), counts(counts), spare_bytes(int(fragments_per_message * sizeof(Fragment)))
{
  if (team.size() > 1)
    spare.reset(static_cast<Fragment *>(::operator new(spare_bytes)));
  for (const Route &route : routes.from)
    inlets.emplace_back().route = route;
  for (std::size_t i = 0; i < routes.to.size(); ++i)
  {
    const Slices &slices = outboxes[i].messages();
    for (std::size_t m = 0; m == 0 || m < slices.size(); ++m)
      messages.push_back({slices.empty() ? Span<const Fragment>() : slices[m], routes.to[i].rank,
                          m + 1 >= slices.size()});
  }
  sends.resize(messages.size());
}

void Exchange::start() noexcept
{
  for (std::size_t m = 0; m < messages.size(); ++m)
  {
    const auto &[fragments, receiver, is_last] = messages[m];
    const std::size_t n_bytes = fragments.size() * sizeof(Fragment);
    MPI_Isend(fragments.data(), int(n_bytes), MPI_BYTE, int(receiver),
              is_last ? tag_last : tag_more, team.communicator(), &sends[m]);
    counts.bytes += n_bytes;
    ++counts.messages;
  }
}

/// Make room for a message that was probed, and return its size.
int Exchange::make_room(const MPI_Status &status, Inlet &inlet)
{
  int n_bytes = 0;
  MPI_Get_count(&status, MPI_BYTE, &n_bytes);
  inlet.pieces.emplace_back(n_bytes / sizeof(Fragment));
  counts.received_bytes += n_bytes;
  ++counts.received_messages;
  inlet.posted_last = status.MPI_TAG == tag_last;
  return n_bytes;
}

/// Take the next step that needs no waiting. Says whether all keys below @p end have come.
bool Exchange::poll(Inlet &inlet, std::uint64_t end)
{
  if (inlet.request == MPI_REQUEST_NULL)
  {
    if (inlet.complete_below >= end)
      return true;
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(int(inlet.route.rank), MPI_ANY_TAG, team.communicator(), &found, &status);
    if (found == 0)
      return false;
    const int n_bytes = make_room(status, inlet);
    MPI_Irecv(inlet.pieces.back().data(), n_bytes, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG,
              team.communicator(), &inlet.request);
  }

  int complete = 0;
  MPI_Test(&inlet.request, &complete, MPI_STATUS_IGNORE);
  if (complete != 0)
    inlet.complete_below = inlet.posted_last ? UINT64_MAX : inlet.pieces.back().front().ray;
  return inlet.complete_below >= end;
}

void Exchange::receive(std::size_t view, std::uint64_t end, Inbox &inbox)
{
  const auto first = std::partition_point(inlets.begin(), inlets.end(),
                                          [view](const Inlet &i) { return i.route.view < view; });
  const auto last = std::partition_point(first, inlets.end(),
                                         [view](const Inlet &i) { return i.route.view == view; });
  for (bool complete = false; !complete;)
  {
    complete = true;
    for (auto inlet = first; inlet != last; ++inlet)
      complete = poll(*inlet, end) && complete;
  }

  for (auto inlet = first; inlet != last; ++inlet)
  {
    for (FragmentRun &piece : inlet->pieces)
      inbox.add(std::move(piece));
    inlet->pieces.clear();
  }
}

void Exchange::finish() noexcept
{
  if (team.size() == 1)
    return;
  for (Inlet &inlet : inlets)
  {
    MPI_Wait(&inlet.request, MPI_STATUS_IGNORE);
    for (MPI_Status status; !inlet.posted_last; inlet.posted_last = status.MPI_TAG == tag_last)
      MPI_Recv(spare.get(), spare_bytes, MPI_BYTE, int(inlet.route.rank), MPI_ANY_TAG,
               team.communicator(), &status);
  }
  MPI_Waitall(int(sends.size()), sends.data(), MPI_STATUSES_IGNORE);
}
} // namespace dealii_raycast::detail
