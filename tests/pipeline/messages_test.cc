// Watches the pipeline through MPI's profiling interface.

#include "stage.h"

#include "optics/fragment.h"

#include <gtest/gtest.h>

#include <map>

namespace
{
struct Call
{
  enum class Kind
  {
    bounds,
    collective,
    send,
    probe,
    receive
  };

  Kind kind;
  MPI_Comm communicator;
  int peer;
  std::size_t bytes;
};
using Kind = Call::Kind;

std::vector<Call> *calls = nullptr;

void record(Kind kind, MPI_Comm communicator, int peer = 0, int count = 0,
            MPI_Datatype type = MPI_BYTE)
{
  if (calls == nullptr)
    return;
  int size = 0;
  PMPI_Type_size(type, &size);
  const bool repeats =
      kind == Kind::probe &&
      std::any_of(calls->begin(), calls->end(),
                  [&](const Call &call) { return call.kind == kind && call.peer == peer; });
  if (!repeats)
    calls->push_back({kind, communicator, peer, std::size_t(count) * size});
}
} // namespace

extern "C"
{
  int MPI_Allreduce(const void *in, void *out, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm)
  {
    record(type == MPI_INT && op == MPI_MAX ? Kind::bounds : Kind::collective, comm, 0, n, type);
    return PMPI_Allreduce(in, out, n, type, op, comm);
  }
  int MPI_Allgather(const void *in, int n, MPI_Datatype type, void *out, int m, MPI_Datatype as,
                    MPI_Comm comm)
  {
    record(Kind::collective, comm);
    return PMPI_Allgather(in, n, type, out, m, as, comm);
  }
  int MPI_Alltoall(const void *in, int n, MPI_Datatype type, void *out, int m, MPI_Datatype as,
                   MPI_Comm comm)
  {
    record(Kind::collective, comm);
    return PMPI_Alltoall(in, n, type, out, m, as, comm);
  }
  int MPI_Exscan(const void *in, void *out, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm)
  {
    record(Kind::collective, comm);
    return PMPI_Exscan(in, out, n, type, op, comm);
  }
  int MPI_Bcast(void *data, int n, MPI_Datatype type, int root, MPI_Comm comm)
  {
    record(Kind::collective, comm);
    return PMPI_Bcast(data, n, type, root, comm);
  }
  int MPI_Barrier(MPI_Comm comm)
  {
    record(Kind::collective, comm);
    return PMPI_Barrier(comm);
  }
  int MPI_Ibarrier(MPI_Comm comm, MPI_Request *request)
  {
    record(Kind::collective, comm);
    return PMPI_Ibarrier(comm, request);
  }
  int MPI_Isend(const void *data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm,
                MPI_Request *request)
  {
    record(Kind::send, comm, to, n, type);
    return PMPI_Isend(data, n, type, to, tag, comm, request);
  }
  int MPI_Send(const void *data, int n, MPI_Datatype type, int to, int tag, MPI_Comm comm)
  {
    EXPECT_EQ(calls, nullptr) << "A send blocks.";
    return PMPI_Send(data, n, type, to, tag, comm);
  }
  int MPI_Irecv(void *data, int n, MPI_Datatype type, int from, int tag, MPI_Comm comm,
                MPI_Request *request)
  {
    record(Kind::receive, comm, from, n, type);
    return PMPI_Irecv(data, n, type, from, tag, comm, request);
  }
  int MPI_Iprobe(int from, int tag, MPI_Comm comm, int *found, MPI_Status *status)
  {
    record(Kind::probe, comm, from);
    return PMPI_Iprobe(from, tag, comm, found, status);
  }
}

namespace dealii_raycast::testing
{
namespace
{
/// The calls of one frame.
class Watch
{
public:
  Watch(Stage &stage, const PipelineSettings &settings)
  {
    calls = &all;
    frame = stage.render(settings);
    calls = nullptr;

    const auto is = [](Kind kind)
    { return [kind](const Call &call) { return call.kind == kind; }; };
    EXPECT_EQ(std::count_if(all.begin(), all.end(), is(Kind::bounds)), 1);
    const auto bounds = std::find_if(all.begin(), all.end(), is(Kind::bounds));
    // The ranks agree that none has failed to pack its messages.
    EXPECT_EQ(bounds[1].kind, Kind::collective);
    EXPECT_EQ(bounds[1].bytes, 2 * sizeof(unsigned int));
    const auto agreement = std::find_if(bounds + 2, all.end(), is(Kind::collective));
    bounds_bytes = bounds->bytes;
    exchange.assign(bounds + 2, agreement);

    // No collective comes between the first and the last fragment.
    EXPECT_TRUE(std::all_of(agreement, all.end(), is(Kind::collective)));
    for (const Call &call : all)
      EXPECT_EQ(call.communicator, stage.team.communicator());
  }

