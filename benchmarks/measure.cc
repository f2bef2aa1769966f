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

std::array<double, 3> list(const reference::Vec &v)
{
  return {v.x, v.y, v.z};
}

/// What VTK needs to draw the same picture.
nlohmann::json to_json(const reference::Scene &scene)
{
  nlohmann::json json = {{"width", scene.width},
                         {"height", scene.height},
                         {"background", list(scene.background)},
                         {"position", list(scene.camera.position)},
                         {"focal_point", list(scene.camera.focal_point)},
                         {"up", list(scene.camera.up)},
                         {"angle", scene.camera.opening}};
  const auto add_knots = [&](const std::vector<reference::Knot> &knots)
  {
    json["knots"] = nlohmann::json::array();
    for (const reference::Knot &knot : knots)
      json["knots"].push_back({knot.value, list(knot.color), knot.extinction});
  };
  for (const reference::Volume &volume : scene.volumes)
  {
    add_knots(volume.knots);
    json["lit"] = volume.lit;
  }
  for (const reference::Surface &surface : scene.surfaces)
  {
    add_knots(surface.knots);
    json["levels"] = surface.levels;
    json["opacity"] = surface.opacity;
  }
  for (const reference::Clip &clip : scene.clips)
    json["clip"] = {list(clip.a), list(clip.b)};
  return json;
}

nlohmann::json to_json(const Frame &frame, const Results &results)
{
  nlohmann::json json = to_json(results.exact.scene);
  json.update({{"seconds", frame.cost.seconds},
               {"writing", frame.writing_seconds},
               {"bytes", frame.cost.bytes},
               {"cells", frame.statistics.n_cells},
               {"visible_cells", frame.statistics.n_visible_cells},
               {"segments", frame.statistics.phase("trace").segments.total},
               {"fragments", frame.statistics.segments_per_cycle.at(0)},
               {"ranks", frame.statistics.n_ranks},
               {"rays", results.exact.rays_per_pixel_side},
               {"targets", detail::available_targets()}});
  for (const RenderStatistics::Phase &phase : frame.statistics.phases)
    json["phases"][phase.name] = phase.seconds.mean;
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
                                       const reference::Solid &solid, const ExactView &view,
                                       unsigned int n_pixels)
{
  const unsigned int n = view.rays_per_pixel_side;
  reference::Scene rays = view.scene;
  rays.width *= n;
  rays.height *= n;

  std::mt19937 random(1);
  std::vector<CheckedPixel> pixels(n_pixels);
  for (CheckedPixel &pixel : pixels)
  {
    const unsigned int index = random() % picture.pixels.size();
    pixel.column = index % picture.width;
    pixel.row = index / picture.width;
    for (unsigned int i = 0; i < n * n; ++i)
      pixel.exact =
          pixel.exact +
          (1. / (n * n)) *
              exact_pixel(solid, rays, n * pixel.column + i % n, n * pixel.row + i / n).color;
    pixel.error = max_norm(picture.pixels[index].color - pixel.exact);
    if (n == 1 && !(pixel.error <= rays.tolerance))
      pixel.error = compare(picture, solid, rays, std::vector{index}).color_error;
  }
  return pixels;
}

void print(std::ostream &out, Results results, bool as_json)
{
  std::vector<Frame> &frames = results.frames;
  std::sort(frames.begin(), frames.end(),
            [](const Frame &a, const Frame &b) { return a.cost.seconds < b.cost.seconds; });
  Frame frame = frames[frames.size() / 2];
  for (const Frame &other : frames)
    frame.cost.bytes = std::max(frame.cost.bytes, other.cost.bytes);
  if (as_json)
  {
    out << to_json(frame, results) << '\n';
    return;
  }

  out.precision(3);
  out << frame.statistics << "frame    " << frame.cost.seconds << " s ("
      << frames.front().cost.seconds << " to " << frames.back().cost.seconds << "), "
      << std::lround(frame.cost.bytes / 1e6) << " MB, of which " << frame.writing_seconds
      << " s for " << results.file << '\n';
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
    out << "error    " << error << " at most, tolerance " << results.exact.scene.tolerance << '\n';
}
} // namespace dealii_raycast::benchmark
