#pragma once

#include "comm/team.h"
#include "forest/node.h"
#include "geometry/cell_source.h"

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

namespace dealii_raycast::detail
{
/// A node with its local leaves.
struct Subtree
{
  Node node;
  std::size_t begin = 0, end = 0;
  bool all_local = false; ///< Whether no other rank has a leaf in it.
};

/// For each rank the global index of its first leaf, and then the number of all leaves.
using LeafOffsets = std::vector<std::int64_t>;

/// A p4est or a p8est. It sends on the team's communicator only. What a callback throws ends the
/// traversal, and is thrown again outside p4est's frames. The team must meet just before each
/// collective function here.
class Forest
{
public:
  /// A read-only view of @p host, or null if there is none.
  static std::unique_ptr<const Forest> view(const HostForest &host, const Team &team);

  virtual ~Forest() = default;

  virtual std::size_t n_trees() const = 0;
  virtual std::vector<Node> local_leaves() const = 0;
  virtual LeafOffsets offsets() const = 0;

  /// Visit the local subtrees top-down, in order. @p descend says whether to go on into a node's
  /// children. Does not communicate.
  virtual void search_local(const std::function<bool(const Subtree &)> &descend) const = 0;

  /// The same for all nodes that the partition markers tell apart, with the first and the last rank
  /// that has leaves in each. It is the same on all ranks, and does not communicate.
  virtual void search_partition(
      const std::function<bool(const Node &, unsigned int, unsigned int)> &descend) const = 0;

  /// The coarsest forest with this partition that has the given leaves, which must be sorted, apart
  /// from each other, and local. Collective.
  virtual std::unique_ptr<Forest> build(Span<const Node> leaves) const = 0;

  /// Give each rank an equal share of the weights, of which there is one for each local leaf.
  /// Collective.
  virtual void partition(Span<const int> weights, bool keep_families) = 0;

  /// Replace each family of local leaves by its parent, and say whether any rank had one.
  /// Collective.
  virtual bool coarsen() = 0;
};

/// Move the same number of entries for each leaf from one partition to another. Collective.
void transfer_fixed(const Team &team, const LeafOffsets &from, const LeafOffsets &to,
                    Span<const std::uint64_t> sent, Span<std::uint64_t> received,
                    std::size_t entries_per_leaf);

/// The same with a number of bytes for each leaf, which both sides know. What goes from one rank to
/// another must fit an int. Collective.
void transfer_custom(const Team &team, const LeafOffsets &from, const LeafOffsets &to,
                     Span<const std::byte> sent, Span<const int> sent_sizes,
                     Span<std::byte> received, Span<const int> received_sizes);
} // namespace dealii_raycast::detail
