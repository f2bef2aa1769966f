#pragma once

#include "comm/sparse_exchange.h"

#include <cstdint>
#include <vector>

namespace dealii_raycast::detail
{
/// The indices [begin, end).
struct IndexRange
{
  std::uint64_t begin = 0, end = 0;
};

/// The entries of a user's vector that this rank needs, by their global index: those that it owns,
/// and ghosts. An entry has one part, or two if it is complex.
class LocalValues
{
public:
  LocalValues() = default;

  /// Makes room for the entries in @p owned, which is sorted. The caller fills owned_values().
  LocalValues(const std::vector<IndexRange> &owned, unsigned int n_parts);

  unsigned int n_parts() const { return parts; }
  Span<double> owned_values() { return own; }
  Span<const double> owned_values() const { return own; }

  /// The parts of an entry, or nullptr if it is not here.
  const double *find(std::uint64_t index) const
  {
    if (index - first.begin < first.end - first.begin)
      return &own[(index - first.begin) * parts];
    return search(index);
  }

  /// Ask each rank in @p wanted for the entries listed for it, and keep those that it owns.
  /// Collective.
  void fetch_ghosts(const Mail &wanted, const Team &team);

  bool all_finite() const;

private:
  struct Run
  {
    std::uint64_t begin, end;
    std::size_t offset;
  };

  const double *search(std::uint64_t index) const;
  Mail answer(const Mail &questions) const;
  void keep(const Mail &answers);

  unsigned int parts = 1;
  IndexRange first;
  std::vector<Run> runs;
  LargeVector<std::uint64_t> ghost_indices;
  LargeVector<double> own, ghosts;
};
} // namespace dealii_raycast::detail
