#include "forest/forest.h"

#include "forest/p4est_traits.h"

#include <exception>
#include <tuple>

namespace dealii_raycast::detail
{
namespace
{
/// The first tag that p4est leaves to its users.
constexpr int transfer_tag = P4EST_COMM_TAG_LAST;

/// Carries a callable through p4est's user pointer, and keeps exceptions out of its C frames.
template <typename Function>
class Callback
{
public:
  explicit Callback(Function function) : function(std::move(function)) {}

  template <typename... Arguments>
  static int call(void *user_pointer, Arguments... arguments) noexcept
  {
    Callback &self = *static_cast<Callback *>(user_pointer);
    try
    {
      return !self.fault && self.function(arguments...) ? 1 : 0;
    }
    catch (...)
    {
      self.fault = std::current_exception();
      return 0;
    }
  }

  void rethrow() const
  {
    if (fault)
      std::rethrow_exception(fault);
  }

private:
  Function function;
  std::exception_ptr fault;
};

template <typename Raw>
class P4estForest final : public Forest
{
  using Traits = P4estTraits<Raw>;
  using Quadrant = typename Traits::Quadrant;
  static constexpr int shift = Node::depth - Traits::max_level;

public:
  /// A shallow copy lets us set the user pointer and the communicator without touching the host's.
  P4estForest(const Raw &host, const Team &team) : borrowed(host), raw(&borrowed)
  {
    Traits::assign_communicator(raw, team.communicator());
  }

  explicit P4estForest(Raw *owned) : raw(owned) {}

  P4estForest(const P4estForest &) = delete;
  P4estForest &operator=(const P4estForest &) = delete;

  ~P4estForest() override
  {
    if (raw != &borrowed)
      Traits::destroy(raw);
  }

  std::size_t n_trees() const override { return raw->trees->elem_count; }

  std::vector<Node> local_leaves() const override
  {
    std::vector<Node> nodes;
    nodes.reserve(raw->local_num_quadrants);
    for (p4est_topidx_t t = raw->first_local_tree; t <= raw->last_local_tree; ++t)
      for (const Quadrant &leaf : leaves_of(t))
        nodes.push_back(to_node(t, leaf));
    return nodes;
  }

  LeafOffsets offsets() const override
  {
    return {raw->global_first_quadrant, raw->global_first_quadrant + raw->mpisize + 1};
  }

  void search_local(const std::function<bool(const Subtree &)> &descend) const override
  {
    std::size_t next_leaf = 0;
    Callback callback(
        [&](p4est_topidx_t t, const Quadrant *quadrant, bool is_leaf)
        {
          const Subtree subtree = subtree_at(t, *quadrant, next_leaf);
          const bool go_on = descend(subtree) && !is_leaf;
          if (!go_on)
            next_leaf = subtree.end;
          return go_on;
        });
    using Call = decltype(callback);
    raw->user_pointer = &callback;
    Traits::search_local(
        raw, 0,
        [](Raw *forest, p4est_topidx_t t, Quadrant *quadrant, p4est_locidx_t leaf, void *)
        { return Call::call(forest->user_pointer, t, quadrant, leaf >= 0); },
        nullptr, nullptr);
    raw->user_pointer = nullptr;
    callback.rethrow();
  }

  void search_partition(
      const std::function<bool(const Node &, unsigned int, unsigned int)> &descend) const override
  {
    Callback callback([&](p4est_topidx_t t, const Quadrant *quadrant, int first, int last)
                      { return descend(to_node(t, *quadrant), first, last); });
    using Call = decltype(callback);
    raw->user_pointer = &callback;
    Traits::search_partition(
        raw, 0,
        [](Raw *forest, p4est_topidx_t t, Quadrant *quadrant, int first, int last, void *)
        { return Call::call(forest->user_pointer, t, quadrant, first, last); },
        nullptr, nullptr);
    raw->user_pointer = nullptr;
    callback.rethrow();
  }

  std::unique_ptr<Forest> build(Span<const Node> leaves) const override
  {
    auto *const builder = Traits::build_new(raw, 0, nullptr, nullptr);
    for (const Node &node : leaves)
    {
      Quadrant quadrant = to_quadrant(node);
      Traits::build_add(builder, node.tree, &quadrant);
    }
    const auto destroy = [](Raw *forest) { Traits::destroy(forest); };
    std::unique_ptr<Raw, decltype(destroy)> built(Traits::build_complete(builder), destroy);
    auto forest = std::make_unique<P4estForest>(built.get());
    std::ignore = built.release();
    return forest;
  }

