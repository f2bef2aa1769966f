#pragma once

#include "forest/node.h"
#include "geometry/cell_source.h"
#include "scene/scene.h"

#include <mpi.h>

#include <deque>
#include <functional>
#include <memory>
#include <set>

namespace dealii_raycast::testing
{
using namespace detail;

/// A mesh from formulas. Each tree is a unit cube of a lattice. A lattice point p lies at
/// q + bend (q.y^2, q.z^2, q.x^2) with q = scale p + shift, which cells of degree two hold exactly.
struct Recipe
{
  unsigned int dim = 3;
  std::vector<std::array<int, 3>> trees = {{0, 0, 0}};
  double scale = 2;
  Vec3 shift{-1, -1, -1};
  double bend = 0;

  int level = 2;
  int finest_level = 0; ///< For the cells whose centre q lies within 0.6 of (0.5, 0.4, 0).
  bool has_forest = true;
  bool has_cell_data = true;
};

/// The cube [-1, 1]^3 in one tree.
Recipe cube(int level);

/// The same in n^3 trees.
Recipe lattice(int n, int level);

/// Four bent trees, refined around a point.
Recipe curved_adaptive();

/// A ring of eight bent trees.
Recipe ring();

/// Three quadtrees of a bent surface, refined around a point.
Recipe sheet();

/// Field 0 is the waves of the benchmarks, and field 1 is q.x, both linear in each cell. Each cell
/// has one to four numbers of data, which follow from its place.
class FormulaMesh final : public CellSource
{
public:
  FormulaMesh(Recipe recipe, MPI_Comm communicator);
  ~FormulaMesh() override;

  ElementLayout layout() const override { return {recipe.dim, 2, recipe.has_cell_data ? 1U : 0U}; }
  std::size_t n_cells() const override { return leaves.size(); }
  HostForest forest() const override { return recipe.has_forest ? host : HostForest(); }
  const LargeVector<Box> &boxes(const Warp &warp) override;
  void release_boxes() override { kept_boxes.clear(); }
  ElementSet extract(Span<const std::uint32_t> cells) override;

  ElementSet extract_all();
  bool holds_boxes() const { return !kept_boxes.empty(); }

  /// Called with the cells at the start of extract().
  std::function<void(Span<const std::uint32_t>)> on_extract;

private:
  void append(const Node &leaf, ElementSet &set) const;
  void append_boundary(const Node &leaf, LargeVector<double> &numbers) const;

  Recipe recipe;
  std::set<std::array<int, 3>> occupied;
  HostForest host;
  std::function<void()> destroy;
  std::vector<Node> leaves;
  std::deque<std::pair<Warp, LargeVector<Box>>> kept_boxes;
};

/// The waves as a volume, seen as in the benchmarks unless told otherwise.
Scene waves_scene(unsigned int width, unsigned int height, const Vec3 &eye = {3.4, 2.3, 2.9},
                  const Vec3 &focal = {}, double degrees = 40);
} // namespace dealii_raycast::testing
