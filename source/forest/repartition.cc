#include "forest/repartition.h"

#include "forest/migrate.h"

#include <numeric>

namespace dealii_raycast::detail
{
namespace
{
/// What balancing time may cost in the balance of segments, which set memory and messages.
constexpr double most_segment_imbalance = 1.1;

/// An imbalance of this size is within the error of the estimates.
constexpr double estimate_error = 1.03;

/// The price of a repartition on one rank, in nanoseconds.
constexpr double price_of_collectives = 5e5, price_per_byte = 0.8, price_per_tree = 150,
                 price_per_rank = 100;

/// The numbers of the elements, and where each element starts.
class ElementCargo final : public Cargo
{
public:
  explicit ElementCargo(Workload &work) : work(work) {}

  std::size_t n_arrays() const override { return 2; }

  Bytes array(Cluster &cluster, std::size_t index) override
  {
    ElementSet &set = cluster.received ? work.received : work.extracted;
    if (index == 0)
      return bytes_of(set.numbers.data() + set.offsets[cluster.begin],
                      set.offsets[cluster.end] - set.offsets[cluster.begin]);
    std::size_t *const starts = cluster.received ? sent_starts.data() : set.offsets.data();
    return bytes_of(starts + cluster.begin, cluster.end - cluster.begin);
  }

  void make_room(Span<Cluster> arrivals, Span<const std::uint64_t> n_bytes) override
  {
    ElementSet &set = work.received;
    set.layout = work.extracted.layout;
    for (std::size_t i = 0; i < arrivals.size(); ++i)
    {
      const std::size_t n_numbers = set.offsets.back() + n_bytes[2 * i] / sizeof(double);
      arrivals[i].received = true;
      arrivals[i].begin = set.size();
      arrivals[i].end = set.size() + n_bytes[2 * i + 1] / sizeof(std::size_t);
      set.offsets.resize(arrivals[i].end + 1, n_numbers);
    }
    set.numbers.resize(set.offsets.back());
    sent_starts.resize(set.size());
  }

  /// The starts came as their sender counts them.
  void rebase()
  {
    LargeVector<std::size_t> &offsets = work.received.offsets;
    for (const Cluster &cluster : work.clusters)
      for (std::size_t i = cluster.begin + 1; cluster.received && i < cluster.end; ++i)
        offsets[i] = offsets[cluster.begin] + (sent_starts[i] - sent_starts[cluster.begin]);
  }

private:
  Workload &work;
  LargeVector<std::size_t> sent_starts;
};

/// The clusters' weights, which add up to one over all ranks, and the time that they stand for.
struct Balance
{
  std::vector<double> weights;
  double total_nanoseconds = 0;
};

/// With s and t a cluster's shares of all segments and of all time, its weight is max(s, f t). No
/// rank then gets more than the sum of all weights times the mean number of segments, so f is the
/// largest factor that keeps this sum small. Where t is close to s, time is balanced fully.
Balance weigh(const PhaseContext &context, const std::vector<Cluster> &clusters)
{
  std::array<double, 2> totals{};
  for (const Cluster &cluster : clusters)
  {
    totals[0] += cluster.estimate.n_segments;
    totals[1] += cluster.estimate.nanoseconds;
  }
  context.team.sum(Span<double>(totals));
  constexpr double no_segments = 1e-9; // Stands in for a total of zero.
  const auto weight = [&](const Cluster &cluster, double factor)
  {
    return std::max(cluster.estimate.n_segments / std::max(totals[0], no_segments),
                    factor * cluster.estimate.nanoseconds / totals[1]);
  };

  // Trial values of f, all tried in one reduction. The sum is at least f and at most 1 + f, so they
  // run from just under the limit on the sum to just under that limit less one.
  constexpr std::array<double, 12> factors = {1.09, 1.05, 1,   0.95, 0.9, 0.8,
                                              0.7,  0.6,  0.5, 0.35, 0.2, 0.09};
  std::array<double, factors.size()> sums{};
  for (std::size_t f = 0; f < factors.size(); ++f)
    for (const Cluster &cluster : clusters)
      sums[f] += weight(cluster, factors[f]);
  context.team.sum(Span<double>(sums));
  std::size_t f = 0;
  while (f + 1 < factors.size() && sums[f] > most_segment_imbalance)
    ++f;

  Balance balance{{}, totals[1]};
  for (const Cluster &cluster : clusters)
    balance.weights.push_back(weight(cluster, factors[f]) / sums[f]);
  return balance;
}

/// The weight on all lower ranks. Collective.
double weight_before(const Team &team, const Balance &balance)
{
  const double local = std::accumulate(balance.weights.begin(), balance.weights.end(), 0.);
  double before = 0;
  team.meet();
  MPI_Exscan(&local, &before, 1, MPI_DOUBLE, MPI_SUM, team.communicator());
  return team.rank() == 0 ? 0 : before;
}

/// Whether the slowest rank is expected to gain more than the busiest sender spends. Collective.
bool pays(const PhaseContext &context, const Workload &work, const Balance &balance)
{
  const double n_ranks = context.team.size();
  double position = weight_before(context.team, balance);
  double time_now = 0, time_at_best = balance.total_nanoseconds / n_ranks, bytes = 0;
  for (std::size_t i = 0; i < work.clusters.size(); position += balance.weights[i++])
  {
    const Cluster &cluster = work.clusters[i];
    time_now += cluster.estimate.nanoseconds;
    time_at_best = std::max(time_at_best, cluster.estimate.nanoseconds);
    if (std::floor(position * n_ranks) != context.team.rank())
      bytes += double(sizeof(double)) *
               double(work.extracted.offsets[cluster.end] - work.extracted.offsets[cluster.begin]);
  }

  const double n_threads = context.tasks.n_threads();
  std::array<double, 3> most = {time_now / n_threads, time_at_best / n_threads,
                                price_of_collectives + price_per_byte * bytes +
                                    price_per_tree * double(work.host_forest->n_trees()) +
                                    price_per_rank * n_ranks};
  context.team.max(most);
  const auto [slowest_now, slowest_after, price] = most;
  return slowest_now - estimate_error * slowest_after > price;
}

void build_own_forest(const Team &team, Workload &work)
{
  std::vector<Node> leaves;
  leaves.reserve(work.clusters.size());
  for (const Cluster &cluster : work.clusters)
    leaves.push_back(cluster.node);
  team.meet();
  work.own_forest = work.host_forest->build(leaves);
}
} // namespace

void repartition(PhaseContext &context, Workload &work)
{
  using Repartition = PipelineSettings::Repartition;
  PhaseCounts &counts = context.log.begin("repartition");

  Balance balance;
  const bool may_move = work.host_forest && context.team.size() > 1 &&
                        context.statistics.n_visible_cells > 0 &&
                        context.settings.repartition != Repartition::never;
  bool moves = false;
  if (may_move)
  {
    balance = weigh(context, work.clusters);
    moves = context.settings.repartition == Repartition::always || pays(context, work, balance);
  }
  if (moves || work.n_cycles > 0)
    build_own_forest(context.team, work);
  if (moves)
  {
    ElementCargo cargo(work);
    migrate(context, work, balance.weights, false, cargo, counts);
    cargo.rebase();
  }
  context.statistics.repartitioned = moves;
  counts.cells = work.n_elements();
}
} // namespace dealii_raycast::detail
