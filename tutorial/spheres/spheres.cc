// Random glowing shells in a cube. README.md explains the problem and shows the pictures.
//
// This tutorial builds on the Mandelbrot one. It draws something that is no finite element field at
// all, by a medium of our own that gets a list of spheres for each cell. shell_optics() and
// render() are the two functions that deal with the renderer. The others make the spheres, and
// bring each to the cells that it touches.
//
// Usage: spheres [FINEST_LEVEL [SEED]]

#include <dealii_raycast/raycast_out.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/utilities.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

#include <p8est_search.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <iomanip>
#include <iostream>
#include <map>
#include <numeric>
#include <random>

namespace Spheres
{
using namespace dealii;
using namespace dealii_raycast;

constexpr unsigned int first_level = 2;
constexpr double smallest_radius = 0.035, largest_radius = 0.22;

// The spheres of a cell cover this share of its cross-section, on average.
constexpr double coverage = 0.5;

// A sphere's shell lies between (1 - epsilon) and (1 + epsilon) times its radius.
constexpr double epsilon = 0.05;

// The optical depth of a shell for a ray that crosses it at a right angle.
constexpr double shell_depth = 0.2;

struct Sphere
{
  Point<3> center;
  double radius = 0;

  // The shell meets a cube if the cube's nearest point is inside its outer surface, and the
  // farthest point outside its inner one.
  bool touches(const Point<3> &corner, const double side) const
  {
    Tensor<1, 3> nearest, farthest;
    for (unsigned int d = 0; d < 3; ++d)
    {
      const double offset = std::abs(corner[d] + side / 2 - center[d]);
      nearest[d] = std::max(offset - side / 2, 0.);
      farthest[d] = offset + side / 2;
    }
    return nearest.norm() <= (1 + epsilon) * radius && farthest.norm() >= (1 - epsilon) * radius;
  }

  // This lets deal.II send a sphere to another rank.
  template <typename Archive>
  void serialize(Archive &archive, const unsigned int /*version*/)
  {
    archive &center &radius;
  }
};

// Cross-sections s have a density in proportion to 1/s, so log s is uniform, and their mean is
// (s1 - s0) / log(s1 / s0). The generator is seeded with the cell's place, which makes the spheres
// independent of the rank that draws them.
std::vector<Sphere> draw_spheres(const Point<3> &corner, const double side, const unsigned int seed)
{
  const auto index = [&](const unsigned int d)
  { return static_cast<unsigned int>(std::lround(corner[d] / side)); };
  std::seed_seq seeds{seed, index(0), index(1), index(2)};
  std::mt19937 random(seeds);
  std::uniform_real_distribution<double> uniform;

  const double s0 = numbers::PI * smallest_radius * smallest_radius;
  const double s1 = numbers::PI * largest_radius * largest_radius;
  const double mean_section = (s1 - s0) / std::log(s1 / s0);
  std::poisson_distribution<unsigned int> count(coverage * side * side / mean_section);

  std::vector<Sphere> spheres(count(random));
  for (Sphere &sphere : spheres)
  {
    sphere.radius = std::sqrt(s0 * std::pow(s1 / s0, uniform(random)) / numbers::PI);
    for (unsigned int d = 0; d < 3; ++d)
      sphere.center[d] = corner[d] + side * uniform(random);
  }
  return spheres;
}

// A sphere in search of the ranks that it touches.
struct Query
{
  Sphere sphere;
  std::vector<bool> touched; // For each rank.
};

// p4est walks down the octree, as far as its partition markers tell ranks apart, and asks this
// function whether to take a sphere along. The mesh is one tree on the unit cube, so p4est's
// integer coordinates only need scaling. No exception may leave a function that C code calls.
int follow_sphere(p8est_t *, p4est_topidx_t, p8est_quadrant_t *octant, const int first_rank,
                  const int last_rank, void *point) noexcept
{
  Query &query = *static_cast<Query *>(point);
  const double unit = 1. / P8EST_ROOT_LEN;
  if (!query.sphere.touches({octant->x * unit, octant->y * unit, octant->z * unit},
                            std::ldexp(1., -octant->level)))
    return 0;
  if (first_rank == last_rank)
    query.touched[first_rank] = true;
  return 1;
}

// Lists for each rank the spheres that touch its part of the mesh. This sends no message.
std::map<unsigned int, std::vector<Sphere>>
sort_by_rank(const std::vector<Sphere> &spheres,
             const parallel::distributed::Triangulation<3> &triangulation)
{
  // The search reads the forest, although its argument is not const.
  auto *const forest = const_cast<p8est_t *>(triangulation.get_p4est());
  std::vector<Query> queries;
  queries.reserve(spheres.size());
  for (const Sphere &sphere : spheres)
    queries.push_back({sphere, std::vector<bool>(forest->mpisize)});

  sc_array_t points;
  sc_array_init_data(&points, queries.data(), sizeof(Query), queries.size());
  p8est_search_partition(forest, 0, nullptr, follow_sphere, &points);

  std::map<unsigned int, std::vector<Sphere>> by_rank;
  for (const Query &query : queries)
    for (unsigned int rank = 0; rank < query.touched.size(); ++rank)
      if (query.touched[rank])
        by_rank[rank].push_back(query.sphere);
  return by_rank;
}

// Small spheres are orange and large ones blue.
Color color_of(const double radius)
{
  const double t = std::log(radius / smallest_radius) / std::log(largest_radius / smallest_radius);
  return {1.5 - 1.35 * t * t, 0.45 + 1.9 * t * (1 - t) + 0.15 * t, 0.1 + 1.2 * t * t};
}

// This function is our medium. The renderer calls it with a batch of points on rays through one
// cell, and it says how much light is absorbed and emitted there, per unit length and for each of
// red, green and blue. The renderer integrates these along the rays.
//
// To balance the work, a cell may be traced on another rank than its owner. So the function cannot
// look into the program's arrays. All that it knows of the spheres is the cell's data, which
// travels with the cell: four numbers for each sphere, its centre and its radius.
void shell_optics(const OpticalSamples &samples, std::vector<Color> &absorption,
                  std::vector<Color> &emission)
{
  const std::vector<double> &data = samples.cell_data;
  for (std::size_t s = 0; s < data.size(); s += 4)
  {
    const Point<3> center(data[s], data[s + 1], data[s + 2]);
    const double radius = data[s + 3], half_width = epsilon * radius;
    const Color color = color_of(radius);
    for (std::size_t i = 0; i < samples.size(); ++i)
    {
      const double t = (samples.points[i].distance(center) - radius) / half_width;
      if (std::abs(t) >= 1)
        continue;

      // Across the shell, the absorption is a smooth bump whose integral is shell_depth. The
      // results start at zero, so overlapping shells simply add up.
      const double beta = shell_depth * 15 / 16 * (1 - t * t) * (1 - t * t) / half_width;
      for (unsigned int c = 0; c < 3; ++c)
      {
        absorption[i][c] += beta;
        emission[i][c] += beta * color[c];
      }
    }
  }
}

class RandomSpheres
{
public:
  void run(unsigned int finest_level, unsigned int seed);

private:
  using Cell = Triangulation<3>::cell_iterator;

