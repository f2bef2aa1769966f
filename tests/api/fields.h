#pragma once

#include "sample.h"

#include <dealii_raycast/raycast_out.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <cmath>

namespace dealii_raycast::testing
{
using DistributedVector = dealii::LinearAlgebra::distributed::Vector<double>;

template <int spacedim>
Position position_of(const dealii::Point<spacedim> &point)
{
  Position position;
  for (unsigned int d = 0; d < spacedim; ++d)
    position[d] = point[d];
  return position;
}

/// Component c of an element with support points gets coordinate c of @p field there.
template <int dim, int spacedim>
DistributedVector interpolated(const dealii::hp::MappingCollection<dim, spacedim> &mappings,
                               const dealii::DoFHandler<dim, spacedim> &dofs,
                               const VectorField &field, MPI_Comm communicator = MPI_COMM_WORLD)
{
  using namespace dealii;
  IndexSet all = complete_index_set(dofs.n_dofs());
  DistributedVector vector(dofs.locally_owned_dofs(), all, communicator);
  std::vector<types::global_dof_index> indices;
  for (const auto &cell : dofs.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      const auto &fe = cell->get_fe();
      FEValues<dim, spacedim> values(mappings[cell->active_fe_index()], fe,
                                     Quadrature<dim>(fe.get_unit_support_points()),
                                     update_quadrature_points);
      values.reinit(cell);
      indices.resize(fe.n_dofs_per_cell());
      cell->get_dof_indices(indices);
      for (unsigned int i = 0; i < indices.size(); ++i)
        if (vector.in_local_range(indices[i]))
          vector(indices[i]) =
              field(position_of(values.quadrature_point(i)))[fe.system_to_component_index(i).first];
    }
  vector.update_ghost_values();
  return vector;
}

template <int dim, int spacedim>
DistributedVector interpolated(const dealii::Mapping<dim, spacedim> &mapping,
                               const dealii::DoFHandler<dim, spacedim> &dofs,
                               const VectorField &field, MPI_Comm communicator = MPI_COMM_WORLD)
{
  return interpolated(dealii::hp::MappingCollection<dim, spacedim>(mapping), dofs, field,
                      communicator);
}

inline VectorField scalar(const ScalarField &field)
{
  return [field](const Position &p) { return Position(field(p), 0, 0); };
}

inline auto as_vector(unsigned int n)
{
  return std::vector(n, dealii::DataComponentInterpretation::component_is_part_of_vector);
}

/// Renders @p view alone.
template <int dim, int spacedim, typename... Mapping>
RenderedImage draw(RaycastOut<dim, spacedim> &out, const RenderView &view,
                   const Mapping &...mapping)
{
  out.clear_views();
  out.add_view(view);
  out.render(mapping...);
  return image_on_all_ranks(out);
}

template <typename... Parts>
RenderView top_view_of(unsigned int n_pixels, const Parts &...parts)
{
  RenderView view = top_view(n_pixels);
  (view.add(parts), ...);
  return view;
}

/// A ring of the radius 0.75 in the plane z = 0, if the field turns about the z axis.
inline RenderView ring_view(Streamlines lines = Streamlines())
{
  lines.seeds = {{0.75, 0, 0}};
  lines.max_length = 3 * 2 * M_PI * 0.75;
  return top_view_of(300, unlit(lines, 0.015));
}

inline double off_ring(const Position &p)
{
  return std::abs(p.norm() - 0.75) - 0.015;
}
} // namespace dealii_raycast::testing
