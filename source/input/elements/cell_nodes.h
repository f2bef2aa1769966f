#pragma once

#include "geometry/simplex_basis.h"
#include "input/elements/nodal_basis.h"

#include <optional>
#include <vector>

namespace dealii_raycast::detail
{
/// The Gauss-Lobatto nodes of the unit cube, in the coordinates of a reference cell.
std::vector<Vec3> lobatto_points(CellKind kind, unsigned int dim, unsigned int degree);

/// The points of a reference cell at which a function is interpolated. For a cube or a pyramid they
/// are the Gauss-Lobatto points. The other kinds have fewer, which do not depend on how the cube is
/// collapsed. So neighbours agree on a face, and the interpolant can be unfolded.
class CellNodes
{
public:
  /// A kind that unfolds may get a lower degree. Thread-safe.
  static const CellNodes &of(CellKind kind, unsigned int dim, unsigned int degree);

  unsigned int degree = 0;
  std::vector<Vec3> points;

  /// From values at the points, with @p width numbers for each.
  void interpolate(const double *values, unsigned int width, NodalPolynomial &result) const;

  /// The values of a scalar at the points. It is first resampled to the degree.
  void evaluate(NodalPolynomial &polynomial, std::vector<double> &values) const;

private:
  std::optional<Transfer> to_lobatto, from_lobatto;
};
} // namespace dealii_raycast::detail
