#pragma once

#include "base/tasks.h"
#include "base/traps_off.h"

namespace dealii_raycast::detail
{
/// Runs jobs on deal.II's tasks, with no more threads than MultithreadInfo allows.
class TaskPool : public Tasks
{
public:
  unsigned int n_threads() const override;
  void for_each(std::size_t n, const std::function<void(std::size_t)> &job) const override;
};
} // namespace dealii_raycast::detail
