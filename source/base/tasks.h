#pragma once

#include <cstddef>
#include <functional>

namespace dealii_raycast::detail
{
/// The threads that this rank may use. This base class has only the calling one.
class Tasks
{
public:
  virtual ~Tasks() = default;

  virtual unsigned int n_threads() const { return 1; }

  /// Call @p job for 0, ..., n - 1, started in that order, and wait for all. If jobs throw, one of
  /// the exceptions leaves this function. Floating-point traps are off in a job.
  virtual void for_each(std::size_t n, const std::function<void(std::size_t)> &job) const
  {
    for (std::size_t i = 0; i < n; ++i)
      job(i);
  }
};
} // namespace dealii_raycast::detail