  /// For each pair of ranks, the messages and the bytes that the sender sent or the receiver took.
  std::vector<std::uint64_t> traffic(const Team &team, Kind kind) const
  {
    std::vector<std::uint64_t> table(std::size_t(2) * team.size() * team.size());
    for (const Call &call : exchange)
      if (call.kind == kind)
      {
        const std::size_t peer = call.peer, rank = team.rank();
        const std::size_t pair =
            kind == Kind::send ? rank * team.size() + peer : peer * team.size() + rank;
        table.at(2 * pair) += 1;
        table.at(2 * pair + 1) += call.bytes;
      }
    team.sum(Span<std::uint64_t>(table));
    return table;
  }

  std::vector<Call> all, exchange;
  std::size_t bounds_bytes = 0;
  PipelineResult frame;
};

class Messages : public ::testing::Test
{
  void SetUp() override
  {
    if (Team(MPI_COMM_WORLD).size() == 1)
      GTEST_SKIP() << "One rank sends nothing.";
  }
};

TEST_F(Messages, AfterTheBoundsOnlyFragmentsGoAndOnlyFromRanksThatTheWriterNamed)
{
  Stage stage(ring(), {waves_scene(64, 64)});
  for (const PipelineSettings &settings :
       {PipelineSettings{Repartition::never, 0, 1000}, {Repartition::always, 2, 1000}})
  {
    const Watch watch(stage, settings);

    // A writer listens only to ranks that it names. Each pair has one message and no other, so
    // there is no handshake, and no message is left that a writer did not name.
    const auto sent = watch.traffic(stage.team, Kind::send);
    const auto named = watch.traffic(stage.team, Kind::probe);
    EXPECT_EQ(sent, watch.traffic(stage.team, Kind::receive));
    double n_messages = 0, n_bytes = 0;
    for (std::size_t i = 0; i < sent.size(); i += 2)
    {
      EXPECT_EQ(sent[i], named[i]);
      EXPECT_EQ(sent[i + 1] % sizeof(Fragment), 0U);
      n_messages += double(sent[i]);
      n_bytes += double(sent[i + 1]);
    }
    for (const Call &call : watch.all)
      EXPECT_NE(call.peer, MPI_ANY_SOURCE);

    const RenderStatistics::Phase composite = watch.frame.statistics.phase("composite");
    EXPECT_GT(n_bytes, 0);
    EXPECT_EQ(composite.messages.total, n_messages);
    EXPECT_EQ(composite.bytes.total, n_bytes);
    EXPECT_EQ(composite.received_bytes.total, n_bytes);
    if (stage.team.size() >= 16)
    {
      EXPECT_LT(n_messages, 0.5 * stage.team.size() * (stage.team.size() - 1));
    }
  }
}

TEST_F(Messages, TheirSizeFollowsTheSegmentsAndNotTheImage)
{
  // The same rays meet the mesh in both views.
  Scene small = waves_scene(64, 64), large = small;
  large.projection.width = large.projection.height = 512;
  std::vector<double> bytes;
  for (const Scene &scene : {small, large})
  {
    Stage stage(cube(2), {scene});
    bytes.push_back(
        stage.render({Repartition::never, 0, 1}).statistics.phase("composite").bytes.total);
  }
  EXPECT_NEAR(bytes[1] / bytes[0], 1, 0.01);
}

TEST_F(Messages, TheReductionDoesNotGrowWithTheTrees)
{
  Stage stage(lattice(20, 0), {waves_scene(16, 16)});
  EXPECT_LE(Watch(stage, {Repartition::never, 0, {}}).bounds_bytes,
            stage.team.size() * sizeof(Rect));
}
} // namespace
} // namespace dealii_raycast::testing
