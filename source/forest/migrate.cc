#include "forest/migrate.h"

#include <iterator>

namespace dealii_raycast::detail
{
namespace
{
/// An array that leaves or arrives with a local leaf.
struct Parcel
{
  std::size_t leaf = 0;
  Bytes bytes;

  /// Each round carries an equal part of every array.
  Bytes part(std::size_t round, std::size_t n_rounds) const
  {
    const std::size_t step = (bytes.size() + n_rounds - 1) / n_rounds;
    const std::size_t begin = std::min(round * step, bytes.size());
    return bytes.subspan(begin, std::min(step, bytes.size() - begin));
  }
};

/// The sending or the receiving end of a transfer.
struct End
{
  LeafOffsets offsets;
  std::vector<std::uint64_t> array_sizes; ///< For each local leaf and array.
  std::vector<Parcel> parcels;

  std::vector<int> round_sizes; ///< For each local leaf.
  LargeVector<std::byte> buffer;

  std::size_t n_leaves(unsigned int rank) const { return offsets[rank + 1] - offsets[rank]; }

  unsigned int owner(std::int64_t global_leaf) const
  {
    return std::upper_bound(offsets.begin(), offsets.end(), global_leaf) - offsets.begin() - 1;
  }

  std::size_t n_bytes(std::size_t round, std::size_t n_rounds) const
  {
    std::size_t n = 0;
    for (const Parcel &parcel : parcels)
      n += parcel.part(round, n_rounds).size();
    return n;
  }

  void size_round(std::size_t round, std::size_t n_rounds)
  {
    std::fill(round_sizes.begin(), round_sizes.end(), 0);
    for (const Parcel &parcel : parcels)
      round_sizes[parcel.leaf] += static_cast<int>(parcel.part(round, n_rounds).size());
  }

  /// Add the messages that p4est makes for the local leaves that have bytes.
  template <typename BytesOfLeaf>
  void count(const End &other, unsigned int rank, const BytesOfLeaf &bytes_of_leaf,
             std::uint64_t &bytes, std::uint64_t &messages) const
  {
    unsigned int last_peer = rank;
    for (std::size_t leaf = 0; leaf < n_leaves(rank); ++leaf)
    {
      const unsigned int peer = other.owner(offsets[rank] + std::int64_t(leaf));
      if (peer == rank || bytes_of_leaf(leaf) == 0)
        continue;
      bytes += bytes_of_leaf(leaf);
      messages += peer != last_peer ? 1 : 0;
      last_peer = peer;
    }
  }
};

class Migration
{
public:
  Migration(const PhaseContext &context, Workload &work, Cargo &cargo, PhaseCounts &counts)
      : context(context), rank(context.team.rank()), work(work), cargo(cargo), counts(counts),
        n_arrays(1 + cargo.n_arrays())
  {
  }

  void partition(Span<const double> weights, bool keep_families)
  {
    // p4est's weights are ints, which it adds in 64 bits. A leaf can sum several clusters.
    constexpr int heaviest_weight = 1 << 24;
    const double heaviest =
        context.most(weights.empty() ? 0 : *std::max_element(weights.begin(), weights.end()));
    const double scale = heaviest > 0 ? heaviest_weight / heaviest : 0;

    std::vector<int> leaf_weights;
    context.team.together(
        [&]
        {
          from.offsets = work.own_forest->offsets();
          const std::vector<Node> leaves = work.own_forest->local_leaves();
          leaf_weights.resize(leaves.size());
          for (std::size_t i = 0; i < work.clusters.size(); ++i)
          {
            leaf_of_cluster.push_back(locate(leaves, work.clusters[i].node));
            leaf_weights[leaf_of_cluster[i]] = 1 + static_cast<int>(scale * weights[i]);
          }
        });
    work.own_forest->partition(leaf_weights, keep_families);
  }

  /// Tell the new owners what will come, and let them make room for it.
  void announce()
  {
    context.team.together([&] { list_departures(); });
    transfer_fixed(context.team, from.offsets, to.offsets, from.array_sizes, to.array_sizes,
                   n_arrays);
    const auto bytes_of_leaf = [&](std::size_t) { return n_arrays * sizeof(std::uint64_t); };
    from.count(to, rank, bytes_of_leaf, counts.bytes, counts.messages);
    to.count(from, rank, bytes_of_leaf, counts.received_bytes, counts.received_messages);
    context.team.together([&] { list_arrivals(); });
  }

