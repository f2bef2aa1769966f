#pragma once

#include "geometry/box_tree.h"
#include "geometry/cell_source.h"
#include "scene/scene.h"

#include <memory>

namespace dealii_raycast::detail
{
/// Whether the planes of one clip remove all of a box, and some room around it.
bool is_clipped(const Box &box, const Scene &scene);

/// Bounds for any range of local cells, and so for any subtree, in each view. They are unions of
/// the cells' own boxes, because on curved meshes children do not lie inside their parents.
class CellBoxes
{
public:
  /// Both arguments must outlive this object.
  CellBoxes(CellSource &source, const std::vector<Scene> &scenes);

  /// The rays of a view that can meet something that is drawn in the cells [begin, end).
  Rect rays(std::size_t view, std::size_t begin, std::size_t end) const;

  /// Add to @p n_rays, for each of the cells [begin, end), about how many rays pass through its
  /// box. That is zero if no ray can meet what is drawn in it.
  void add_ray_counts(std::size_t view, std::size_t begin, std::size_t end, float *n_rays) const;

private:
  struct Pyramid
  {
    const Warp *warp;
    BoxPyramid boxes;
  };

  struct Release
  {
    void operator()(CellSource *source) const { source->release_boxes(); }
  };

  std::unique_ptr<CellSource, Release> lender;
  const std::vector<Scene> &scenes;
  std::vector<Pyramid> pyramids; ///< One for each distinct warp.
  std::vector<std::size_t> pyramid_of_view;
};
} // namespace dealii_raycast::detail
