// Jumps and clips by fields, on meshes that the reference renderer has no such layers for.

#include "harness.h"

#include "support/discretization.h"

#include <gtest/gtest.h>

#include <random>

namespace dealii_raycast::testing
{
namespace
{
using Point = dealii::Point<3>;

/// On rank 0.
RenderedImage draw(const Discretization<3, 3> &data, const RenderView &view)
{
  RaycastOut<3> raycast_out;
  data.attach_to(raycast_out);
  raycast_out.add_view(view);
  raycast_out.render(*data.mapping);
  return raycast_out.get_image();
}

/// Linear in each of the cube's 27 trees.
double broken_field(const Vec &p, const Vec &in_tree)
{
  const auto tree = [&](unsigned int d) { return std::floor(1.5 * in_tree[d] + 0.5); };
  const double phase = 5 * tree(0) + 11 * tree(1) + 17 * tree(2);
  return dot(p, {std::cos(phase), std::sin(2 * phase), std::cos(3 * phase)}) +
         0.3 * std::sin(phase + 1);
}

/// The depth at which the field first changes its sign, or infinity.
double first_crossing(const reference::Ray &ray)
{
  std::vector<double> depths;
  for (unsigned int d = 0; d < 3; ++d)
    for (const double plane : {-1., -1. / 3, 1. / 3, 1.})
      depths.push_back((plane - ray.origin[d]) / ray.direction[d]);
  std::sort(depths.begin(), depths.end());

  double before = 0;
  for (std::size_t i = 1; i < depths.size(); ++i)
    if (const Vec middle = ray.at((depths[i - 1] + depths[i]) / 2); max_norm(middle) < 1)
    {
      const double entry = broken_field(ray.at(depths[i - 1]), middle);
      const double exit = broken_field(ray.at(depths[i]), middle);
      if (before * entry < 0 || entry * exit < 0)
        return depths[i - 1] +
               (before * entry < 0 ? 0 : (depths[i] - depths[i - 1]) * entry / (entry - exit));
      before = exit;
    }
  return reference::infinity;
}

/// @p raycast_out has the broken field.
void expect_first_crossings(RaycastOut<3> &raycast_out, unsigned int seed)
{
  const Vec forward =
      reference::unit({std::cos(2.0 * seed), std::sin(2.0 * seed), 0.7 * seed - 1.6});
  const Vec right = unit(cross(forward, {0, 0, 1})), up = cross(right, forward);
  RenderView view;
  view.width = view.height = 60;
  view.camera = Camera::orthographic(-4 * to_point<3>(forward), {}, Point(0, 0, 1), 3);
  view.add(Isosurface("", {0}));
  raycast_out.add_view(view);
  raycast_out.render();
  const std::vector<float> depths = raycast_out.get_image().depths;
  for (unsigned int i = 0; i < depths.size(); ++i)
  {
    const unsigned int column = i % 60, row = i / 60;
    const double exact = first_crossing(
        {(column - 29.5) / 20 * right + (29.5 - row) / 20 * up - 4 * forward, forward});
    EXPECT_NEAR(std::min<double>(depths[i], 9), std::min(exact, 9.), 1e-3) << seed << ": " << i;
  }
}

TEST(Jumps, TurnedTreesWithHangingFaces)
{
  for (const unsigned int seed : {1, 2, 3})
  {
    Problem problem = distorted_cube();
    problem.storage = seed == 2 ? Problem::Storage::shared : problem.storage;
    problem.move_vertex = {};
    problem.orientation_seed = problem.element_degree = seed;
    problem.continuous = false;
    problem.fields = {broken_field};
    const Discretization<3, 3> data(problem, MPI_COMM_WORLD);
    RaycastOut<3> raycast_out;
    data.attach_to(raycast_out);
    expect_first_crossings(raycast_out, seed);
  }
}

TEST(Jumps, AnisotropicRefinement)
{
  for (const unsigned int seed : {1, 2, 3})
  {
    dealii::Triangulation<3> mesh;
    dealii::GridGenerator::subdivided_hyper_cube(mesh, 3, -1, 1);
    std::mt19937 random(seed);
    for (unsigned int round = 0; round < seed; ++round)
    {
      for (const auto &cell : mesh.active_cell_iterators())
        if (random() % 3 == 0)
          cell->set_refine_flag(dealii::RefinementCase<3>(std::uint8_t(1 + random() % 7)));
      mesh.execute_coarsening_and_refinement();
    }

    dealii::DoFHandler<3> dofs(mesh);
    dofs.distribute_dofs(dealii::FE_DGQ<3>(1));
    dealii::Vector<double> field(dofs.n_dofs());
    std::vector<dealii::types::global_dof_index> indices(8);
    for (const auto &cell : dofs.active_cell_iterators())
    {
      cell->get_dof_indices(indices);
      for (unsigned int v = 0; v < 8; ++v)
        field[indices[v]] = broken_field(to_vec(cell->vertex(v)), to_vec(cell->center()));
    }
    RaycastOut<3> raycast_out;
    raycast_out.add_data_vector(dofs, field, "u");
    expect_first_crossings(raycast_out, seed);
  }
}

TEST(FieldClips, ALinearFieldCutsAsItsPlaneDoes)
{
  Problem shell = adaptive_shell(), tetrahedra = cube();
  shell.n_adaptations = 0;
  tetrahedra.through_tetrahedra = true;
  const Vec normal{0.5, 0.3, 0.8};
  for (Problem problem : {distorted_cube(), shell, tetrahedra})
  {
    problem.fields.emplace_back([&](const Vec &p, const Vec &) { return dot(p, normal); });
    const Discretization<3, 3> data(problem, MPI_COMM_WORLD);

    RenderView view;
    view.width = view.height = 48;
    view.tolerance = 5e-4;
    view.camera = Camera::perspective({3.4, 2.3, 2.9}, {}, Point(0, 0, 1), 40);
    BoundarySurface boundary(field_name(0));
    Isosurface isosurface;
    boundary.opacity = isosurface.opacity = 0.2;
    view.layers = {Volume(), boundary, isosurface};
    for (const double sign : {1., -1.})
    {
      view.clips = {
          Clip::plane(0.2 / dot(normal, normal) * to_point<3>(normal), sign * to_point<3>(normal))};
      const RenderedImage expected = draw(data, view);
      view.clips = {
          (sign > 0 ? Clip::above : Clip::below)(field_name(problem.fields.size() - 1), 0.2)};
      const RenderedImage image = draw(data, view);
      for (std::size_t i = 0; i < image.rgba.size(); ++i)
        EXPECT_NEAR(image.rgba[i], expected.rgba[i], 2 * view.tolerance) << i / 4;
    }
  }
}

TEST(Opacities, AnAtmosphereHasItsDepth)
{
  // A mean ray's path through a thin shell is four times its thickness. The one through the centre
  // has twice the thickness, and so half of the optical depth of 5.
  Problem problem = fine_shell();
  problem.inner_radius = 0.997;
  problem.mapping_degree = 4;
  problem.element_degree = 1;
  ColorMap map = ColorMap::grey();
  map.opacities = {{0, 1}, {1, 1}};
  RenderView view;
  view.width = view.height = 5;
  view.background = Background::transparent();
  view.camera = Camera::orthographic({3, 1, 2}, {}, Point(0, 0, 1), 1);
  view.add(Volume("", map));
  const RenderedImage image = draw(Discretization<3, 3>(problem, MPI_COMM_WORLD), view);
  if (is_root())
  {
    EXPECT_NEAR(-std::log(1 - image.alpha(2, 2)), 2.5, 0.1);
  }
}
} // namespace
} // namespace dealii_raycast::testing
