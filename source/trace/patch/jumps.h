#pragma once

#include "geometry/jump.h"
#include "trace/patch/view_plan.h"

// What the jumps of an element's fields mean for a surface. Points are those of the unit cell.
namespace dealii_raycast::detail
{
/// The faces on which jumps can put some of a surface, as a bit mask.
unsigned int jump_faces(const SceneSurface &surface, const Element &element);

struct JumpHit
{
  /// The levels [first, end) lie here. Any other surface has the one level zero.
  unsigned int first = 0, end = 0;
  bool rises_outward = false; ///< Whether the field is larger beyond the face.
};

/// What lies at a point of a face, of the surface with this index in the scene.
JumpHit jump_hit(unsigned int surface, const Element &element, ReferenceFace face,
                 const Vec3 &point, const ViewPlan &plan);

/// The faces on which a surface's contour field jumps across a level, at their points nearest to
/// @p point, as a bit mask.
unsigned int contour_faces(const SceneSurface &surface, const Element &element, const Vec3 &point);
} // namespace dealii_raycast::detail
