// Times frames with arrows, streamlines and particles, and prints them as a JSON object.
//
// Usage: mpirun -n 2 glyphs arrows|streamlines|particles COUNT REPEATS [REFINEMENTS]

#include "measure.h"
#include "meshes.h"

#include "support/discretization.h"
#include "support/standard_scenes.h"

#include <dealii_raycast/raycast_out.h>

#include <deal.II/numerics/data_out.h>
#include <deal.II/particles/data_out.h>
#include <deal.II/particles/particle_handler.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <iostream>
#include <random>

namespace dealii_raycast::benchmark
{
namespace
{
using Json = nlohmann::json;
using Point = dealii::Point<3>;
using testing::Vec;

/// It turns about the z axis, and rolls between spheres around the origin.
Vec swirl(const Vec &p)
{
  return cross(Vec{0.5 * std::sin(4 * p.y), 0.5 * std::cos(3 * p.z), 1}, p) +
         0.3 * (1 - norm(p)) * (norm(p) - 0.55) * std::sin(5 * p.x) * p;
}

/// The same on all ranks. They lie in the cube, at a distance from its centre within the limits.
std::vector<Point> random_points(std::size_t n, double least, double most)
{
  std::mt19937 random(1);
  const auto coordinate = [&] { return double(random()) / 2147483648. - 1; };
  std::vector<Point> points;
  while (points.size() < n)
    if (const Point p{coordinate(), coordinate(), coordinate()};
        p.norm() > least && p.norm() < most)
      points.push_back(p);
  return points;
}

class Case
{
public:
  Case(const testing::Problem &problem, unsigned int n_repeats)
      : data(problem, MPI_COMM_WORLD), n_repeats(n_repeats)
  {
    reference::Scene scene;
    scene.width = scene.height = 1024;
    scene.camera = testing::standard_camera;
    scene.volumes = {{0, testing::smooth_knots}};
    view = testing::to_view(scene);
  }

  /// The scene "cube" with and without arrows. Both are given the vector field.
  Json arrows(std::size_t n)
  {
    RenderView with = view;
    Arrows arrows;
    arrows.points = random_points(n, 0, 2);
    with.add(arrows);
    return by_turns({{"seconds", [&] { frame(with, "arrows.ppm"); }},
                     {"without", [&] { frame(view, "frame.ppm"); }}});
  }

  Json streamlines(std::size_t n)
  {
    Streamlines lines("", random_points(n, 0.6, 0.95));
    lines.max_length = 4;
    lines.radius = 0.005;
    lines.color_field = testing::field_name(0);
    view.layers.clear();
    view.add(lines);
    Json result = by_turns({{"seconds", [&] { frame(view, "streamlines.png"); }}});

    dealii::DataOut<3> data_out;
    data.build_patches(data_out);
    data_out.write_vtu_in_parallel("frame.vtu", MPI_COMM_WORLD);

    const auto list = [](const auto &p) { return Json{p[0], p[1], p[2]}; };
    const reference::Camera &camera = testing::standard_camera;
    result.update({{"max_length", *lines.max_length},
                   {"radius", *lines.radius},
                   {"width", view.width},
                   {"height", view.height},
                   {"position", list(camera.position)},
                   {"focal_point", list(camera.focal_point)},
                   {"up", list(camera.up)},
                   {"angle", camera.opening}});
    for (const Point &seed : lines.seeds)
      result["seeds"].push_back(list(seed));
    return result;
  }

  Json particles(std::size_t n)
  {
    dealii::Particles::ParticleHandler<3> handler(*data.mesh, *data.mapping, 1);
    std::mt19937 random(dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD));
    const auto share = [&] { return double(random()) / 4294967296.; };
    const double per_cell = double(n) / double(data.mesh->n_global_active_cells());
    double wanted = 0, placed = 0;
    for (const auto &cell : data.mesh->active_cell_iterators())
      for (wanted += cell->is_locally_owned() ? per_cell : 0; placed < wanted; ++placed)
      {
        const Point place{share(), share(), share()};
        const Point point = cell->vertex(0) + cell->extent_in_direction(0) * place;
        handler.insert_particle(dealii::Particles::Particle<3>(point, place, placed), cell)
            ->get_properties()[0] = testing::waves(testing::to_vec(point));
      }
    handler.update_cached_numbers();

    Spheres spheres;
    spheres.color_field = "age";
    view.layers.clear();
    view.add(spheres);
    const auto draw = [&]
    {
      RaycastOut<3> raycast_out;
      raycast_out.attach_triangulation(*data.mesh);
      raycast_out.add_particles(handler, "tracers", {"age"});
      raycast_out.add_view(view);
      raycast_out.render();
      raycast_out.write_png("particles.png");
    };
    const auto write = [&]
    {
      dealii::DataOutBase::VtkFlags flags;
      flags.compression_level = decltype(flags.compression_level)::best_speed;
      dealii::Particles::DataOut<3> data_out;
      data_out.set_flags(flags);
      data_out.build_patches(handler, {"age"},
                             {dealii::DataComponentInterpretation::component_is_scalar});
      data_out.write_vtu_in_parallel("particles.vtu", MPI_COMM_WORLD);
    };
    // Its patches for ten million would take gigabytes.
    return n > 2000000 ? by_turns({{"seconds", draw}})
                       : by_turns({{"seconds", draw}, {"data_out", write}});
  }

private:
  void frame(const RenderView &shown, const std::string &file) const
  {
    RaycastOut<3> raycast_out;
    data.attach_to(raycast_out);
    raycast_out.add_view(shown);
    raycast_out.render(*data.mapping);
    file.back() == 'g' ? raycast_out.write_png(file) : raycast_out.write_ppm(file);
  }

  /// The median time of each job.
  Json by_turns(const std::vector<std::pair<std::string, std::function<void()>>> &jobs) const
  {
    std::map<std::string, std::vector<double>> times;
    for (unsigned int repeat = 0; repeat < n_repeats; ++repeat)
      for (const auto &[name, job] : jobs)
        times[name].push_back(measure(job).seconds);
    Json result;
    for (auto &[name, seconds] : times)
    {
      std::sort(seconds.begin(), seconds.end());
      result[name] = seconds[seconds.size() / 2];
    }
    return result;
  }

  const testing::Discretization<3, 3> data;
  unsigned int n_repeats;
  RenderView view;
};

Json run(const std::vector<std::string> &arguments)
{
  const std::string kind = arguments.empty() ? "" : arguments[0];
  if (arguments.size() < 3 || (kind != "arrows" && kind != "streamlines" && kind != "particles"))
    throw std::invalid_argument(
        "Usage: glyphs arrows|streamlines|particles COUNT REPEATS [REFINEMENTS]");
  testing::Problem problem = everyday_mesh(kind == "streamlines" ? "shell" : "cube");
  if (kind != "particles")
    problem.displacement = swirl;
  if (arguments.size() > 3)
    problem.n_refinements = std::stoul(arguments[3]);
  Case chosen(problem, std::max(1UL, std::stoul(arguments[2])));
  const std::size_t n = std::stoul(arguments[1]);
  return kind == "arrows"        ? chosen.arrows(n)
         : kind == "streamlines" ? chosen.streamlines(n)
                                 : chosen.particles(n);
}
} // namespace
} // namespace dealii_raycast::benchmark

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
  {
    const nlohmann::json result = dealii_raycast::benchmark::run({argv + 1, argv + argc});
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << result << '\n';
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 2;
  }
  return 0;
}
