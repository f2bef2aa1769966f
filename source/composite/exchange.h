#pragma once

#include "comm/phase_log.h"
#include "composite/inbox.h"
#include "composite/outbox.h"
#include "composite/routes.h"

#include <memory>

namespace dealii_raycast::detail
{
/// Carries fragments along routes in non-blocking messages of bounded size. All sends are posted at
/// once, and a writer takes messages as it needs them. Call start(), then receive() with views and
/// keys that do not decrease, and finish() whatever has happened since start().
class Exchange
{
public:
  /// Takes all the memory that start() and finish() need. Does not communicate. @p outboxes has one
  /// entry for each of Routes::to, and must last until finish(). An empty one is sent as an empty
  /// message.
  Exchange(const Team &team, const Routes &routes, const std::vector<Outbox> &outboxes,
           std::size_t fragments_per_message, PhaseCounts &counts);

  void start() noexcept;

  /// Wait until @p inbox has all of a view's fragments with keys below @p end. Which messages it
  /// then has, and in what order, does not depend on their arrival, so neither does any rounding.
  void receive(std::size_t view, std::uint64_t end, Inbox &inbox);

  /// Drop what has not been received, and wait for the sends. It needs no memory, so that a rank
  /// that has failed leaves no other waiting.
  void finish() noexcept;

private:
  /// The receiving end of a route.
  struct Inlet
  {
    Route route;
    std::uint64_t complete_below = 0; ///< All lower keys have come.
    MPI_Request request = MPI_REQUEST_NULL;
    std::vector<FragmentRun> pieces;
    bool posted_last = false;
  };

  struct Message
  {
    Span<const Fragment> fragments;
    unsigned int receiver;
    bool is_last;
  };

  bool poll(Inlet &inlet, std::uint64_t end);
  int make_room(const MPI_Status &status, Inlet &inlet);

  struct Free
  {
    void operator()(Fragment *memory) const { ::operator delete(memory); }
  };

  const Team &team;
  PhaseCounts &counts;
  int spare_bytes;
  std::unique_ptr<Fragment, Free> spare; ///< Raw memory, so that it takes no pages until needed.
  std::vector<Inlet> inlets;
  std::vector<Message> messages;
  std::vector<MPI_Request> sends; ///< One for each message.
};
} // namespace dealii_raycast::detail
