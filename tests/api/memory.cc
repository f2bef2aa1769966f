// This program replaces operator new, and so is apart from the other tests.

#include "output/image_files.h"
#include "sample.h"

#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <new>

namespace
{
/// If positive, the allocation with this number fails.
long allocations_until_failure = 0;

void *allocate(std::size_t size, std::size_t alignment)
{
  void *memory = nullptr;
  if ((allocations_until_failure > 0 && --allocations_until_failure == 0) ||
      posix_memalign(&memory, alignment, size == 0 ? 1 : size) != 0)
    throw std::bad_alloc();
  return memory;
}
} // namespace

void *operator new(std::size_t size)
{
  return allocate(size, alignof(std::max_align_t));
}

void *operator new(std::size_t size, std::align_val_t alignment)
{
  return allocate(size, std::size_t(alignment));
}

[[gnu::noinline]] void operator delete(void *memory) noexcept
{
  std::free(memory);
}

[[gnu::noinline]] void operator delete(void *memory, std::size_t) noexcept
{
  std::free(memory);
}

[[gnu::noinline]] void operator delete(void *memory, std::align_val_t) noexcept
{
  std::free(memory);
}

[[gnu::noinline]] void operator delete(void *memory, std::size_t, std::align_val_t) noexcept
{
  std::free(memory);
}

namespace dealii_raycast::testing
{
namespace
{
/// Lets each allocation of @p call fail in turn on one rank, and returns how many made it throw.
long fail_in_turn(unsigned int rank, const std::function<void()> &call)
{
  call();
  for (long n = 1, n_throws = 0;; ++n)
  {
    bool has_thrown = false;
    allocations_until_failure = this_rank() == rank ? n : 0;
    try
    {
      call();
    }
    catch (const dealii::ExceptionBase &)
    {
      has_thrown = true;
    }
    std::array<int, 3> any = {allocations_until_failure > 0, has_thrown, !has_thrown};
    allocations_until_failure = 0;
    MPI_Allreduce(MPI_IN_PLACE, any.data(), 3, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    const auto [never_failed, some_threw, some_did_not] = any;
    EXPECT_NE(some_threw, some_did_not) << "at allocation " << n;
    n_throws += some_threw;
    if (never_failed != 0)
      return n_throws;
  }
}

constexpr const char *small_frame = R"(
subsection View 0
  set Width = 24
  set Height = 16
  subsection Layer 0
    set Type = volume
    set Color map = grey
  end
  subsection Layer 1
    set Type = isosurface
    set Field = c
    set Color field = c
    set Scale = categorical
  end
end)";

TEST(Memory, EachAllocationOfAFrameFailsInTurn)
{
  const auto sample = make_cube({1});
  sample->adapt([](const Position &p) { return p[0] < 0 && p[1] < 0 ? 2 : 1; });
  sample->add("u", [](const Position &p) { return p[0]; });
  sample->add_cell_values("c", [](const Position &p) { return p[2]; });
  write_file("views.prm", small_frame);
  const ViewFile file("views.prm", ViewFile::Read::every_frame);
  RaycastOutBase &out = sample->out();
  out.add_views(file);
  out.set_pipeline({PipelineSettings::Repartition::always, 1, 3});
  const TimeSeries series("the frames of a series", detail::can_write_png()
                                                        ? TimeSeries::Format::png
                                                        : TimeSeries::Format::ppm);
  const std::string picture = "a picture with a long name.ppm";

  for (const unsigned int rank : {0U, last_rank()})
  {
    unsigned int step = 0;
    const long in_frame = fail_in_turn(rank, [&] { sample->render_frame(series, ++step, 0); });
    const long in_files =
        fail_in_turn(rank, [&] { out.write_ppm(picture), out.get_image(0, rank); });
    EXPECT_GT(in_frame, 500);
    EXPECT_GT(in_files, 10);
  }
  out.set_pipeline({});
  EXPECT_TRUE(still_works(*sample));
}

TEST(Memory, APictureBeyondTheLimitOfOneProcessIsRefused)
{
  const auto sample = make_ramp();
  RenderView view;
  view.width = view.height = 32768;

  rlim_t n_pages = 0;
  std::ifstream("/proc/self/statm") >> n_pages;
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  const rlimit tight{n_pages * sysconf(_SC_PAGESIZE) + (rlim_t(1) << 30), before.rlim_max};
  setrlimit(RLIMIT_AS, this_rank() == 0 ? &tight : &before);
  EXPECT_TRUE(refuses([&] { sample->draw(view); }, {"GB", "ulimit -v", "smaller"}));
  EXPECT_TRUE(still_works(*sample));
  setrlimit(RLIMIT_AS, &before);
}
} // namespace
} // namespace dealii_raycast::testing
