#include "fields.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_face.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/data_out_faces.h>

namespace dealii_raycast::testing
{
namespace
{
using namespace dealii;

template <int dim>
struct Fixture
{
  explicit Fixture(bool is_curved, unsigned int degree = 2)
      : mesh(MPI_COMM_WORLD, Triangulation<dim>::limit_level_difference_at_vertices,
             parallel::distributed::Triangulation<dim>::construct_multigrid_hierarchy),
        mapping(degree)
  {
    if (is_curved)
      GridGenerator::hyper_shell(mesh, Point<dim>(), 0.4, 1, 6);
    else
      GridGenerator::hyper_cube(mesh, -1, 1);
    mesh.refine_global(2);
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_locally_owned() && cell->center()[0] > 0.5)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    dofs.distribute_dofs(FE_Q<dim>(degree));
    x = interpolated(mapping, dofs, scalar([](auto &p) { return p[0]; }));
    data_out.attach_dof_handler(dofs);
    data_out.add_data_vector(x, "x");
  }

  parallel::distributed::Triangulation<dim> mesh;
  MappingQ<dim> mapping;
  DoFHandler<dim> dofs{mesh};
  DistributedVector x;
  DataOut<dim> data_out;
};

const TransferFunction from_minus_one = ramp(ColorRange::fixed(-1, 1));

Color x_as_grey(const Position &p)
{
  return grey(0.5 + 0.5 * p[0]);
}

TEST(DataOut, BringsVectorsCellDataAndTheSelection)
{
  Fixture<3> f(false);
  DoFHandler<3> vector_dofs(f.mesh);
  vector_dofs.distribute_dofs(FESystem<3>(FE_Q<3>(1), 3));
  const DistributedVector v =
      interpolated(f.mapping, vector_dofs, [](auto &p) { return Position(-p[1], p[0], 0); });
  f.data_out.add_data_vector(vector_dofs, v, std::vector<std::string>(3, "v"), as_vector(3));
  Vector<double> side(f.mesh.n_active_cells());
  for (const auto &cell : f.mesh.active_cell_iterators())
    side[cell->active_cell_index()] = cell->center()[2] > 0 ? 1 : 0;
  f.data_out.add_data_vector(side, "side");
  f.data_out.set_cell_selection(
      [](const auto &cell)
      { return cell->is_active() && cell->is_locally_owned() && cell->center()[2] < 0.5; });
  f.data_out.build_patches(f.mapping, 2);

  RaycastOut<3> out;
  out.attach_data_out(f.data_out);
  f.data_out.clear();
  EXPECT_EQ(out.get_field_names(),
            (std::vector<std::string>{"x", "v", "v[0]", "v[1]", "v[2]", "side"}));
  EXPECT_EQ(n_wrong_pixels(draw(out, ring_view()), off_ring), 0U);

  // Each ray meets the boundary twice, and no border between ranks.
  RenderView view = top_view_of(16, plain(BoundarySurface(), {1, 1, 1}, 0.5));
  const RenderedImage boundary = draw(out, view);
  EXPECT_LT(distance(boundary, [](auto &) { return grey(0.75); }), 1e-5);
  EXPECT_NEAR(boundary.depth(3, 3), 4.5, 1e-6);

  Isosurface jump = plain(Isosurface("side", {0.5}));
  jump.color_field = "x";
  jump.transfer_function = from_minus_one;
  EXPECT_LT(distance(draw(out, top_view_of(16, jump)), x_as_grey), 2e-3);

  // A vector can still be added directly.
  out.add_data_vector(f.dofs, f.x, "again");
  EXPECT_LT(distance(draw(out, top_view_of(16, Slice("again", origin, z_axis, from_minus_one))),
                     x_as_grey),
            2e-3);
}

TEST(DataOut, CurvedPatchesLeaveNoCracks)
{
  // By default, only the cells at the boundary are curved. A gap would show the background, and an
  // overlap a double layer.
  Fixture<2> f(true, 3);
  for (const auto region : {DataOut<2>::curved_boundary, DataOut<2>::curved_inner_cells})
  {
    f.data_out.build_patches(f.mapping, 3, region);
    RaycastOut<2> out;
    out.attach_data_out(f.data_out);
    const RenderedImage image = draw(out, top_view_of(800, plain(Surface(), {1, 1, 1}, 0.5)));
    EXPECT_EQ(n_wrong_pixels(image, [](auto &p) { return std::abs(p.norm() - 0.7) - 0.3; }), 0U);
  }

  Fixture<3> shell(true);
  shell.data_out.build_patches(shell.mapping, 2);
  RaycastOut<3> out;
  out.attach_data_out(shell.data_out);
  const RenderedImage slice = draw(out, top_view_of(400, plain(Slice("", {0, 0, 0.1}, z_axis))));
  EXPECT_EQ(n_wrong_pixels(slice,
                           [](auto &p) {
                             return std::abs(p.distance({0, 0, 0.1}) - 0.7) - 0.3;
                           }),
            0U);
}

TEST(DataOut, ManySubdivisionsDoNoHarm)
{
  Fixture<2> f(false);
  for (const unsigned int n : {1, 7, 10, 13, 40})
  {
    f.data_out.build_patches(f.mapping, n);
    RaycastOut<2> out;
    out.attach_data_out(f.data_out);
    EXPECT_LT(distance(draw(out, top_view_of(64, Surface("x", from_minus_one))), x_as_grey), 2e-4)
        << n;
  }
}

TEST(DataOut, AMultigridLevel)
{
  Fixture<3> f(false, 1);
  f.dofs.distribute_mg_dofs();
  MGLevelObject<DistributedVector> levels(0, f.mesh.n_global_levels() - 1);
  for (unsigned int level = 0; level <= levels.max_level(); ++level)
    levels[level].reinit(f.dofs.locally_owned_mg_dofs(level),
                         complete_index_set(f.dofs.n_dofs(level)), MPI_COMM_WORLD);
  std::vector<types::global_dof_index> indices(8);
  for (const auto &cell : f.dofs.mg_cell_iterators_on_level(1))
    if (cell->is_locally_owned_on_level())
    {
      cell->get_mg_dof_indices(indices);
      for (unsigned int v = 0; v < 8; ++v)
        if (levels[1].in_local_range(indices[v]))
          levels[1](indices[v]) = cell->vertex(v)[0];
    }
  for (unsigned int level = 0; level <= levels.max_level(); ++level)
    levels[level].update_ghost_values();

  DataOut<3> data_out;
  data_out.attach_triangulation(f.mesh);
  data_out.add_mg_data_vector(f.dofs, levels, "x");
  data_out.set_cell_selection([](const auto &cell)
                              { return cell->level() == 1 && cell->is_locally_owned_on_level(); });
  data_out.build_patches();
  RaycastOut<3> out;
  out.attach_data_out(data_out);
  EXPECT_LT(
      distance(draw(out, top_view_of(16, plain(BoundarySurface("x", from_minus_one), {}, 0.5))),
               [](auto &p) { return grey(0.75 * x_as_grey(p).r); }),
      2e-3);
  EXPECT_EQ(out.get_statistics().n_cells, 8U);
  EXPECT_TRUE(refuses([&] { out.add_data_vector(f.dofs, f.x, "y"); }, {"multigrid", "DataOut"}));
}

template <int dim>
RenderedImage draw_faces(const RenderView &view)
{
  Fixture<dim> f(false, 1);
  DoFHandler<dim> dofs(f.mesh);
  dofs.distribute_dofs(FE_FaceQ<dim>(1));
  DistributedVector x(dofs.locally_owned_dofs(), complete_index_set(dofs.n_dofs()), MPI_COMM_WORLD);
  std::vector<types::global_dof_index> indices(dofs.get_fe().n_dofs_per_face());
  for (const auto &cell : dofs.active_cell_iterators())
    for (const auto &face : cell->face_iterators())
      if (cell->is_locally_owned() && face->at_boundary())
      {
        face->get_dof_indices(indices);
        for (unsigned int v = 0; v < indices.size(); ++v)
          x(indices[v]) = face->vertex(v)[0];
      }
  x.update_ghost_values();
  DataOutFaces<dim> faces;
  faces.add_data_vector(dofs, x, "x");
  faces.build_patches();
  RaycastOut<dim - 1, dim> out;
  out.attach_data_out(faces);
  return draw(out, view);
}

TEST(DataOut, Faces)
{
  const RenderView view = top_view_of(240, plain(Surface("x", from_minus_one)));
  EXPECT_LT(distance(draw_faces<3>(view), x_as_grey), 2e-3);
  const RenderedImage outline = draw_faces<2>(view);
  EXPECT_NEAR(outline.color(60, 0).r, x_as_grey(under(60, 0, 240)).r, 2e-3);
  EXPECT_TRUE(std::isinf(outline.depth(60, 60)));
}

TEST(DataOut, CurvedFacesLeaveNoCracks)
{
  // The clip removes the inner sphere, and every ray meets the outer one from inside.
  for (const unsigned int degree : {1, 2, 3})
  {
    Fixture<3> f(true, degree);
    DataOutFaces<3> faces;
    faces.add_data_vector(f.dofs, f.x, "x");
    faces.build_patches(f.mapping, degree);
    RaycastOut<2, 3> out;
    out.attach_data_out(faces);
    RenderView view = top_view_of(400, plain(Surface()));
    view.camera = Camera::perspective({0, 0.3, 0.2}, {1, 0.1, 0.2}, z_axis, 140);
    view.add(Clip::box({-0.41, -0.41, -0.41}, {0.41, 0.41, 0.41}));
    EXPECT_LT(distance(draw(out, view), [](auto &) { return grey(1); }), 1e-5) << degree;
  }
}

TEST(DataOut, MistakesAreRefused)
{
  Fixture<2> f(false);
  RaycastOut<2> out;
  const auto attach = [&] { out.attach_data_out(f.data_out); };
  EXPECT_TRUE(refuses([&] { out.attach_data_out(DataOut<2>()); }, {"no mesh", "build_patches()"}));
  EXPECT_TRUE(refuses(attach, {"no patches", "build_patches()"}));
  f.data_out.build_patches();
  attach();
  f.data_out.add_data_vector(f.x, "late");
  EXPECT_TRUE(refuses(attach, {"do not match", "build_patches()"}));
  EXPECT_LT(distance(draw(out, top_view_of(16, Surface("x", from_minus_one))), x_as_grey), 2e-3);
  f.mesh.refine_global(1);
  EXPECT_TRUE(refuses([&] { out.render(); }, {"changed since attach_data_out()"}));
  EXPECT_TRUE(refuses(attach, {"not those of its cells"}));
}
} // namespace
} // namespace dealii_raycast::testing
