// Renders the waves in a cube on growing parts of MPI_COMM_WORLD, and prints Markdown tables of the
// most that any rank does. The cells come from formulas, so this measures the pipeline alone.
//
// Usage: scaling [TABLE [LEVEL [PIXELS]]], where TABLE is all, strong, weak, writers, cycles or
// frame.

#include "pipeline/formula_mesh.h"
#include "pipeline/pipeline.h"

#include <malloc.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <thread>

namespace
{
using namespace dealii_raycast;
using namespace dealii_raycast::testing;
using Repartition = PipelineSettings::Repartition;

struct Case
{
  unsigned int n_ranks = 1;
  Recipe recipe;
  unsigned int n_pixels = 0;
  PipelineSettings settings;
};

struct Measurement
{
  RenderStatistics statistics;
  double seconds = 0, memory = 0;
};

/// An entry of Linux's account of this process, in bytes. Zero elsewhere.
double memory_status(const std::string &name)
{
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word;)
    if (word == name)
      status >> kilobytes;
  return 1024 * kilobytes;
}

/// Start a new peak of resident memory, and return its height.
double reset_peak()
{
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;
  return memory_status("VmRSS:");
}

/// Ranks that sit a case out must not spin on the cores of those that work.
void wait_for_all()
{
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;)
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
}

Measurement render(const Case &c, MPI_Comm communicator, int n_frames)
{
  const Team team(communicator);
  Recipe recipe = c.recipe;
  recipe.has_cell_data = false;
  FormulaMesh mesh(recipe, communicator);
  std::vector<Measurement> frames;
  for (int i = 0; i < n_frames; ++i)
  {
    const double before = reset_peak();
    mesh.boxes({});
    MPI_Barrier(communicator);
    const double start = MPI_Wtime();
    const PipelineResult frame = run_pipeline(team, mesh, {waves_scene(c.n_pixels, c.n_pixels)},
                                              {Backdrop()}, c.settings, Tasks());
    std::array<double, 2> most = {MPI_Wtime() - start, memory_status("VmHWM:") - before};
    team.max(most);
    frames.push_back({frame.statistics, most[0], most[1]});
  }
  std::sort(frames.begin(), frames.end(),
            [](const Measurement &a, const Measurement &b) { return a.seconds < b.seconds; });
  return frames[frames.size() / 2];
}

class Study
{
public:
  Study(int level, unsigned int n_pixels) : level(level), n_pixels(n_pixels) {}

  void strong() const
  {
    header("Strong scaling");
    for (const unsigned int n : rank_counts())
      row({n, cube(level), n_pixels, {}});
  }

  /// The cells and the pixels of a rank stay about the same.
  void weak() const
  {
    header("Weak scaling");
    for (const unsigned int n : rank_counts())
    {
      const double share = double(n) / world.size();
      const int tree_level = std::max(level - 4, 0);
      const int n_trees = int(std::lround(std::cbrt(share) * (1 << (level - tree_level))));
      row({n,
           lattice(std::max(n_trees, 1), tree_level),
           unsigned(std::lround(n_pixels * std::sqrt(share))),
           {}});
    }
  }

  void writers() const
  {
    header("Writers");
    for (unsigned int n = 1; n < 4 * world.size(); n *= 4)
      row({world.size(), cube(level), n_pixels, {Repartition::automatic, {}, n}});
  }

  void cycles() const
  {
    header("Coarsening cycles");
    RenderStatistics last;
    for (const unsigned int n : {0, 1, 4})
      last = row({world.size(), cube(level), n_pixels, {Repartition::always, n, {}}});
    if (world.rank() != 0)
      return;
    std::cout << "\nSegments after tracing and after each cycle:";
    for (const std::uint64_t n : last.segments_per_cycle)
      std::cout << ' ' << n;
    std::cout << '\n';
  }

  /// The median of seven frames, phase by phase.
  void frame() const
  {
    for (const auto repartition : {Repartition::automatic, Repartition::never})
    {
      const Measurement m =
          measure({world.size(), cube(level), n_pixels, {repartition, {}, {}}}, 7);
      if (world.rank() == 0)
        std::cout << m.statistics << m.seconds << " s, " << m.memory / 1e6 << " MB\n";
    }
  }

private:
  std::vector<unsigned int> rank_counts() const
  {
    std::vector<unsigned int> counts = {world.size()};
    while (counts.size() < 5 && counts.front() > 1)
      counts.insert(counts.begin(), counts.front() / 2);
    return counts;
  }

  Measurement measure(const Case &c, int n_frames) const
  {
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, world.rank() < c.n_ranks ? 0 : MPI_UNDEFINED, 0, &part);
    Measurement m;
    if (part != MPI_COMM_NULL)
    {
      m = render(c, part, n_frames);
      MPI_Comm_free(&part);
    }
    wait_for_all();
    return m;
  }

  void header(const char *title) const
  {
    if (world.rank() == 0)
      std::cout
          << "\n### " << title
          << "\n\n| Ranks | Cells | Image | Writers | Cycles | Traced | Imbalance | Composited "
             "| MB sent | Messages out | Messages in | Memory, MB | Seconds |\n"
             "|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n";
  }

  RenderStatistics row(const Case &c) const
  {
    const auto [statistics, seconds, memory] = measure(c, 1);
    if (world.rank() != 0)
      return statistics;
    double bytes = 0, out = 0, in = 0;
    for (const RenderStatistics::Phase &phase : statistics.phases)
    {
      bytes += phase.bytes.most;
      out += phase.messages.most;
      in += phase.received_messages.most;
    }
    const RenderStatistics::Spread traced = statistics.phase("trace").segments;
    std::printf("| %u | %.0f | %u² | %u | %zu | %.0f | %.2f | %.0f | %.2f | %.0f | %.0f | %.1f | "
                "%.3f |\n",
                c.n_ranks, double(statistics.n_cells), c.n_pixels, statistics.n_writers,
                statistics.segments_per_cycle.size() - 1, traced.most, traced.imbalance(),
                statistics.phase("composite").segments.most, bytes / 1e6, out, in, memory / 1e6,
                seconds);
    return statistics;
  }

  const Team world{MPI_COMM_WORLD};
  int level;
  unsigned int n_pixels;
};

bool run(const std::vector<std::string> &arguments)
{
  const std::string table = arguments.empty() ? "all" : arguments[0];
  const long level = arguments.size() > 1 ? std::strtol(arguments[1].c_str(), nullptr, 10) : 6;
  const long pixels = arguments.size() > 2 ? std::strtol(arguments[2].c_str(), nullptr, 10) : 1024;
  if (level < 1 || level > 14 || pixels < 16 || pixels > 65536)
    return false;

  const Study study(static_cast<int>(level), static_cast<unsigned int>(pixels));
  bool known = false;
  for (const auto &[name, print] : {std::pair{"strong", &Study::strong},
                                    {"weak", &Study::weak},
                                    {"writers", &Study::writers},
                                    {"cycles", &Study::cycles},
                                    {"frame", &Study::frame}})
    if (table == name || (table == "all" && print != &Study::frame))
    {
      (study.*print)();
      known = true;
    }
  return known;
}
} // namespace

int main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  const bool understood = run({argv + 1, argv + argc});
  if (!understood && Team(MPI_COMM_WORLD).rank() == 0)
    std::cerr << "Usage: scaling [all|strong|weak|writers|cycles|frame [LEVEL, 1 to 14 [PIXELS, 16 "
                 "to 65536]]]\n";
  MPI_Finalize();
  return understood ? 0 : 2;
}
