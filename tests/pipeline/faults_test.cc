#include "stage.h"

#include "base/error.h"
#include "base/large_vector.h"
#include "forest/forest.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <new>

namespace
{
/// If positive, the large allocation with this number fails.
int allocations_until_failure = 0;
constexpr std::size_t large = 8192;
} // namespace

void *operator new(std::size_t size)
{
  if (size >= large && allocations_until_failure > 0 && --allocations_until_failure == 0)
    throw std::bad_alloc();
  if (void *const memory = std::malloc(size == 0 ? 1 : size))
    return memory;
  throw std::bad_alloc();
}

void *operator new(std::size_t size, const std::nothrow_t &) noexcept
{
  return std::malloc(size == 0 ? 1 : size);
}

[[gnu::noinline]] void operator delete(void *memory) noexcept
{
  std::free(memory);
}

[[gnu::noinline]] void operator delete(void *memory, std::size_t) noexcept
{
  std::free(memory);
}

// These take the place of the library's, whose archive member is then not linked.
namespace dealii_raycast::detail
{
std::byte *allocate_large(std::size_t n_bytes)
{
  // Even an empty ElementSet has one offset.
  if (n_bytes > sizeof(std::size_t) && allocations_until_failure > 0 &&
      --allocations_until_failure == 0)
    throw std::bad_alloc();
  return static_cast<std::byte *>(::operator new(n_bytes, std::align_val_t(64)));
}

void free_large(std::byte *block, std::size_t) noexcept
{
  ::operator delete(block, std::align_val_t(64));
}
} // namespace dealii_raycast::detail

namespace dealii_raycast::testing
{
namespace
{
const PipelineSettings everything{Repartition::always, 1, 1000};

std::string error_of(const std::function<void()> &work)
{
  try
  {
    work();
  }
  catch (const Error &error)
  {
    return error.what();
  }
  return "";
}

void throw_on_last_rank(const Team &team)
{
  if (team.rank() + 1 == team.size())
    throw std::runtime_error("from the last rank");
}

TEST(Team, AllRanksGetTheTextOfTheLowestThatThrows)
{
  const Team team(MPI_COMM_WORLD);
  const auto work = [&]
  {
    if (team.rank() >= team.size() / 2)
      throw std::runtime_error(std::to_string(team.rank()));
  };
  EXPECT_EQ(error_of([&] { team.together(work); }), std::to_string(team.size() / 2));
  EXPECT_NE(error_of([&] { team.together([] { throw 1; }); }), "");
}

TEST(Team, ARankMayThrowBetweenCollectiveCalls)
{
  const Team team(MPI_COMM_WORLD);
  const std::string long_text(2000, 'a');
  for (unsigned int failing_step = 0; failing_step < 5; ++failing_step)
  {
    unsigned int step = 0;
    const auto advance = [&]
    {
      if (step++ == failing_step && team.rank() + 1 == team.size())
        throw std::runtime_error(long_text);
    };
    std::string inner_error, text = "text";
    const auto inner = [&] { advance(), team.broadcast(text), advance(); };
    const auto outer = [&]
    {
      advance();
      inner_error = error_of([&] { team.collectively(inner); });
      step = 3;
      advance(), team.meet(), advance();
    };
    const std::string outer_error = error_of([&] { team.collectively(outer); });
    const bool is_inner = failing_step == 1 || failing_step == 2;
    EXPECT_EQ(is_inner ? inner_error : outer_error, long_text) << failing_step;
    EXPECT_EQ(outer_error.empty(), is_inner);
  }
}

TEST(Faults, AnExceptionLeavesATraversalOutsideP4est)
{
  Stage stage(cube(2), {});
  const auto forest = Forest::view(stage.mesh.forest(), stage.team);
  int n_calls = 0;
  const auto fail = [&](auto...) -> bool { throw Error(std::to_string(++n_calls)); };
  EXPECT_EQ(error_of([&] { forest->search_local(fail); }), "1");
  EXPECT_EQ(error_of([&] { forest->search_partition(fail); }), "2");
}

TEST(Faults, ExtractionMediumAndSkyboxThrowOnOneRank)
{
  Stage stage(cube(3), {waves_scene(40, 40)});
  const auto expect_error_and_recovery = [&](const std::function<void()> &mend)
  {
    for (const PipelineSettings &settings : {everything, {Repartition::never, 0, 1000}})
      EXPECT_EQ(error_of([&] { stage.render(settings); }), "from the last rank");
    EXPECT_FALSE(stage.mesh.holds_boxes());
    mend();
    stage.expect_right(everything);
  };

  stage.mesh.on_extract = [&](auto) { throw_on_last_rank(stage.team); };
  expect_error_and_recovery([&] { stage.mesh.on_extract = {}; });

  stage.scenes[0].volumes.push_back(cell_data_volume());
  stage.scenes[0].volumes[1].medium->evaluate = [&](auto &&...) { throw_on_last_rank(stage.team); };
  expect_error_and_recovery([&] { stage.scenes[0].volumes.pop_back(); });

  stage.backdrops[0].skybox = [&](const Vec3 &)
  {
    throw_on_last_rank(stage.team);
    return Rgb();
  };
  expect_error_and_recovery([&] { stage.backdrops[0].skybox = {}; });
}

TEST(Faults, EachLargeAllocationFailsInTurn)
{
  Stage stage(cube(2), {waves_scene(80, 80)});
  if (stage.team.size() > 3)
    GTEST_SKIP() << "More ranks take longer, and reach no other code.";

  for (const PipelineSettings &settings : {everything, {Repartition::always, 0, 1000}})
  {
    int n_failures = 0;
    for (int n = 1;; ++n, ++n_failures)
    {
      allocations_until_failure = stage.team.rank() == 0 ? n : 0;
      const std::string error = error_of([&] { stage.render(settings); });
      allocations_until_failure = 0;
      if (error.empty())
        break;
      EXPECT_EQ(error.rfind("Rank 0 ran out of memory", 0), 0U) << error;
    }
    EXPECT_GT(n_failures, 5);
    stage.expect_right(settings);
  }
}

TEST(Faults, TheHostsMessagesStayUntouched)
{
  Stage stage(cube(3), {waves_scene(40, 40)});
  const int rank = int(stage.team.rank()), next = (rank + 1) % int(stage.team.size());
  int received = -1, arrived = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
  stage.expect_right(everything);
  MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
  EXPECT_EQ(arrived, 0);

  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Send(&next, 1, MPI_INT, next, 0, MPI_COMM_WORLD);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  EXPECT_EQ(received, rank);
}
} // namespace
} // namespace dealii_raycast::testing
