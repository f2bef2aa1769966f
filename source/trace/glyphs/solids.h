#pragma once

#include "scene/glyph_set.h"
#include "trace/patch/view_plan.h"

#include <optional>

namespace dealii_raycast::detail
{
/// Where a ray meets a glyph.
struct GlyphHit
{
  double depth = infinity;
  Vec3 normal; ///< Of any length.
  double value = 0;
};

/// A ball or a rod in camera coordinates, and what a view's clips leave of it.
class Solid
{
public:
  explicit Solid(const ViewPlan &plan) : plan(plan) {}

  /// Become a glyph. Returns whether it can show.
  bool load(const Ball &ball);
  bool load(const Rod &rod);

  /// The rays that can meet it: all, and those of one row.
  const Rect &rays() const { return footprint; }
  Rect rays_in_row(int row) const;

  double least_depth() const { return depths.lower; }

  /// A solid that is cut is closed. One that holds the eye is not seen.
  std::optional<GlyphHit> hit(const Ray &ray) const;

private:
  struct Passage;

  bool place();
  bool find_clips();
  Passage through_ball(const Ray &ray, const Rod::End &end) const;
  Passage through_rod(const Ray &ray) const;
  Passage through(const Ray &ray) const;
  void skip_gaps(const Ray &ray, Passage &passage) const;

  const ViewPlan &plan;
  Rod shape; ///< A ball is a tube of no length.
  Vec3 axis;
  double length = 0, widening = 0;

  Interval depths;
  Rect footprint;
  /// In the image, it lies within `spread` of the line between these columns and rows.
  Vec3 from, to;
  double spread = 0;
  std::vector<const SceneClip *> clips;
};
} // namespace dealii_raycast::detail