  void create_spheres(unsigned int seed);
  void distribute_spheres();
  void assign_spheres(const Cell &cell, const std::vector<unsigned int> &candidates);
  void refine_to_shells();
  void render(unsigned int level, RenderView::Integrator integrator, double c_rk) const;

  static double side_of(const Cell &cell) { return std::ldexp(1., -cell->level()); }

  const MPI_Comm communicator = MPI_COMM_WORLD;
  parallel::distributed::Triangulation<3> triangulation{communicator};
  ConditionalOStream pcout{std::cout, Utilities::MPI::this_mpi_process(communicator) == 0};

  std::vector<Sphere> created;                       // By this rank.
  std::vector<Sphere> spheres;                       // Those that touch this rank's cells.
  std::vector<std::vector<unsigned int>> spheres_in; // For each active cell.
};

// Each rank draws the spheres whose centres lie in its own coarse cells.
void RandomSpheres::create_spheres(const unsigned int seed)
{
  GridGenerator::hyper_cube(triangulation);
  triangulation.refine_global(first_level);

  double sum_of_radii = 0;
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned())
      for (const Sphere &sphere : draw_spheres(cell->vertex(0), side_of(cell), seed))
      {
        created.push_back(sphere);
        sum_of_radii += sphere.radius;
      }
  pcout << Utilities::MPI::sum<unsigned int>(created.size(), communicator)
        << " spheres, whose radii add up to " << std::setprecision(9)
        << Utilities::MPI::sum(sum_of_radii, communicator) << std::endl;
}

// Each refinement moves the partition, so the spheres are sent out anew. Sorting them makes the
// sums in shell_optics() independent of who sent what.
void RandomSpheres::distribute_spheres()
{
  spheres.clear();
  for (const auto &[sender, received] :
       Utilities::MPI::some_to_some(communicator, sort_by_rank(created, triangulation)))
    spheres.insert(spheres.end(), received.begin(), received.end());
  std::sort(spheres.begin(), spheres.end(),
            [](const Sphere &a, const Sphere &b) { return a.radius < b.radius; });

  std::vector<unsigned int> all(spheres.size());
  std::iota(all.begin(), all.end(), 0);
  spheres_in.assign(triangulation.n_active_cells(), {});
  assign_spheres(triangulation.begin(0), all);
}

