#include "fields.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/particles/particle_handler.h>

namespace dealii_raycast::testing
{
namespace
{
using namespace dealii;

Position swirl(const Position &p)
{
  return {-p[1], p[0], 0};
}

/// The projection of the rotation, cell by cell. It is exact if the element holds that field.
Vector<double> projected_rotation(const DoFHandler<2> &dofs)
{
  const FiniteElement<2> &fe = dofs.get_fe();
  FEValues<2> values(fe, QGauss<2>(4),
                     update_values | update_quadrature_points | update_JxW_values);
  const auto shape = [&](unsigned int i, unsigned int q)
  { return values[FEValuesExtractors::Vector(0)].value(i, q); };
  Vector<double> all(dofs.n_dofs());
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    FullMatrix<double> mass(fe.n_dofs_per_cell());
    Vector<double> load(mass.n()), own(mass.n());
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
      {
        const Point<2> &p = values.quadrature_point(q);
        load[i] += shape(i, q) * Point<2>(-p[1], p[0]) * values.JxW(q);
        for (const unsigned int j : values.dof_indices())
          mass(i, j) += shape(i, q) * shape(j, q) * values.JxW(q);
      }
    mass.gauss_jordan();
    mass.vmult(own, load);
    cell->set_dof_values(own, all);
  }
  return all;
}

TEST(FlowInputs, VectorElements)
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 3, -1, 1);
  for (const auto &fe : {FE_RaviartThomas<2>(1).clone(), FE_Nedelec<2>(0).clone()})
  {
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(*fe);
    RaycastOut<2> out;
    out.add_data_vector(dofs, projected_rotation(dofs), "v", as_vector(2));
    EXPECT_EQ(n_wrong_pixels(draw(out, ring_view()), off_ring), 0U) << fe->get_name();
  }
}

struct Curl : DataPostprocessorVector<2>
{
  Curl() : DataPostprocessorVector<2>("v", update_gradients) {}

  void evaluate_scalar_field(const DataPostprocessorInputs::Scalar<2> &input,
                             std::vector<Vector<double>> &output) const override
  {
    for (std::size_t q = 0; q < output.size(); ++q)
    {
      output[q][0] = input.solution_gradients[q][1];
      output[q][1] = -input.solution_gradients[q][0];
    }
  }
};

TEST(FlowInputs, PostprocessorsAndScalarComponents)
{
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(mesh, -1, 1);
  mesh.refine_global(2);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FE_Q<2>(2));
  const MappingQ<2> mapping(1);
  const Curl curl;
  RaycastOut<2> out;
  out.add_data_vector(dofs, interpolated(mapping, dofs, scalar([](auto &p) { return p.square(); })),
                      curl);
  out.add_data_vector(dofs, interpolated(mapping, dofs, scalar([](auto &p) { return -p[1]; })),
                      "a");
  out.add_data_vector(dofs, interpolated(mapping, dofs, scalar([](auto &p) { return p[0]; })), "b");
  EXPECT_EQ(n_wrong_pixels(draw(out, ring_view()), off_ring), 0U);
  Streamlines lines;
  lines.components = {"a", "b"};
  EXPECT_EQ(n_wrong_pixels(draw(out, ring_view(lines)), off_ring), 0U);
}

/// With a mapping of its own degree, an element holds a rotation exactly.
template <int dim, int spacedim>
void expect_ring(Triangulation<dim, spacedim> &mesh, const RenderView &view)
{
  mesh.refine_global(1);
  for (const auto &cell : mesh.active_cell_iterators())
    if (cell->is_locally_owned() && cell->center()[0] > 0.1)
      cell->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  DoFHandler<dim, spacedim> dofs(mesh);
  dofs.distribute_dofs(FESystem<dim, spacedim>(FE_Q<dim, spacedim>(4), spacedim));
  const MappingQ<dim, spacedim> mapping(4);
  RaycastOut<dim, spacedim> out;
  out.add_data_vector(dofs, interpolated(mapping, dofs, swirl), "v", as_vector(spacedim));
  EXPECT_EQ(n_wrong_pixels(draw(out, view, mapping), off_ring), 0U) << dim << spacedim;
}

TEST(FlowInputs, CurvedAdaptiveCells)
{
  parallel::distributed::Triangulation<2> ring(MPI_COMM_WORLD);
  GridGenerator::hyper_shell(ring, {0.1, 0}, 0.5, 1, 5);
  expect_ring(ring, ring_view());

  parallel::distributed::Triangulation<3> shell(MPI_COMM_WORLD);
  GridGenerator::hyper_shell(shell, {0.1, 0, 0.1}, 0.5, 1, 6);
  expect_ring(shell, ring_view());

  parallel::distributed::Triangulation<2, 3> sphere(MPI_COMM_WORLD);
  GridGenerator::hyper_sphere(sphere, {0, 0, 0.4}, 0.85);
  expect_ring(sphere, ring_view());
}

TEST(FlowInputs, Particles)
{
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(mesh, -1, 1);
  mesh.refine_global(2);
  const MappingQ<2> mapping(1);
  Particles::ParticleHandler<2> particles(mesh, mapping, 3);
  for (const auto &cell : mesh.active_cell_iterators())
    if (const Point<2> p = cell->center(); cell->is_locally_owned() && p[1] < 0)
    {
      Particles::Particle<2> particle(p, {0.5, 0.5}, cell->active_cell_index());
      particles.insert_particle(particle, cell)
          ->set_properties(std::vector<double>{7, 0.3 * (p[0] + 1), 0.4 * (p[0] + 1)});
    }
  particles.update_cached_numbers();

  RaycastOut<2> out;
  EXPECT_TRUE(refuses([&] { out.add_particles(particles, "tracers"); }, {"no mesh"}));
  out.attach_triangulation(mesh);
  EXPECT_TRUE(refuses(
      [&] {
        out.add_particles(particles, "tracers", {"a", "b", "c", "d"});
      },
      {"4 names", "3 properties"}));
  out.add_particles(particles, "tracers", {"", "velocity", "velocity"});
  Spheres spheres = unlit(Spheres("tracers"), 0.2);
  spheres.color_field = "velocity";
  spheres.transfer_function = ramp(ColorRange::fixed(0, 1));
  EXPECT_LT(distance(draw(out, top_view_of(32, spheres)),
                     [](auto &p)
                     {
                       const Position middle(std::floor(2 * p[0]) / 2 + 0.25,
                                             std::floor(2 * p[1]) / 2 + 0.25, 0);
                       return grey(p[1] < 0 && p.distance(middle) < 0.2 ? 0.5 * (middle[0] + 1)
                                                                        : 0);
                     }),
            1e-4);
}
} // namespace
} // namespace dealii_raycast::testing
