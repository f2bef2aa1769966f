#pragma once

#include "composite/phase_context.h"
#include "forest/workload.h"

#include <type_traits>

namespace dealii_raycast::detail
{
using Bytes = Span<std::byte>;

template <typename T>
Bytes bytes_of(T *first, std::size_t count)
{
  static_assert(std::is_trivially_copyable_v<T>);
  return {reinterpret_cast<std::byte *>(first), count * sizeof(T)};
}

/// What moves with a cluster: the same number of arrays for each.
class Cargo
{
public:
  virtual ~Cargo() = default;

  virtual std::size_t n_arrays() const = 0;

  /// Where an array lies, for a cluster that leaves or arrives.
  virtual Bytes array(Cluster &cluster, std::size_t index) = 0;

  /// Allocate for the clusters that arrive. @p n_bytes has the sizes of their arrays, in order.
  virtual void make_room(Span<Cluster> arrivals, Span<const std::uint64_t> n_bytes) = 0;
};

/// Partition the workload's own forest by the weights of its clusters, and move those that change
/// their rank, with their cargo. Collective.
void migrate(const PhaseContext &context, Workload &work, Span<const double> weights,
             bool keep_families, Cargo &cargo, PhaseCounts &counts);
} // namespace dealii_raycast::detail
