#include "input/elements/ordered_append.h"

#include <map>

namespace dealii_raycast::detail
{
void RunBuffer::append_to(ElementSet &set, std::size_t n_runs) const
{
  const std::size_t start = set.numbers.size();
  if (set.numbers.capacity() < start + used)
  {
    // The runs so far predict the total. Room that stays untouched costs no memory.
    const std::size_t done = set.size() + ends.size(), mean = (start + used) / done + 1;
    set.numbers.reserve(start + used + (n_runs - done) * mean * 3 / 2);
  }
  set.numbers.insert(set.numbers.end(), numbers.data(), numbers.data() + used);
  for (const std::size_t end : ends)
    set.offsets.push_back(start + end);
}

void append_in_order(const Tasks &tasks, std::size_t n, ElementSet &set,
                     const std::function<void(const Chunk &, RunBuffer &)> &write)
{
  set.offsets.reserve(n + 1);
  Pool<RunBuffer> buffers([] { return std::make_unique<RunBuffer>(); });
  std::map<std::size_t, std::unique_ptr<RunBuffer>> finished;
  std::size_t next = 0;
  std::mutex mutex;

  // No job waits for another: whoever finds the next chunk finished appends it.
  const auto job = [&](const Chunk &chunk)
  {
    std::unique_ptr<RunBuffer> buffer = buffers.take();
    buffer->clear();
    write(chunk, *buffer);

    std::unique_lock lock(mutex);
    finished.emplace(chunk.index, std::move(buffer));
    while (auto node = finished.extract(next))
    {
      lock.unlock();
      node.mapped()->append_to(set, n);
      buffers.give_back(std::move(node.mapped()));
      lock.lock();
      ++next;
    }
  };
  for_chunks(tasks, n, most_heavy_items, job);
}
} // namespace dealii_raycast::detail
