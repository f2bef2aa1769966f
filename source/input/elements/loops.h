#pragma once

#include "base/tasks.h"

#include <algorithm>
#include <memory>
#include <mutex>
#include <vector>

namespace dealii_raycast::detail
{
/// The items [begin, end), which are the job `index` of a loop.
struct Chunk
{
  std::size_t index, begin, end;
};

/// The most items in a chunk, for loops that only read a cell and for those that evaluate
/// polynomials on it. Either takes far longer than starting the job.
inline constexpr std::size_t most_light_items = 4096, most_heavy_items = 512;

/// Call @p job for chunks of at most @p most items that cover [0, n). Short loops are cut finer,
/// since their items may be dear.
inline void for_chunks(const Tasks &tasks, std::size_t n, std::size_t most,
                       const std::function<void(const Chunk &)> &job)
{
  constexpr std::size_t chunks_per_thread = 32;
  const std::size_t size =
      std::clamp<std::size_t>(n / chunks_per_thread / tasks.n_threads(), 1, most);
  tasks.for_each((n + size - 1) / size,
                 [&](std::size_t i) {
                   job({i, i * size, std::min(n, (i + 1) * size)});
                 });
}

/// Objects that are dear to make and serve one thread at a time.
template <typename T>
class Pool
{
public:
  explicit Pool(std::function<std::unique_ptr<T>()> make) : make(std::move(make)) {}

  std::unique_ptr<T> take()
  {
    std::unique_lock lock(mutex);
    if (idle.empty())
    {
      lock.unlock();
      return make();
    }
    std::unique_ptr<T> object = std::move(idle.back());
    idle.pop_back();
    return object;
  }

  void give_back(std::unique_ptr<T> object)
  {
    const std::lock_guard lock(mutex);
    idle.push_back(std::move(object));
  }

private:
  std::function<std::unique_ptr<T>()> make;
  std::vector<std::unique_ptr<T>> idle;
  std::mutex mutex;
};
} // namespace dealii_raycast::detail
