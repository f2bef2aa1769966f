#pragma once

#include "trace/intersect/ray_patch.h"

namespace dealii_raycast::detail
{
/// A place where a ray enters or leaves a patch, in double precision.
struct Station
{
  double depth;
  Vec3 reference; ///< In the patch's unit cell.
};

struct ExactChord
{
  Station entry, exit;
};

/// Intersects single rays with a patch in double precision. This is slow, and serves the rays for
/// which single precision cannot vouch.
class ExactIntersector
{
public:
  /// The hits on the faces in a bit mask. Rays that pass within @p margin of an edge hit both of
  /// its faces. The list lasts until the next call.
  const std::vector<FaceHit> &find_hits(const Shape &shape, unsigned int faces, const Ray &ray,
                                        double margin);

  /// The stretches inside a three-dimensional shape, from front to back, likewise.
  const std::vector<ExactChord> &find_chords(const Shape &shape, bool right_handed, const Ray &ray,
                                             double margin);

private:
  RayPatchIntersector intersector;
  std::vector<FaceHit> hits;
  std::vector<ExactChord> chords;
};

/// The depth at which a ray meets a face of a shape, from a point of that face which is close to
/// the hit. Its error is the square of that point's. @p x is from -1 to 1, and exactly so on the
/// face.
double depth_at_face(const Shape &shape, const Ray &ray, const Vec3 &x);
} // namespace dealii_raycast::detail
