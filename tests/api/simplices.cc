#include "fields.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/fe/fe_pyramid_p.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_simplex_p_bubbles.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_wedge_p.h>
#include <deal.II/fe/mapping_fe.h>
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

/// The cube [-1, 1]^3 in four columns: a hexahedron, two wedges, six pyramids, and four pyramids
/// with four tetrahedra.
/// If the cells @p are_apart, each has vertices of its own.
void make_mixed_mesh(Triangulation<3> &mesh, bool are_apart = false)
{
  std::vector<Point<3>> vertices;
  for (unsigned int v = 0; v < 18; ++v)
    vertices.emplace_back(int(v % 3) - 1, int(v / 3 % 3) - 1, v < 9 ? -1 : 1);
  vertices.insert(vertices.end(), {{-0.4, 0.5, 0.2}, {0.6, 0.45, -0.1}});

  std::vector<CellData<3>> cells;
  const auto add = [&](unsigned int column, const std::vector<unsigned int> &corners)
  {
    CellData<3> &cell = cells.emplace_back(corners.size());
    for (std::size_t i = 0; i < corners.size(); ++i)
      cell.vertices[i] = corners[i] == 8
                             ? 16 + column
                             : column % 2 + (corners[i] & 1) +
                                   3 * (column / 2 + (corners[i] >> 1 & 1)) + 9 * (corners[i] >> 2);
  };
  add(0, {0, 1, 2, 3, 4, 5, 6, 7});
  add(1, {0, 1, 2, 4, 5, 6});
  add(1, {3, 2, 1, 7, 6, 5});
  for (const unsigned int column : {2, 3})
    for (const std::vector<unsigned int> &side :
         {std::vector{0U, 2U, 4U, 6U, 8U}, {1, 5, 3, 7, 8}, {0, 4, 1, 5, 8}, {2, 3, 6, 7, 8}})
      add(column, side);
  add(2, {0, 1, 2, 3, 8});
  add(2, {4, 6, 5, 7, 8});
  for (const std::vector<unsigned int> &tips :
       {std::vector{0U, 1U, 2U, 8U}, {3, 2, 1, 8}, {4, 6, 5, 8}, {7, 5, 6, 8}})
    add(3, tips);

  if (are_apart)
  {
    const std::vector<Point<3>> shared = std::exchange(vertices, {});
    for (CellData<3> &cell : cells)
      for (unsigned int &vertex : cell.vertices)
      {
        vertices.push_back(shared[vertex]);
        vertex = vertices.size() - 1;
      }
  }
  mesh.create_triangulation(vertices, cells, SubCellData());
}

/// Spreads the cells of a mesh over the ranks, like cards.
template <int dim>
void distribute(Triangulation<dim> &whole, parallel::fullydistributed::Triangulation<dim> &mesh)
{
  for (const auto &cell : whole.active_cell_iterators())
    cell->set_subdomain_id(cell->active_cell_index() % (last_rank() + 1));
  mesh.create_triangulation(
      TriangulationDescription::Utilities::create_description_from_triangulation(whole,
                                                                                 MPI_COMM_WORLD));
}

Position spiral(const Position &p)
{
  return {-p[1], p[0], p[2] + p[0] / 2};
}

/// Expects the closed forms of that field on the cube.
void expect_closed_forms(RaycastOut<3> &out, bool is_connected = true)
{
  const TransferFunction rising({{-2, {1, 1, 1}, 0}, {2, {1, 1, 1}, 2}});
  EXPECT_LT(distance(draw(out, top_view_of(33, Volume("v_2", rising))),
                     [](auto &p) { return grey(1 - std::exp(-2 - p[0] / 2)); }),
            2e-3);
  EXPECT_EQ(out.get_statistics().n_inexact_chords, 0U);
  if (is_connected)
  {
    EXPECT_LT(distance(draw(out, top_view_of(33, plain(BoundarySurface(), {1, 1, 1}, 0.5))),
                       [](auto &) { return grey(0.75); }),
              1e-5);
  }

  Isosurface level = plain(Isosurface("v_2", {0.1}), {}, 0.5);
  level.color_field = "v_1";
  level.transfer_function = ramp(ColorRange::fixed(-1, 1));
  const double opacity = 1 - std::pow(0.5, std::sqrt(1.25));
  EXPECT_LT(distance(draw(out, top_view_of(33, level)),
                     [=](auto &p) { return grey(opacity * (0.5 + 0.5 * p[0])); }),
            2e-3);

  RenderView clipped = top_view_of(33, Volume("v_2", fog(1)), Clip::above("v_2", 0.1),
                                   Clip::plane({0, 0, -0.8}, -z_axis));
  EXPECT_LT(
      distance(draw(out, clipped), [](auto &p) { return grey(1 - std::exp(p[0] / 2 - 0.9)); }),
      2e-3);

  Streamlines lines;
  lines.components = {"v_0", "v_1", "v_2"};
  lines.plane = {{0, 0, 0.05}, z_axis};
  EXPECT_EQ(n_wrong_pixels(draw(out, ring_view(lines)), off_ring), 0U);
}

