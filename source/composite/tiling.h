#pragma once

#include "composite/footprints.h"
#include "composite/ray_merger.h"
#include "scene/scene.h"

#include <map>
#include <optional>

namespace dealii_raycast::detail
{
/// A square of an image, 2^t pixels a side but cut at the image's edge.
struct Tile
{
  Rect pixels;
  KeyRange keys;
  unsigned int share = 0; ///< The number of the run of tiles that it belongs to.
};

/// Writers are spread evenly over the ranks, and so over the nodes of a cluster.
inline unsigned int writer_rank(unsigned int index, unsigned int n_writers, unsigned int n_ranks)
{
  return static_cast<unsigned int>(std::uint64_t(index) * n_ranks / n_writers);
}

/// The tiles of all views. Each writer owns a run of them along the Z curves, and so one range of
/// keys in a view. The runs are about equal in pixels plus expected fragments. All ranks compute
/// the same tiling, in integers.
class Tiling
{
public:
  Tiling(const std::vector<Scene> &scenes, const Footprints &footprints, unsigned int n_ranks,
         std::optional<unsigned int> most_writers);

  unsigned int n_writers() const { return writer_count; }

  /// Along the Z curve.
  Span<const Tile> tiles(std::size_t view, unsigned int writer) const;
  KeyRange keys(std::size_t view, unsigned int writer) const;

  /// The rays of the smallest rectangle around a writer's tiles.
  Rect rays(std::size_t view, unsigned int writer) const;

  /// Call @p visit with the writer of each tile that one of @p rays lies in.
  template <typename Visit>
  void for_each_writer(std::size_t view, const Rect &rays, const Visit &visit) const
  {
    const Grid &grid = grids[view];
    const Rect cells = grid.cells_under(rays);
    for (int y = cells.y0; y < cells.y1; ++y)
      for (int x = cells.x0; x < cells.x1; ++x)
        visit(writer_of_share[grid.shares[grid.index(x, y)]]);
  }

private:
  /// The tiles of one view.
  struct Grid
  {
    Grid(const Projection &projection, int side);

    std::size_t index(int x, int y) const { return std::size_t(y) * (nx + 1) + x; }
    std::size_t index(const Tile &tile) const
    {
      return index(tile.pixels.x0 / side, tile.pixels.y0 / side);
    }
    Rect cells_under(const Rect &rays) const;

    /// For each tile, by index(), the number of footprints that meet it.
    std::vector<std::int64_t> depths(Span<const Rect> footprints) const;

    int side, samples, nx, ny;
    std::vector<Tile> tiles;          ///< Along the Z curve.
    std::vector<unsigned int> shares; ///< By index().
  };

  std::vector<std::uint64_t> loads(const Footprints &footprints) const;
  void cut_into_shares(const std::vector<std::uint64_t> &loads);
  void choose_writers(const Footprints &footprints, unsigned int n_ranks);

  std::vector<Grid> grids;
  unsigned int writer_count = 1;
  std::vector<unsigned int> writer_of_share;
  std::map<unsigned int, unsigned int> share_of_writer;
};
} // namespace dealii_raycast::detail