  void transfer()
  {
    const double most = context.most(double(std::max(from.n_bytes(0, 1), to.n_bytes(0, 1))));
    const auto n_rounds = std::size_t(std::ceil(most / double(context.limits.bytes_per_transfer)));
    if (n_rounds == 0)
      return;
    context.team.together(
        [&]
        {
          for (End *end : {&from, &to})
          {
            end->round_sizes.resize(end->n_leaves(rank));
            end->buffer.resize(end->n_bytes(0, n_rounds));
          }
          work.clusters.reserve(work.clusters.size() + arrivals.size());
        });
    for (std::size_t round = 0; round < n_rounds; ++round)
      transfer_round(round, n_rounds);
    settle();
  }

private:
  bool stays(std::size_t cluster) const
  {
    return to.owner(from.offsets[rank] + std::int64_t(leaf_of_cluster[cluster])) == rank;
  }

  /// The rectangles come first. They are never empty, so they tell which leaves have a cluster.
  Bytes array(Cluster &cluster, std::size_t index)
  {
    return index == 0 ? bytes_of(cluster.rays.data(), cluster.rays.size())
                      : cargo.array(cluster, index - 1);
  }

  void list_departures()
  {
    to.offsets = work.own_forest->offsets();
    from.array_sizes.resize(from.n_leaves(rank) * n_arrays);
    to.array_sizes.resize(to.n_leaves(rank) * n_arrays);
    for (std::size_t i = 0; i < work.clusters.size(); ++i)
      for (std::size_t a = 0; a < n_arrays && !stays(i); ++a)
      {
        from.parcels.push_back({leaf_of_cluster[i], array(work.clusters[i], a)});
        from.array_sizes[leaf_of_cluster[i] * n_arrays + a] = from.parcels.back().bytes.size();
      }
  }

  void list_arrivals()
  {
    const std::vector<Node> leaves = work.own_forest->local_leaves();
    std::vector<std::size_t> leaf_of_arrival;
    std::vector<std::uint64_t> cargo_sizes;
    for (std::size_t leaf = 0; leaf < leaves.size(); ++leaf)
    {
      const std::uint64_t *const sizes = &to.array_sizes[leaf * n_arrays];
      if (sizes[0] == 0)
        continue;
      arrivals.emplace_back().node = leaves[leaf];
      arrivals.back().rays.resize(context.n_views());
      leaf_of_arrival.push_back(leaf);
      cargo_sizes.insert(cargo_sizes.end(), sizes + 1, sizes + n_arrays);
    }
    cargo.make_room(arrivals, cargo_sizes);
    for (std::size_t i = 0; i < arrivals.size(); ++i)
      for (std::size_t a = 0; a < n_arrays; ++a)
        to.parcels.push_back({leaf_of_arrival[i], array(arrivals[i], a)});
  }

  void transfer_round(std::size_t round, std::size_t n_rounds)
  {
    from.size_round(round, n_rounds);
    to.size_round(round, n_rounds);
    std::byte *packed = from.buffer.data();
    for (const Parcel &parcel : from.parcels)
    {
      const Bytes part = parcel.part(round, n_rounds);
      packed = std::copy(part.begin(), part.end(), packed);
    }

    transfer_custom(context.team, from.offsets, to.offsets, from.buffer, from.round_sizes,
                    to.buffer, to.round_sizes);

    const std::byte *unpacked = to.buffer.data();
    for (const Parcel &parcel : to.parcels)
    {
      const Bytes part = parcel.part(round, n_rounds);
      std::copy_n(unpacked, part.size(), part.begin());
      unpacked += part.size();
    }
    from.count(
        to, rank, [&](std::size_t leaf) { return from.round_sizes[leaf]; }, counts.bytes,
        counts.messages);
    to.count(
        from, rank, [&](std::size_t leaf) { return to.round_sizes[leaf]; }, counts.received_bytes,
        counts.received_messages);
  }

  /// Drop the clusters that have left, and put the new ones in their places along the curve.
  void settle()
  {
    std::vector<Cluster> &clusters = work.clusters;
    for (std::size_t i = 0; i < clusters.size(); ++i)
      if (!stays(i))
        clusters[i].rays.clear();
    clusters.erase(std::remove_if(clusters.begin(), clusters.end(),
                                  [](const Cluster &cluster) { return cluster.rays.empty(); }),
                   clusters.end());
    std::move(arrivals.begin(), arrivals.end(), std::back_inserter(clusters));
    std::sort(clusters.begin(), clusters.end(),
              [](const Cluster &a, const Cluster &b) { return starts_before(a.node, b.node); });
  }

  const PhaseContext &context;
  unsigned int rank;
  Workload &work;
  Cargo &cargo;
  PhaseCounts &counts;
  std::size_t n_arrays;

  std::vector<std::size_t> leaf_of_cluster;
  End from, to;
  std::vector<Cluster> arrivals;
};
} // namespace

void migrate(const PhaseContext &context, Workload &work, Span<const double> weights,
             bool keep_families, Cargo &cargo, PhaseCounts &counts)
{
  Migration migration(context, work, cargo, counts);
  migration.partition(weights, keep_families);
  migration.announce();
  migration.transfer();
}
} // namespace dealii_raycast::detail
