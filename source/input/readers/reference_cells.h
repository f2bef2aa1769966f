#pragma once

#include "geometry/reference_cell.h"
#include "input/elements/cell_nodes.h"

#include <deal.II/base/quadrature.h>
#include <deal.II/grid/reference_cell.h>

#include <vector>

namespace dealii_raycast::detail
{
/// Calls a macro with each pair of dimensions that the library has.
#define RAYCAST_FOR_ALL_DIMENSIONS(DO) DO(1, 1) DO(1, 2) DO(1, 3) DO(2, 2) DO(2, 3) DO(3, 3)

template <typename ReferenceCell>
CellKind kind_of(const ReferenceCell &reference_cell)
{
  return CellKind::with_vertices(reference_cell.get_dimension(), reference_cell.n_vertices());
}

/// Calls @p visit with each face of the unit cube that is not collapsed, and deal.II's number for
/// it.
template <int dim, typename Visit>
void for_faces(CellKind kind, const Visit &visit)
{
  for (unsigned int face = 0; face < 2 * dim; ++face)
    if (const std::optional<unsigned int> f = kind == CellKind::cube ? face : kind.face_at(face))
      visit(ReferenceFace{face}, *f);
}

template <int dim>
Vec3 from_point(const dealii::Point<dim> &point)
{
  Vec3 result;
  for (unsigned int d = 0; d < dim; ++d)
    result[d] = point[d];
  return result;
}

/// Reference points for FEValues. The weights mean nothing.
template <int dim>
dealii::Quadrature<dim> quadrature_at(const std::vector<Vec3> &nodes)
{
  std::vector<dealii::Point<dim>> points(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i)
    for (unsigned int d = 0; d < dim; ++d)
      points[i][d] = nodes[i][d];
  return dealii::Quadrature<dim>(points,
                                 std::vector<double>(points.size(), 1.0 / double(points.size())));
}

/// On a cube, deal.II is quicker if it knows that the nodes are a tensor product.
template <int dim>
dealii::Quadrature<dim> quadrature_of(CellKind kind, const CellNodes &nodes)
{
  if (kind != CellKind::cube || dim == 1)
    return quadrature_at<dim>(nodes.points);
  return dealii::Quadrature<dim>(quadrature_at<1>(lobatto_points(kind, 1, nodes.degree)));
}
} // namespace dealii_raycast::detail
