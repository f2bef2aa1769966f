#pragma once

#include "geometry/reference_cell.h"
#include "geometry/shape.h"
#include "trace/patch/view_plan.h"

namespace dealii_raycast::detail
{
/// Where a ray meets a face of a shape.
struct FaceHit
{
  double depth;
  Vec3 reference; ///< In the shape's unit cell.
  unsigned int face;
  bool ascending; ///< The ray leaves toward the cross product of the next two reference axes.
};

/// Finds all intersections of a ray with a polynomial face of any degree, in double precision. It
/// halves the Bernstein net until a part is either clear of the ray or certain to meet it at most
/// once, and there uses Newton's method.
class RayPatchIntersector
{
public:
  /// Append the hits on one face of a shape in camera coordinates. Rays that pass within @p margin
  /// of the face's edge hit it, and a hit may be reported more than once.
  void intersect(const Shape &shape, unsigned int face, const Ray &ray, double margin,
                 std::vector<FaceHit> &hits);

private:
  /// A square of the face's parameters.
  struct Part
  {
    std::array<double, 2> origin, size;
  };

  void search(unsigned int level, const Part &part);
  void solve(const Net<Vec3> &net, const Part &part);

  /// For each level of the search, the part's points relative to the ray: across it twice, and
  /// depth.
  std::vector<Net<Vec3>> nets;

  struct Query
  {
    unsigned int face;
    double margin;
    std::vector<FaceHit> *hits;
    unsigned int visits_left;
  } query{};
};
} // namespace dealii_raycast::detail
