#include "measure.h"

#include "support/reference/compare.h"
#include "trace/tracer.h"

#include <mpi.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>
#include <random>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace dealii_raycast::benchmark
{
namespace
{
/// An entry of Linux's account of this process, in bytes. Zero on other systems.
double memory(const std::string &key)
{
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);)
    if (line.rfind(key, 0) == 0)
      return 1024 * std::stod(line.substr(key.size()));
  return 0;
}

Cost summary(std::vector<Cost> costs)
{
  std::sort(costs.begin(), costs.end(),
            [](const Cost &a, const Cost &b) { return a.seconds < b.seconds; });
  Cost result = costs[costs.size() / 2];
  for (const Cost &cost : costs)
    result.bytes = std::max(result.bytes, cost.bytes);
  return result;
}

nlohmann::json to_json(const FrameCase &frame_case, const Frame &frame, const Results &results)
{
  const reference::Scene &scene = frame_case.scene;
  const auto list = [](const reference::Vec &v) { return std::array{v.x, v.y, v.z}; };
  nlohmann::json json = {{"seconds", frame.cost.seconds},
                         {"bytes", frame.cost.bytes},
                         {"cells", frame.statistics.n_cells},
                         {"visible_cells", frame.statistics.n_visible_cells},
                         {"size", scene.width},
                         {"position", list(scene.camera.position)},
                         {"angle", scene.camera.opening},
                         {"targets", detail::available_targets()}};
  for (const RenderStatistics::Phase &phase : frame.statistics.phases)
    json["phases"][phase.name] = phase.seconds.mean;
  for (const reference::Volume &volume : scene.volumes)
    for (const reference::Knot &knot : volume.knots)
      json["knots"].push_back({knot.value, list(knot.color), knot.extinction});
  for (const CheckedPixel &pixel : results.pixels)
    json["pixels"].push_back({pixel.column, pixel.row, list(pixel.exact), pixel.error});
  if (!results.data_out.empty())
  {
    const Cost peer = summary(results.data_out);
    json["data_out"] = {{"seconds", peer.seconds}, {"bytes", peer.bytes}};
  }
  return json;
}
} // namespace

Cost measure(const std::function<void()> &work)
{
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  std::ofstream("/proc/self/clear_refs") << "5"; // Resets the high-water mark.
  const double before = memory("VmRSS:");
  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  work();
  MPI_Barrier(MPI_COMM_WORLD);
  Cost cost{MPI_Wtime() - start, memory("VmHWM:") - before};
  MPI_Allreduce(MPI_IN_PLACE, &cost.bytes, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return cost;
}

std::vector<CheckedPixel> check_pixels(const reference::Picture &picture,
                                       const reference::Solid &solid, const FrameCase &frame_case)
{
  const reference::Scene &scene = frame_case.scene;
  std::mt19937 random(1);
  std::vector<CheckedPixel> pixels(frame_case.n_error_pixels);
  for (CheckedPixel &pixel : pixels)
  {
    const unsigned int index = random() % picture.pixels.size();
    pixel.column = index % scene.width;
    pixel.row = index / scene.width;
    pixel.exact = exact_pixel(solid, scene, pixel.column, pixel.row).color;
    pixel.error = max_norm(picture.pixels[index].color - pixel.exact);
    if (!(pixel.error <= scene.tolerance))
      pixel.error = compare(picture, solid, scene, std::vector{index}).color_error;
  }
  return pixels;
}

void print(std::ostream &out, const FrameCase &frame_case, Results results)
{
  std::vector<Frame> &frames = results.frames;
  std::sort(frames.begin(), frames.end(),
            [](const Frame &a, const Frame &b) { return a.cost.seconds < b.cost.seconds; });
  Frame frame = frames[frames.size() / 2];
  for (const Frame &other : frames)
    frame.cost.bytes = std::max(frame.cost.bytes, other.cost.bytes);
  if (frame_case.json)
  {
    out << to_json(frame_case, frame, results) << '\n';
    return;
  }

  out.precision(3);
  out << frame.statistics << "frame    " << frame.cost.seconds << " s ("
      << frames.front().cost.seconds << " to " << frames.back().cost.seconds << "), "
      << std::lround(frame.cost.bytes / 1e6) << " MB\n";
  if (!results.data_out.empty())
  {
    const Cost peer = summary(results.data_out);
    out << "DataOut  " << peer.seconds << " s, " << std::lround(peer.bytes / 1e6)
        << " MB; frame / DataOut " << frame.cost.seconds / peer.seconds << '\n';
  }
  double error = 0;
  for (const CheckedPixel &pixel : results.pixels)
    error = std::max(error, pixel.error);
  if (!results.pixels.empty())
    out << "error    " << error << " at most, tolerance " << frame_case.scene.tolerance << '\n';
}
} // namespace dealii_raycast::benchmark
