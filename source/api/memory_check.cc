#include "api/memory_check.h"

#include "base/digest.h"
#include "base/error.h"
#include "base/image.h"
#include "base/memory_room.h"
#include "base/words.h"
#include "composite/tiling.h"

namespace dealii_raycast::detail
{
namespace
{
/// Smaller pictures are not worth the look. They fail just as soon when their memory is taken.
constexpr double least_bytes = 1e8;

void check_room(double bytes, const MemoryRoom &room, const std::string &place)
{
  require(bytes <= room.bytes,
          "The pictures need " + to_text(bytes / 1e9, 3) + " GB of memory " + place + ", but " +
              room.owner + " leaves " + to_text(room.bytes / 1e9, 3) +
              " GB. Render fewer or smaller views, or use more writers or machines.");
}
} // namespace

void check_memory(const std::vector<CheckedView> &views, std::optional<unsigned int> most_writers,
                  const Team &team)
{
  double total = 0;
  for (const CheckedView &checked : views)
    total += double(sizeof(Pixel)) * checked.view.width * checked.view.height;
  if (total < least_bytes)
    return;

  const unsigned int n_writers = std::min(team.size(), most_writers.value_or(team.size()));
  double own = 0;
  for (unsigned int i = 0; i < n_writers; ++i)
    own += writer_rank(i, n_writers, team.size()) == team.rank() ? total / n_writers : 0;

  const MemoryRoom shared = shared_room();
  const double with_neighbors = team.sum_on_node(own, Digest::of(shared.owner).value());
  team.together(
      [&]
      {
        const std::string rank = "on rank " + std::to_string(team.rank());
        check_room(own, room_of_process(), rank);
        check_room(with_neighbors, shared,
                   rank + (with_neighbors > own ? " and the ranks beside it" : ""));
      });
}
} // namespace dealii_raycast::detail
