#pragma once

#include "support/reference/vec.h"

#include <functional>
#include <vector>

namespace dealii_raycast::testing
{
using reference::Vec;

/// A mesh and fields on it, described without deal.II.
struct Problem
{
  enum class Shape
  {
    cube,  ///< [-1, 1]^dim, of `n_trees` cells a side. Face f of a tree has the boundary id f.
    shell, ///< From `inner_radius` to 1, of `n_trees` cells. In codimension one, the unit sphere.
    ball,  ///< Radius 1. Not in codimension one.
    cylinder, ///< Radius and half length 1. Three dimensions only.
    torus,    ///< Radii 1 and 0.4. In space only.
    channel   ///< deal.II's channel with a cylinder in it. Three dimensions only.
  };

  /// What the trees of a cube are cut into. Only cubes can be distributed, or be refined.
  enum class Cells
  {
    cubes,
    simplices, ///< Two triangles, or five tetrahedra.
    wedges     ///< Two of them.
  };

  enum class Storage
  {
    distributed,
    shared,
    serial
  };

  /// A value at a point. Discontinuous elements may let it depend on the centre of the cell.
  using Field = std::function<double(const Vec &point, const Vec &cell_centre)>;
  using Map = std::function<Vec(const Vec &)>;

  unsigned int dim = 3, spacedim = 3;
  Storage storage = Storage::distributed;
  Shape shape = Shape::cube;
  unsigned int n_trees = 1;
  double inner_radius = 0.5;

  /// @name For cubes only
  /// @{
  std::function<bool(const Vec &centre)> keep_tree;
  Map move_vertex;
  unsigned int orientation_seed =
      0; ///< Unless it is zero, each hexahedral tree is turned at random.

  /// Whether each tree is cut into five tetrahedra, and each of these into four hexahedra.
  bool through_tetrahedra = false;
  Cells cells = Cells::cubes;

  /// Each inner vertex of the trees moves at random, by this share of its shortest edge.
  double jitter = 0;
  /// @}

  unsigned int n_refinements = 0;
  unsigned int n_adaptations = 0;
  std::function<bool(const Vec &centre, double diameter)> refine;

  unsigned int mapping_degree = 1;
  Map bend; ///< If it is set, it follows the mapping, through MappingQCache or MappingFEField.

  unsigned int element_degree = 1;
  bool continuous = true;
  std::vector<Field> fields; ///< They are interpolated.
  Map displacement; ///< If it is set, a continuous vector field. Its components follow `fields`.

  bool through_data_out = false; ///< Whether RaycastOut gets the patches of a DataOut.
};
} // namespace dealii_raycast::testing
