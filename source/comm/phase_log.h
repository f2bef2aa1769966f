#pragma once

#include "comm/team.h"

#include <dealii_raycast/render_statistics.h>

#include <chrono>
#include <deque>
#include <functional>

namespace dealii_raycast::detail
{
/// What one rank did in one phase. See RenderStatistics::Phase.
struct PhaseCounts
{
  std::uint64_t cells = 0, segments = 0;
  std::uint64_t bytes = 0, messages = 0, received_bytes = 0, received_messages = 0;
};

/// Times and counts the phases of a frame. All ranks must go through the same ones.
class PhaseLog
{
public:
  /// Stops the clock of the last phase and starts that of a new one.
  PhaseCounts &begin(const std::string &name);

  /// Of the phase that began last.
  PhaseCounts &counts() { return entries.back().counts; }

  /// Stops the clock, so that the wait for slower ranks does not hide who they are.
  void stop();
  void resume();

  /// Run a phase that does not communicate, under Team::together().
  void run_local(const Team &team, const std::string &name,
                 const std::function<void(PhaseCounts &)> &work);

  /// Collective.
  std::vector<RenderStatistics::Phase> summarize(const Team &team);

private:
  using Clock = std::chrono::steady_clock;

  struct Entry
  {
    std::string name;
    double seconds = 0;
    PhaseCounts counts;
  };

  std::deque<Entry> entries;
  Clock::time_point start;
  bool running = false;
};
} // namespace dealii_raycast::detail
