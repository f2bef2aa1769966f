#include "comm/phase_log.h"

#include <array>

namespace dealii_raycast::detail
{
PhaseCounts &PhaseLog::begin(const std::string &name)
{
  stop();
  entries.push_back({name, 0, {}});
  resume();
  return entries.back().counts;
}

void PhaseLog::resume()
{
  running = true;
  start = Clock::now();
}

void PhaseLog::stop()
{
  if (running)
    entries.back().seconds += std::chrono::duration<double>(Clock::now() - start).count();
  running = false;
}

void PhaseLog::run_local(const Team &team, const std::string &name,
                         const std::function<void(PhaseCounts &)> &work)
{
  team.together(
      [&]
      {
        work(begin(name));
        stop();
      });
}

std::vector<RenderStatistics::Phase> PhaseLog::summarize(const Team &team)
{
  stop();
  std::vector<double> totals, extremes;
  for (const auto &[name, seconds, n] : entries)
    for (const double value :
         {seconds, double(n.cells), double(n.segments), double(n.bytes), double(n.messages),
          double(n.received_bytes), double(n.received_messages)})
    {
      totals.push_back(value);
      extremes.insert(extremes.end(), {-value, value});
    }
  team.sum(Span<double>(totals));
  team.max(extremes);

  std::vector<RenderStatistics::Phase> phases;
  std::size_t i = 0;
  for (const Entry &entry : entries)
  {
    RenderStatistics::Phase &p = phases.emplace_back();
    p.name = entry.name;
    for (RenderStatistics::Spread *spread : {&p.seconds, &p.cells, &p.segments, &p.bytes,
                                             &p.messages, &p.received_bytes, &p.received_messages})
    {
      *spread = {-extremes[2 * i], totals[i] / team.size(), extremes[2 * i + 1], totals[i]};
      ++i;
    }
  }
  return phases;
}
} // namespace dealii_raycast::detail
