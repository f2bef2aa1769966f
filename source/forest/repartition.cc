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
Balance weigh(const Frame &frame, const std::vector<Cluster> &clusters)
{
  std::array<double, 2> totals{};
  for (const Cluster &cluster : clusters)
  {
    totals[0] += cluster.estimate.n_segments;
    totals[1] += cluster.estimate.nanoseconds;
  }
  frame.team.sum(Span<double>(totals));
  const auto weight = [&](const Cluster &cluster, double factor)
  {
    return std::max(cluster.estimate.n_segments / std::max(totals[0], 1e-9),
                    factor * cluster.estimate.nanoseconds / totals[1]);
  };

  constexpr std::array<double, 12> factors = {1.09, 1.05, 1,   0.95, 0.9, 0.8,
                                              0.7,  0.6,  0.5, 0.35, 0.2, 0.09};
  std::array<double, factors.size()> sums{};
  for (std::size_t f = 0; f < factors.size(); ++f)
    for (const Cluster &cluster : clusters)
      sums[f] += weight(cluster, factors[f]);
  frame.team.sum(Span<double>(sums));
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
  MPI_Exscan(&local, &before, 1, MPI_DOUBLE, MPI_SUM, team.communicator());
  return team.rank() == 0 ? 0 : before;
}

/// Whether the slowest rank is expected to gain more than the busiest sender spends. Collective.
bool pays(const Frame &frame, const Workload &work, const Balance &balance)
{
  const double n_ranks = frame.team.size();
  double position = weight_before(frame.team, balance);
  double time_now = 0, time_at_best = balance.total_nanoseconds / n_ranks, bytes = 0;
  for (std::size_t i = 0; i < work.clusters.size(); position += balance.weights[i++])
  {
    const Cluster &cluster = work.clusters[i];
    time_now += cluster.estimate.nanoseconds;
    time_at_best = std::max(time_at_best, cluster.estimate.nanoseconds);
    if (std::floor(position * n_ranks) != frame.team.rank())
      bytes += double(sizeof(double)) *
               double(work.extracted.offsets[cluster.end] - work.extracted.offsets[cluster.begin]);
  }

  const double n_threads = frame.tasks.n_threads();
  std::array<double, 3> most = {time_now / n_threads, time_at_best / n_threads,
                                price_of_collectives + price_per_byte * bytes +
                                    price_per_tree * double(work.host_forest->n_trees()) +
                                    price_per_rank * n_ranks};
  frame.team.max(most);
  return most[0] - estimate_error * most[1] > most[2];
}

void build_own_forest(Workload &work)
{
  std::vector<Node> leaves;
  leaves.reserve(work.clusters.size());
  for (const Cluster &cluster : work.clusters)
    leaves.push_back(cluster.node);
  work.own_forest = work.host_forest->build(leaves);
}
} // namespace

void repartition(Frame &frame, Workload &work)
{
  using Repartition = PipelineSettings::Repartition;
  PhaseCounts &counts = frame.log.begin("repartition");

  Balance balance;
  bool moves = work.host_forest && frame.team.size() > 1 && frame.statistics.n_visible_cells > 0 &&
               frame.settings.repartition != Repartition::never;
  if (moves)
  {
    balance = weigh(frame, work.clusters);
    moves = frame.settings.repartition == Repartition::always || pays(frame, work, balance);
  }
  if (moves || work.n_cycles > 0)
    build_own_forest(work);
  if (moves)
  {
    ElementCargo cargo(work);
    migrate(frame, work, balance.weights, false, cargo, counts);
    cargo.rebase();
  }
  frame.statistics.repartitioned = moves;
  counts.cells = work.n_elements();
}
} // namespace dealii_raycast::detail
