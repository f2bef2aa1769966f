#include "input/task_pool.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/thread_management.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <vector>

namespace dealii_raycast::detail
{
unsigned int TaskPool::n_threads() const
{
  return std::max(1U, dealii::MultithreadInfo::n_threads());
}

void TaskPool::for_each(std::size_t n, const std::function<void(std::size_t)> &job) const
{
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr fault;
  const auto fail = [&]
  {
    if (!failed.exchange(true))
      fault = std::current_exception();
  };
  const std::function<void()> work = [&]
  {
    const TrapsOff traps_off;
    try
    {
      for (std::size_t i = next++; i < n && !failed; i = next++)
        job(i);
    }
    catch (...)
    {
      fail();
    }
  };

  // The calling thread is one of the workers. It leaves only when all the others have ended.
  std::vector<dealii::Threads::Task<>> others;
  others.reserve(n_threads());
  try
  {
    for (std::size_t t = 1; t < std::min<std::size_t>(n, n_threads()); ++t)
      others.push_back(dealii::Threads::new_task(work));
  }
  catch (...)
  {
    fail();
  }
  work();
  for (const dealii::Threads::Task<> &task : others)
    task.join();
  if (fault)
    std::rethrow_exception(fault);
}
} // namespace dealii_raycast::detail
