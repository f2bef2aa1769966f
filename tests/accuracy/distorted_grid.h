#pragma once

#include "support/problem.h"

namespace dealii_raycast::testing
{
/// The vertices of the cube's 27 trees, each pushed in a random direction until one of its cells is
/// about to fold. Vertices on the boundary slide along it, so the cells still fill the cube.
class DistortedGrid
{
public:
  static constexpr unsigned int n_trees = 3;

  /// The Jacobian of every cell stays above @p least_jacobian times that of the undistorted cell.
  DistortedGrid(unsigned int seed, double least_jacobian);

  /// Where a vertex of the undistorted cube has gone.
  Vec operator()(const Vec &vertex) const;

  /// The least Jacobian at any corner of a cell, as a share of the undistorted cell's.
  double least_corner_jacobian() const;

private:
  static constexpr unsigned int side = n_trees + 1;
  static constexpr double cell_volume = 8. / (n_trees * n_trees * n_trees);

  double least_jacobian_around(unsigned int vertex) const;

  std::vector<Vec> vertices;
};
} // namespace dealii_raycast::testing
