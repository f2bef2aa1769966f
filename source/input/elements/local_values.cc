#include "input/elements/local_values.h"

#include <algorithm>
#include <cmath>

namespace dealii_raycast::detail
{
LocalValues::LocalValues(const std::vector<IndexRange> &owned, unsigned int n_parts)
    : parts(n_parts), first(owned.empty() ? IndexRange{} : owned.front())
{
  std::size_t n = 0;
  for (const IndexRange &range : owned)
  {
    runs.push_back({range.begin, range.end, n});
    n += range.end - range.begin;
  }
  own.resize(n * parts);
}

const double *LocalValues::search(std::uint64_t index) const
{
  const auto run = std::partition_point(runs.begin(), runs.end(),
                                        [index](const Run &r) { return r.end <= index; });
  if (run != runs.end() && run->begin <= index)
    return &own[(run->offset + index - run->begin) * parts];
  const auto ghost = std::lower_bound(ghost_indices.begin(), ghost_indices.end(), index);
  if (ghost != ghost_indices.end() && *ghost == index)
    return &ghosts[(ghost - ghost_indices.begin()) * parts];
  return nullptr;
}

Mail LocalValues::answer(const Mail &questions) const
{
  Mail answers;
  for (const auto &[rank, indices] : questions)
  {
    LargeVector<double> &numbers = answers[rank];
    for (const double index : indices)
      if (const double *entry = find(static_cast<std::uint64_t>(index)))
      {
        numbers.push_back(index);
        numbers.insert(numbers.end(), entry, entry + parts);
      }
  }
  return answers;
}

void LocalValues::keep(const Mail &answers)
{
  LargeVector<const double *> records;
  for (const auto &[rank, numbers] : answers)
    for (std::size_t at = 0; at < numbers.size(); at += 1 + parts)
      records.push_back(&numbers[at]);
  std::sort(records.begin(), records.end(),
            [](const double *a, const double *b) { return *a < *b; });
  for (const double *record : records)
  {
    ghost_indices.push_back(static_cast<std::uint64_t>(*record));
    ghosts.insert(ghosts.end(), record + 1, record + 1 + parts);
  }
}

void LocalValues::fetch_ghosts(const Mail &wanted, const Team &team)
{
  Mail mail = deliver(wanted, team);
  team.together([&] { mail = answer(mail); });
  mail = deliver(mail, team);
  team.together([&] { keep(mail); });
}

bool LocalValues::all_finite() const
{
  const auto finite = [](double value) { return std::isfinite(value); };
  return std::all_of(own.begin(), own.end(), finite) &&
         std::all_of(ghosts.begin(), ghosts.end(), finite);
}
} // namespace dealii_raycast::detail
