#pragma once

#include "input/elements/nodal_basis.h"

#include <deal.II/base/quadrature.h>

namespace dealii_raycast::detail
{
/// The nodes of a NodalPolynomial, as points for FEValues. The weights mean nothing.
template <int dim>
dealii::Quadrature<dim> lobatto_quadrature(unsigned int degree)
{
  std::vector<dealii::Point<1>> points;
  for (const double x : lobatto_nodes(degree))
    points.emplace_back(x);
  const std::vector<double> weights(points.size(), 1.0 / static_cast<double>(points.size()));
  return dealii::Quadrature<dim>(dealii::Quadrature<1>(points, weights));
}
} // namespace dealii_raycast::detail
