#pragma once

#include "support/problem.h"

namespace dealii_raycast::testing
{
struct CubeTrees
{
  std::vector<Vec> vertices;                    ///< Each belongs to a tree.
  std::vector<std::vector<unsigned int>> trees; ///< Their vertices, in deal.II's order.
};

/// The coarse mesh of a problem whose shape is the cube.
CubeTrees cube_trees(const Problem &problem);
} // namespace dealii_raycast::testing