TEST(Simplices, FullyDistributedMeshes)
{
  Triangulation<3> tetrahedra, mixed;
  GridGenerator::subdivided_hyper_cube_with_simplices(tetrahedra, 3, -1, 1);
  parallel::fullydistributed::Triangulation<3> mesh(MPI_COMM_WORLD);
  distribute(tetrahedra, mesh);
  DoFHandler<3> dofs(mesh);
  dofs.distribute_dofs(FESystem<3>(FE_SimplexP<3>(2), 3));
  RaycastOut<3> out;
  out.add_data_vector(dofs, interpolated(MappingFE<3>(FE_SimplexP<3>(1)), dofs, spiral), "v",
                      as_vector(3));
  expect_closed_forms(out);

  make_mixed_mesh(mixed);
  parallel::fullydistributed::Triangulation<3> mixed_mesh(MPI_COMM_WORLD);
  distribute(mixed, mixed_mesh);
  out = RaycastOut<3>();
  out.attach_triangulation(mixed_mesh);
  EXPECT_LT(distance(draw(out, top_view_of(33, plain(BoundarySurface(), {1, 1, 1}, 0.5))),
                     [](auto &) { return grey(0.75); }),
            1e-5);
}

TEST(Simplices, EachRankMayKnowOtherKindsOfCell)
{
  Triangulation<3> apart;
  make_mixed_mesh(apart, true);
  parallel::fullydistributed::Triangulation<3> mesh(MPI_COMM_WORLD);
  distribute(apart, mesh);
  RaycastOut<3> out;
  out.attach_triangulation(mesh);
  out.add_data_vector(Vector<double>(mesh.n_active_cells()), "zero");
  EXPECT_LT(distance(draw(out, top_view_of(33, Volume("zero", fog(1)))),
                     [](auto &) { return grey(1 - std::exp(-2.)); }),
            2e-3);
}

TEST(Simplices, AMixedMesh)
{
  // deal.II 9.6 cannot number the unknowns where these kinds of cell meet.
  constexpr bool is_connected = !DEAL_II_VERSION_GTE(9, 5, 0);
  Triangulation<3> mesh;
  make_mixed_mesh(mesh, !is_connected);
  const hp::FECollection<3> linear(FE_SimplexP<3>(1), FE_PyramidP<3>(1), FE_WedgeP<3>(1),
                                   FE_Q<3>(1));
  hp::MappingCollection<3> mappings;
  for (unsigned int i = 0; i < linear.size(); ++i)
    mappings.push_back(MappingFE<3>(linear[i]));
  DoFHandler<3> dofs(mesh);
  for (const auto &cell : dofs.active_cell_iterators())
    cell->set_active_fe_index(std::min(cell->n_vertices() - 4, 3U));
  dofs.distribute_dofs(linear);

  // deal.II 9.4 has no systems on wedges and pyramids.
  RaycastOut<3> out;
  DataOut<3> data_out;
  std::array<DistributedVector, 3> v;
  for (unsigned int d = 0; d < 3; ++d)
  {
    v[d] =
        interpolated(mappings, dofs, scalar([d](auto &p) { return spiral(p)[d]; }), MPI_COMM_SELF);
    out.add_data_vector(dofs, v[d], "v_" + std::to_string(d));
    data_out.add_data_vector(dofs, v[d], "v_" + std::to_string(d));
  }
  expect_closed_forms(out, is_connected);
  const RenderView view = top_view_of(16, Volume("v_0"));
  EXPECT_LT(distance(draw(out, view, mappings), draw(out, view)), 1e-5);
  EXPECT_TRUE(refuses([&] { out.render(MappingQ<3>(1)); }, {"does not suit", "MappingFE"}));

  data_out.build_patches(mappings);
  out.attach_data_out(data_out);
  expect_closed_forms(out, is_connected);
}

TEST(Simplices, MeshLinesAreTheTrueEdges)
{
  // The top of a cube of five tetrahedra, and a square of two triangles, have one diagonal.
  const auto expect_diagonal = [](auto &out, auto layer)
  {
    layer.mesh_lines = MeshLines{{0, 0, 0}, 3};
    const RenderedImage image = draw(out, top_view_of(64, plain(layer)));
    const double slope = image.color(16, 16).r < 0.5 ? -1 : 1;
    for (unsigned int row = 0; row < 64; ++row)
      for (unsigned int column = 0; column < 64; ++column)
      {
        const Position p = under(column, row, 64);
        const double pixels = 32 * std::min({1 - std::abs(p[0]), 1 - std::abs(p[1]),
                                             std::abs(p[1] - slope * p[0]) / std::sqrt(2)});
        EXPECT_NEAR(image.color(column, row).r, std::clamp(pixels - 1, 0., 1.), 2e-3)
            << column << ' ' << row;
      }
  };
  Triangulation<2> square;
  GridGenerator::subdivided_hyper_cube_with_simplices(square, 1, -1, 1);
  RaycastOut<2> flat;
  flat.attach_triangulation(square);
  expect_diagonal(flat, Surface());

  Triangulation<3> cube;
  GridGenerator::subdivided_hyper_cube_with_simplices(cube, 1, -1, 1);
  RaycastOut<3> solid;
  solid.attach_triangulation(cube);
  expect_diagonal(solid, BoundarySurface());
}

