#include "comm/agreement.h"

#include "base/error.h"

namespace dealii_raycast::detail
{
void check_agreement(const Team &team, const std::vector<Shared> &items)
{
  // The largest of each digest and of its negative give both extremes in one reduction.
  std::vector<double> extremes;
  for (const Shared &item : items)
  {
    extremes.push_back(static_cast<double>(item.digest.value()));
    extremes.push_back(-extremes.back());
  }
  team.max(extremes);
  for (std::size_t i = 0; i < items.size(); ++i)
    if (extremes[2 * i] != -extremes[2 * i + 1])
      throw Error("The ranks differ in " + items[i].name +
                  ". Pass the same on all ranks, to the last bit: reduce or broadcast what you "
                  "compute from local data.");
}
} // namespace dealii_raycast::detail
