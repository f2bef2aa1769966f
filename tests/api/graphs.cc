#include "fields.h"

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/numerics/data_out.h>

#include <algorithm>

namespace dealii_raycast::testing
{
namespace
{
using namespace dealii;

/// Of a graph and of a tube, on the 700 pixels of these tests.
constexpr double graph_radius = 2. / 700, tube_radius = 2. / 120;

double quintic(double x)
{
  return 0.8 * x * (5 - x * x * (20 - 16 * x * x));
}

/// The distance from the graph of a function over an interval, by search.
double distance_to_graph(const Position &p, double (*f)(double), double from, double to)
{
  double least = 1;
  for (int i = -40; i <= 40; ++i)
  {
    const double x = std::clamp(p[0] + i * 1e-4, from, to), slope = (f(x + 1e-6) - f(x)) / 1e-6;
    const double foot = std::clamp(
        x + std::clamp(((p[0] - x) + slope * (p[1] - f(x))) / (1 + slope * slope), -1e-4, 1e-4),
        from, to);
    least = std::min(least, std::hypot(p[0] - foot, p[1] - f(foot)));
    if (std::abs(p[1] - f(x)) > 0.2)
      break;
  }
  return least;
}

TEST(Graphs, AreTrueToThePolynomial)
{
  Triangulation<1> mesh;
  GridGenerator::hyper_cube(mesh, -1, 1);
  DoFHandler<1> dofs(mesh);
  dofs.distribute_dofs(FE_Q<1>(5));
  const DistributedVector u = interpolated(
      MappingQ<1>(1), dofs, scalar([](auto &p) { return quintic(p[0]); }), MPI_COMM_SELF);
  RaycastOut<1> out;
  out.add_data_vector(dofs, u, "u");
  const auto off_graph = [](auto &p)
  { return distance_to_graph(p, quintic, -1, 1) - graph_radius; };
  EXPECT_EQ(n_wrong_pixels(draw(out, top_view_of(700, Volume("u"))), off_graph), 0U);

  DataOut<1> data_out;
  data_out.add_data_vector(dofs, u, "u");
  data_out.build_patches(5);
  out.attach_data_out(data_out);
  EXPECT_EQ(n_wrong_pixels(draw(out, top_view(700)), off_graph), 0U);
}

TEST(Graphs, KeepTheirJumpsAndHaveALegend)
{
  Triangulation<1> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 3, -0.9, 0.9);
  RaycastOut<1> out;
  out.attach_triangulation(mesh);
  const std::vector<double> steps = {-0.5, NAN, 0.5}, levels = {1e9, 1e9, 1e9};
  out.add_data_vector(Vector<double>(steps.begin(), steps.end()), "steps");
  EXPECT_EQ(n_wrong_pixels(draw(out, top_view(700)),
                           [](auto &p)
                           {
                             return std::hypot(std::max(std::abs(std::abs(p[0]) - 0.6) - 0.3, 0.),
                                               p[1] - std::copysign(0.5, p[0])) -
                                    graph_radius;
                           }),
            0U);

  // Without a view, all fields are drawn, and fill the picture however large they are.
  out.add_data_vector(Vector<double>(levels.begin(), levels.end()), "level");
  out.clear_views();
  out.render();
  const RenderedImage image = out.get_image();
  std::map<unsigned int, Color> found;
  for (unsigned int row = 0; row < image.height; ++row)
    if (std::isfinite(image.depth(250, row)) &&
        image.color(250, row).g > found[row > image.height / 2].g)
      found[row > image.height / 2] = image.color(250, row);
  EXPECT_LT(distance(found[1], {86 / 255., 180 / 255., 233 / 255.}), 1e-4);
  EXPECT_LT(distance(found[0], {230 / 255., 159 / 255., 0}), 1e-4);

  // The legend repeats the colours at the right.
  const std::string file = "graphs-" + std::to_string(this_rank()) + ".ppm";
  out.write_ppm(file);
  const std::string bytes = read_bytes(file);
  const std::size_t header = bytes.size() - 3 * image.depths.size();
  for (const std::string color : {"\x56\xb4\xe9", "\xe6\x9f"})
  {
    std::size_t rightmost = 0;
    for (std::size_t at = bytes.find(color); at != std::string::npos;
         at = bytes.find(color, at + 1))
      if (std::isinf(image.depths[(at - header) / 3]))
        rightmost = std::max(rightmost, (at - header) / 3 % image.width);
    EXPECT_GT(rightmost, 850U);
  }
  EXPECT_TRUE(refuses([&] { draw(out, top_view_of(16, Isosurface())); }, {"one dimension"}));
}

template <int spacedim>
void expect_circle()
{
  std::vector<Point<spacedim>> vertices(6);
  std::vector<CellData<1>> cells(6);
  for (unsigned int i = 0; i < 6; ++i)
  {
    vertices[i][0] = 0.7 * std::cos(i * M_PI / 3);
    vertices[i][1] = 0.7 * std::sin(i * M_PI / 3);
    cells[i].vertices = {i, (i + 1) % 6};
  }
  Triangulation<1, spacedim> mesh;
  mesh.create_triangulation(vertices, cells, SubCellData());
  mesh.set_all_manifold_ids(0);
  mesh.set_manifold(0, SphericalManifold<1, spacedim>());
  const MappingQ<1, spacedim> mapping(5);
  DoFHandler<1, spacedim> dofs(mesh);
  dofs.distribute_dofs(FE_Q<1, spacedim>(5));
  RaycastOut<1, spacedim> out;
  out.add_data_vector(
      dofs, interpolated(mapping, dofs, scalar([](auto &p) { return p[0]; }), MPI_COMM_SELF), "x");
  const RenderedImage image =
      draw(out, top_view_of(700, Volume("x", ramp(ColorRange::fixed(-1, 1)))), mapping);
  EXPECT_EQ(n_wrong_pixels(image, [](auto &p) { return std::abs(p.norm() - 0.7) - tube_radius; }),
            0U);
  const Position p = under(523, 177, 700);
  EXPECT_NEAR(image.color(523, 177).r, 0.5 + 0.35 * p[0] / p.norm(), 2e-3);
}

TEST(Graphs, ACurveIsAColouredTube)
{
  expect_circle<2>();
  expect_circle<3>();
}
} // namespace
} // namespace dealii_raycast::testing