// A cell is tested only against the spheres that touch its parent.
void RandomSpheres::assign_spheres(const Cell &cell, const std::vector<unsigned int> &candidates)
{
  std::vector<unsigned int> touching;
  for (const unsigned int i : candidates)
    if (spheres[i].touches(cell->vertex(0), side_of(cell)))
      touching.push_back(i);

  if (cell->is_active() && cell->is_locally_owned())
    spheres_in[cell->active_cell_index()] = std::move(touching);
  else if (cell->has_children() && !touching.empty())
    for (const Cell &child : cell->child_iterators())
      assign_spheres(child, touching);
}

// A cell is refined until it is smaller than a quarter of the thickness of each shell that it
// touches.
void RandomSpheres::refine_to_shells()
{
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int i : spheres_in[cell->active_cell_index()])
      if (side_of(cell) >= epsilon * spheres[i].radius / 2)
        cell->set_refine_flag();
  triangulation.execute_coarsening_and_refinement();
}

// Draws the shells on the present mesh, with the given way of integrating along the rays.
void RandomSpheres::render(const unsigned int level, const RenderView::Integrator integrator,
                           const double c_rk) const
{
  // There is no DoFHandler, so we attach the mesh alone.
  RaycastOut<3> raycast_out;
  raycast_out.attach_triangulation(triangulation);

  // Cell data is a list of numbers for each cell, of any length, under a name. The function is
  // kept, and is called during render() for those cells of this rank that are in view.
  raycast_out.add_cell_data("spheres",
                            [&](const auto &cell)
                            {
                              std::vector<double> data;
                              for (const unsigned int i : spheres_in[cell->active_cell_index()])
                              {
                                const auto &[center, radius] = spheres[i];
                                data.insert(data.end(), {center[0], center[1], center[2], radius});
                              }
                              return data;
                            });

  // As with DataOut, a selection leaves cells out. Those without spheres would add nothing to the
  // picture, so they need not be traced.
  raycast_out.set_cell_selection(FilteredIterator<Cell>(
      [&](const Cell &cell)
      { return cell->is_active() && !spheres_in[cell->active_cell_index()].empty(); }));

  // A medium gets only what it asks for. It could also name fields here, and ask for their
  // gradients.
  OpticalInputs inputs;
  inputs.cell_data = "spheres";

  RenderView view;
  view.width = view.height = 720;
  view.camera = Camera::perspective({3.3, 1.9, 1.8}, {0.5, 0.5, 0.47}, Tensor<1, 3>({0, 0, 1}), 26);
  view.background = Color{0.02, 0.02, 0.05};

  // By default, the steps along a ray are chosen to meet view.tolerance. We use the paper's schemes
  // of fixed order instead, to compare them. These halve a step while its length times the
  // absorption exceeds c_rk.
  view.integrator = integrator;
  view.c_rk = c_rk;

  // A Volume takes a medium in the place of a field. from_coefficients() says that our function
  // gives absorption and emission at points.
  view.add(Volume(OpticalMedium::from_coefficients(shell_optics, inputs)));
  raycast_out.add_view(view);

  raycast_out.render();
  raycast_out.write_ppm("spheres-" + std::to_string(level) + ".ppm");
  if (pcout.is_active() && integrator == RenderView::Integrator::gauss)
    std::cout << raycast_out.get_statistics();
}

void RandomSpheres::run(const unsigned int finest_level, const unsigned int seed)
{
  create_spheres(seed);
  distribute_spheres();
  for (unsigned int level = first_level + 1; level <= finest_level; ++level)
  {
    refine_to_shells();
    distribute_spheres();
    pcout << "Level " << level << ": " << triangulation.n_global_active_cells()
          << " cells, and at most "
          << Utilities::MPI::max<unsigned int>(spheres.size(), communicator) << " spheres on a rank"
          << std::endl;

    // Two coarse pictures show what happens if the steps miss the thin shells, and the last one
    // resolves them.
    if (level == 4 || level == 5)
      render(level, RenderView::Integrator::simpson, 1);
    else if (level == finest_level)
      render(level, RenderView::Integrator::gauss, 0.02);
  }
}
} // namespace Spheres

int main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
  {
    const int finest_level = argc > 1 ? dealii::Utilities::string_to_int(argv[1]) : 7;
    const int seed = argc > 2 ? dealii::Utilities::string_to_int(argv[2]) : 1;
    AssertThrow(finest_level >= 3 && finest_level <= 12,
                dealii::ExcMessage("The finest level must be between 3 and 12."));
    Spheres::RandomSpheres().run(finest_level, seed);
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << std::endl;
    return 1;
  }
}
