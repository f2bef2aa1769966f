#pragma once

#include "base/tasks.h"

#include <cfenv>

namespace dealii_raycast::detail
{
/// Turns this thread's floating-point traps off. At its end, traps and flags are as they were.
class TrapsOff
{
public:
  TrapsOff() { std::feholdexcept(&saved); }
  TrapsOff(const TrapsOff &) = delete;
  TrapsOff &operator=(const TrapsOff &) = delete;
  ~TrapsOff() { std::fesetenv(&saved); }

private:
  std::fenv_t saved{};
};

/// Runs jobs on deal.II's tasks, with no more threads than MultithreadInfo allows.
class TaskPool : public Tasks
{
public:
  unsigned int n_threads() const override;
  void for_each(std::size_t n, const std::function<void(std::size_t)> &job) const override;
};
} // namespace dealii_raycast::detail
