#pragma once

#include "geometry/element.h"
#include "input/elements/loops.h"

namespace dealii_raycast::detail
{
/// Runs of numbers, one for each item of a chunk. The memory is reused from chunk to chunk.
class RunBuffer
{
public:
  /// The end of the numbers, with room for @p n more. Nothing counts until advance_to().
  double *room(std::size_t n)
  {
    if (numbers.size() < used + n)
      numbers.resize(2 * (used + n));
    return numbers.data() + used;
  }
  void advance_to(const double *end) { used = end - numbers.data(); }
  void close_run() { ends.push_back(used); }

  void clear()
  {
    used = 0;
    ends.clear();
  }
  const double *data() const { return numbers.data(); }

  /// @p n_runs is how many @p set will have in the end.
  void append_to(ElementSet &set, std::size_t n_runs) const;

private:
  LargeVector<double> numbers;
  std::vector<std::size_t> ends;
  std::size_t used = 0;
};

/// Fill @p set with one run for each of @p n items, which @p write makes chunk by chunk, on all
/// threads. Beside the result, only a few chunks are in memory.
void append_in_order(const Tasks &tasks, std::size_t n, ElementSet &set,
                     const std::function<void(const Chunk &, RunBuffer &)> &write);
} // namespace dealii_raycast::detail