  void partition(Span<const int> weights, bool keep_families) override
  {
    // p4est asks for each local leaf's weight once, in order.
    const int *next = weights.data();
    raw->user_pointer = static_cast<void *>(&next);
    Traits::partition(raw, keep_families ? 1 : 0,
                      [](Raw *forest, p4est_topidx_t, Quadrant *)
                      { return *(*static_cast<const int **>(forest->user_pointer))++; });
    raw->user_pointer = nullptr;
  }

  bool coarsen() override
  {
    const p4est_gloidx_t before = raw->global_num_quadrants;
    Traits::coarsen(
        raw, 0, [](Raw *, p4est_topidx_t, Quadrant **) { return 1; }, nullptr);
    return raw->global_num_quadrants < before;
  }

private:
  static Node to_node(p4est_topidx_t t, const Quadrant &quadrant)
  {
    Node node{t, quadrant.level, {}};
    for (std::size_t d = 0; d < Traits::coordinates.size(); ++d)
      node.corner[d] = std::uint32_t(quadrant.*Traits::coordinates[d]) << shift;
    return node;
  }

  static Quadrant to_quadrant(const Node &node)
  {
    Quadrant quadrant{};
    quadrant.level = static_cast<std::int8_t>(node.level);
    for (std::size_t d = 0; d < Traits::coordinates.size(); ++d)
      quadrant.*Traits::coordinates[d] = static_cast<p4est_qcoord_t>(node.corner[d] >> shift);
    return quadrant;
  }

  static p4est_qcoord_t side(const Quadrant &quadrant)
  {
    return p4est_qcoord_t(1) << (Traits::max_level - quadrant.level);
  }

  const typename Traits::Tree &tree(p4est_topidx_t t) const
  {
    return *static_cast<const typename Traits::Tree *>(sc_array_index(raw->trees, t));
  }

  Span<const Quadrant> leaves_of(p4est_topidx_t t) const
  {
    const sc_array_t &array = tree(t).quadrants;
    return {reinterpret_cast<const Quadrant *>(array.array), array.elem_count};
  }

  /// @p begin is the first local leaf in @p root.
  Subtree subtree_at(p4est_topidx_t t, const Quadrant &root, std::size_t begin) const
  {
    const auto inside = [&](const Quadrant &leaf)
    {
      return std::all_of(Traits::coordinates.begin(), Traits::coordinates.end(),
                         [&](auto x) { return (leaf.*x ^ root.*x) < side(root); });
    };
    const Span<const Quadrant> leaves = leaves_of(t);
    const Quadrant *const first = &leaves[begin - tree(t).quadrants_offset];
    const Quadrant *const last = std::partition_point(first, leaves.end(), inside) - 1;
    const bool all_local =
        std::all_of(Traits::coordinates.begin(), Traits::coordinates.end(),
                    [&](auto x) {
                      return first->*x == root.*x && last->*x + side(*last) == root.*x + side(root);
                    });
    return {to_node(t, root), begin, begin + (last - first) + 1, all_local};
  }

  Raw borrowed{};
  Raw *raw;
};
} // namespace

std::unique_ptr<const Forest> Forest::view(const HostForest &host, const Team &team)
{
  if (const auto *const quadtrees = std::get_if<const p4est_t *>(&host))
    return std::make_unique<P4estForest<p4est_t>>(**quadtrees, team);
  if (const auto *const octrees = std::get_if<const p8est_t *>(&host))
    return std::make_unique<P4estForest<p8est_t>>(**octrees, team);
  return nullptr;
}

// The transfer functions see only the offsets, so those for quadtrees serve octrees too.

void transfer_fixed(const Team &team, const LeafOffsets &from, const LeafOffsets &to,
                    Span<const std::uint64_t> sent, Span<std::uint64_t> received,
                    std::size_t entries_per_leaf)
{
  p4est_transfer_fixed(to.data(), from.data(), team.communicator(), transfer_tag, received.data(),
                       sent.data(), entries_per_leaf * sizeof(std::uint64_t));
}

void transfer_custom(const Team &team, const LeafOffsets &from, const LeafOffsets &to,
                     Span<const std::byte> sent, Span<const int> sent_sizes,
                     Span<std::byte> received, Span<const int> received_sizes)
{
  p4est_transfer_custom(to.data(), from.data(), team.communicator(), transfer_tag, received.data(),
                        received_sizes.data(), sent.data(), sent_sizes.data());
}
} // namespace dealii_raycast::detail
