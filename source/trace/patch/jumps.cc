#include "trace/patch/jumps.h"

namespace dealii_raycast::detail
{
namespace
{
/// deal.II's id for faces inside the mesh, which the edge of a hole has.
constexpr std::uint32_t interior_id = ~std::uint32_t(0);

/// Whether a surface can lie on a jump.
bool concerns(const Jump &jump, const SceneSurface &surface)
{
  if (const auto *levels = std::get_if<OnLevels>(&surface.place))
    return jump.slot == levels->field && !jump.ends_at_hole() && surface.layer;
  const auto *boundary = std::get_if<OnBoundary>(&surface.place);
  const auto has = [](const auto &list, auto item)
  { return std::find(list.begin(), list.end(), item) != list.end(); };
  return boundary != nullptr && jump.ends_at_hole() && has(surface.needed_fields(), jump.slot) &&
         (boundary->ids.empty() || has(boundary->ids, interior_id));
}

/// The sorted levels from one value to the other, both included. There are none unless they differ.
JumpHit levels_between(double own, double beyond, const std::vector<double> &levels)
{
  if (!(own < beyond || beyond < own))
    return {};
  const auto first = std::lower_bound(levels.begin(), levels.end(), std::min(own, beyond));
  const auto end = std::upper_bound(first, levels.end(), std::max(own, beyond));
  return {unsigned(first - levels.begin()), unsigned(end - levels.begin()), beyond > own};
}

/// Jumps keep the coordinates of the cube, which @p x has, also where the element is unfolded.
double own_value(const Jump &jump, const Element &element, Vec3 x)
{
  x[jump.part.face.across()] = jump.part.face.side();
  return value_at(element.field(jump.slot), element.dim(), element.unfolded_kind().from_cube(x));
}

JumpHit hit_on(const Jump &jump, unsigned int surface, const Element &element, const Vec3 &x,
               const ViewPlan &plan)
{
  const auto *levels = std::get_if<OnLevels>(&plan.scene.surfaces[surface].place);
  if (levels == nullptr)
    return {0, 1};
  const double own = own_value(jump, element, x), beyond = jump.value_beyond(x);
  if (!levels->clip)
    return levels_between(own, beyond, plan.surfaces[surface].levels);

  // A cut has the colours of the side that stays.
  const FieldClip &clip = plan.scene.field_clips[*levels->clip];
  return {0, !clip.removes(own) && clip.removes(beyond) ? 1U : 0U, !clip.removes_below};
}
} // namespace

unsigned int jump_faces(const SceneSurface &surface, const Element &element)
{
  unsigned int faces = 0;
  for_each_jump(element, [&](const Jump &jump)
                { faces |= concerns(jump, surface) ? 1U << jump.part.face.index : 0; });
  return faces;
}

JumpHit jump_hit(unsigned int surface, const Element &element, ReferenceFace face,
                 const Vec3 &point, const ViewPlan &plan)
{
  const Vec3 x = element.unfolded_kind().to_cube(point);
  JumpHit hit;
  for_each_jump(element,
                [&](const Jump &jump)
                {
                  if (hit.first == hit.end && jump.part.face.index == face.index &&
                      jump.part.holds(x) && concerns(jump, plan.scene.surfaces[surface]))
                    hit = hit_on(jump, surface, element, x, plan);
                });
  return hit;
}

unsigned int contour_faces(const SceneSurface &surface, const Element &element, const Vec3 &point)
{
  const Vec3 x = element.unfolded_kind().to_cube(point);
  unsigned int faces = 0;
  for_each_jump(element,
                [&](const Jump &jump)
                {
                  if (jump.slot != surface.contour_field || !jump.part.holds(x))
                    return;
                  const JumpHit hit = levels_between(own_value(jump, element, x),
                                                     jump.value_beyond(x), surface.contour_levels);
                  faces |= hit.first < hit.end ? 1U << jump.part.face.index : 0;
                });
  return faces;
}
} // namespace dealii_raycast::detail
