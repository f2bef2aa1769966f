// A long run with a changing mesh. RAYCAST_SOAK_FRAMES sets its length.

#include "output/image_files.h"
#include "sample.h"

#include <malloc.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>

namespace dealii_raycast::testing
{
namespace
{
/// The mesh repeats itself after so many frames.
constexpr unsigned int period = 10;

/// The most on any rank.
struct Resources
{
  long heap_kb = 0, resident_kb = 0, file_handles = 0, communicators = 0;
};

Resources measure()
{
  std::array<long, 4> own{};
  const struct mallinfo2 heap = mallinfo2();
  own[0] = static_cast<long>((heap.uordblks + heap.hblkhd) / 1024);
  std::ifstream("/proc/self/statm") >> own[1] >> own[1];
  own[1] *= sysconf(_SC_PAGESIZE) / 1024;
  own[2] = std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});

  // A new communicator gets the first free handle.
  MPI_Comm probe = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &probe);
  own[3] = MPI_Comm_c2f(probe) & 0xffff;
  MPI_Comm_free(&probe);

  MPI_Allreduce(MPI_IN_PLACE, own.data(), 4, MPI_LONG, MPI_MAX, MPI_COMM_WORLD);
  return {own[0], own[1], own[2], own[3]};
}

constexpr const char *views = R"(
subsection View 0
  set Width = 48
  set Height = 32
  subsection Layer 0
    set Type = volume
  end
  subsection Layer 1
    set Type = isosurface
  end
end)";

void run_frame(Sample &sample, const ViewFile &file, unsigned int frame)
{
  const double angle = 2 * M_PI * (frame % period) / period;
  const Position spot(0.6 * std::cos(angle), 0.6 * std::sin(angle), 0);
  sample.renew();
  sample.adapt([&](const Position &p) { return p.distance(spot) < 0.5 ? 3 : 2; });
  sample.add("u", [&](const Position &p) { return std::exp(-3 * p.distance_square(spot)); });
  sample.out().set_pipeline({PipelineSettings::Repartition::always, frame % 2, {}});

  // Failures must not leak either.
  if (frame % period == 0)
  {
    RenderView view = top_view();
    view.add(Volume(OpticalMedium::from_segments([](auto &, auto &, auto &) { throw 1; })));
    EXPECT_TRUE(refuses([&] { sample.draw(view); }, {}));
    sample.out().clear_views();
  }

  // The steps start over in each period, which keeps the folder small.
  sample.out().add_views(file);
  const auto format = detail::can_write_png() ? TimeSeries::Format::png : TimeSeries::Format::ppm;
  sample.render_frame(TimeSeries("soak", format), frame % period, angle);
  sample.out().write_ppm("soak/last.ppm");
  if (frame % period == 0)
  {
    EXPECT_TRUE(refuses([&] { sample.out().write_ppm("soak/absent/a.ppm"); }, {}));
  }
}

TEST(Soak, ResourcesStayFlat)
{
  const char *wanted = std::getenv("RAYCAST_SOAK_FRAMES");
  const unsigned int n_frames = std::max(wanted != nullptr ? std::stoul(wanted) : 0, 5UL * period);
  const unsigned int stride = n_frames / 5 / period * period;

  write_file("soak.prm", views);
  const ViewFile file("soak.prm", ViewFile::Read::every_frame);
  const auto sample = make_cube();
  std::vector<Resources> history;
  for (unsigned int frame = 1; frame <= n_frames; ++frame)
  {
    run_frame(*sample, file, frame);
    if (frame % stride != 0)
      continue;
    const Resources now = history.emplace_back(measure());
    if (this_rank() == 0 && wanted != nullptr)
      std::cout << "frame " << frame << ": heap " << now.heap_kb << " kB, resident "
                << now.resident_kb << " kB, file handles " << now.file_handles
                << ", first free communicator " << now.communicators << '\n';
  }

  // The first stretch fills the pools of MPI and of the allocator.
  EXPECT_EQ(history.back().communicators, history[1].communicators);
  EXPECT_EQ(history.back().file_handles, history[1].file_handles);
  EXPECT_LT(history.back().heap_kb - history[1].heap_kb, 512);
}
} // namespace
} // namespace dealii_raycast::testing