TEST(Simplices, ACurvedMappingMakesACircle)
{
  Triangulation<2> quadrilaterals, mesh;
  GridGenerator::hyper_shell(quadrilaterals, Point<2>(), 0.5, 1, 12);
  GridGenerator::convert_hypercube_to_simplex_mesh(quadrilaterals, mesh);
  mesh.set_all_manifold_ids(0);
  mesh.set_manifold(0, SphericalManifold<2>());
  for (const auto &cell : mesh.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      cell->vertex(v) *= std::round(4 * cell->vertex(v).norm()) / 4 / cell->vertex(v).norm();

  const MappingFE<2> mapping(FE_SimplexP<2>(2));
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FESystem<2>(FE_SimplexP<2>(2), 2));
  RaycastOut<2> out;
  out.add_data_vector(
      dofs,
      interpolated(
          mapping, dofs, [](auto &p) { return Position(-p[1], p[0], 0); }, MPI_COMM_SELF),
      "v", as_vector(2));
  EXPECT_EQ(n_wrong_pixels(draw(out, top_view_of(400, Surface("v")), mapping),
                           [](auto &p) { return std::abs(p.norm() - 0.75) - 0.25; }),
            0U);
  EXPECT_EQ(n_wrong_pixels(draw(out, ring_view(), mapping), off_ring), 0U);
}

TEST(Simplices, CurvedHangingEdgesLeaveNoCracks)
{
  Triangulation<2> quadrilaterals, mesh;
  GridGenerator::hyper_shell(quadrilaterals, Point<2>(), 0.3, 1, 4);
  GridGenerator::convert_hypercube_to_simplex_mesh(quadrilaterals, mesh);
  mesh.set_all_manifold_ids(0);
  mesh.set_manifold(0, SphericalManifold<2>());
  for (const unsigned int period : {3, 5})
  {
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->active_cell_index() % period == 0)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
  }

  // A gap would show the background, and an overlap a double layer.
  RaycastOut<2> out;
  out.attach_triangulation(mesh);
  for (const unsigned int degree : {1, 2})
  {
    const RenderedImage image = draw(out, top_view_of(400, plain(Surface(), {1, 1, 1}, 0.5)),
                                     MappingFE<2>(FE_SimplexP<2>(degree)));
    unsigned int n_wrong = 0;
    for (unsigned int row = 0; row < 400; ++row)
      for (unsigned int column = 0; column < 400; ++column)
        n_wrong += std::abs(under(column, row, 400).norm() - 0.5) < 0.18 &&
                   distance(image.color(column, row), grey(0.5)) > 1e-5;
    EXPECT_EQ(n_wrong, 0U) << degree;
  }
}

TEST(Simplices, ABubbleKeepsItsDegree)
{
  // The last shape function is 256 x y z (1 - x - y - z).
  Triangulation<3> mesh;
  GridGenerator::reference_cell(mesh, ReferenceCells::Tetrahedron);
  DoFHandler<3> dofs(mesh);
  dofs.distribute_dofs(FE_SimplexP_Bubbles<3>(2));
  Vector<double> bubble(dofs.n_dofs());
  bubble[dofs.n_dofs() - 1] = 1;
  RaycastOut<3> out;
  out.add_data_vector(dofs, bubble, "b");
  EXPECT_LT(distance(draw(out, top_view_of(64, Slice("b", {0, 0, 0.2}, z_axis,
                                                     ramp(ColorRange::fixed(0, 1))))),
                     [](auto &p)
                     {
                       return grey(p[0] > 0 && p[1] > 0
                                       ? std::max(51.2 * p[0] * p[1] * (0.8 - p[0] - p[1]), 0.)
                                       : 0);
                     }),
            2e-3);
}

TEST(Simplices, AdaptiveTrianglesWithJumps)
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube_with_simplices(mesh, 4, -1, 1);
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->center()[0] > 0)
      cell->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  Vector<double> side(mesh.n_active_cells());
  for (const auto &cell : mesh.active_cell_iterators())
    side[cell->active_cell_index()] = cell->level();

  RaycastOut<2> out;
  out.attach_triangulation(mesh);
  out.add_data_vector(side, "side");
  Surface surface = plain(Surface());
  surface.contour_lines = ContourLines{"side", {0.5}, 0, {0, 0, 0}, 2};
  const RenderedImage image = draw(out, top_view_of(64, surface));
  for (unsigned int row = 3; row < 64; row += 8)
    for (unsigned int column = 0; column < 64; ++column)
      EXPECT_NEAR(image.color(column, row).r, column == 31 || column == 32 ? 0 : 1, 2e-3)
          << column << ' ' << row;
}
} // namespace
} // namespace dealii_raycast::testing
