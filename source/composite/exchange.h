#pragma once

#include "composite/routes.h"
#include "parallel/phase_log.h"

#include <exception>
#include <memory>

namespace dealii_raycast::detail
{
/// Run @p work unless there is a fault already, and keep what it throws for later.
template <typename Work>
void attempt(std::exception_ptr &fault, const Work &work)
{
  try
  {
    if (!fault)
      work();
  }
  catch (...)
  {
    fault = std::current_exception();
  }
}

/// Carries fragments along routes in non-blocking messages of bounded size. A rank that has failed
/// still serves its routes, and takes what it is sent into a buffer that was set aside, so that no
/// other rank waits for it.
class Exchange
{
public:
  /// Gets the index of a route in Routes::from, and all that came along it.
  using Receive = std::function<void(std::size_t, std::vector<FragmentRun>)>;

  /// Sets the buffer aside. Does not communicate.
  Exchange(const Team &team, std::size_t fragments_per_message);

  /// Send one run along each of Routes::to, and call @p receive as each route is completed. Returns
  /// when no message of this rank is in flight. Once @p fault is set, by the caller or by an
  /// exception in here, what arrives is dropped.
  void run(const Routes &routes, const std::vector<FragmentRun> &outgoing, const Receive &receive,
           std::exception_ptr &fault, PhaseCounts &counts);

private:
  struct Free
  {
    void operator()(Fragment *memory) const { ::operator delete(memory); }
  };

  const Team &team;
  std::size_t fragments_per_message;
  std::unique_ptr<Fragment, Free> spare; ///< Raw memory, so that it takes no pages until needed.
};
} // namespace dealii_raycast::detail
