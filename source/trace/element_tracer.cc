#include "trace/element_tracer.h"

#include "geometry/footprint.h"
#include "geometry/simplex_basis.h"

namespace dealii_raycast::detail
{
namespace
{
/// How often a patch may be halved for the sake of its fields, of its shape, and of roundoff.
constexpr unsigned int max_level = 21, max_shape_level = 9, max_roundoff_level = 6;

/// For fewer rays, cutting their chords into pieces is quicker than preparing two patches.
constexpr std::int64_t few_rays = 64;

/// See PatchRays::width. Single precision would misplace the outline of an isosurface in a wider
/// patch. If a patch has nothing else, it pays to drop the parts without one much earlier.
constexpr double widest_with_levels = 256, widest_with_only_levels = 80;

/// See CellMap::bending. Beyond this, the tangent frame is a poor guide for Newton's method.
constexpr double most_bending = 0.1;
} // namespace

ElementTracer::ElementTracer(const ViewPlan &plan)
    : plan(plan), patches(max_level + 1), job(plan), kernel(make_kernel(job))
{
  job.element_shape = &patches[0].shape;
}

void ElementTracer::begin_tile(const Rect &tile, const Rect &used)
{
  kernel->canvas.begin(tile, used);
  kernel->counts = {};
}

void ElementTracer::trace(const Element &element, const Rect &rays)
{
  if (!patches[0].load(element, plan) || is_hidden(0, rays))
    return;
  std::optional<Element> unfolded;
  if (patches[0].can_unfold(element))
    patches[0].become_unfolded(unfolded.emplace(unfold(element, unfolded_numbers)), plan);
  job.element = unfolded ? &*unfolded : &element;
  ++job.element_number;
  trace_patch(0, rays);
}

bool ElementTracer::is_hidden(unsigned int level, const Rect &rays)
{
  const Rect wanted = intersection(rays, kernel->canvas.rays());
  return wanted.empty() ||
         (plan.occludes && kernel->canvas.hides(wanted, patches[level].shape.box().lower.z));
}

void ElementTracer::trace_patch(unsigned int level, const Rect &rays)
{
  if (const std::optional<unsigned int> direction = prepare(level, rays))
    trace_halves(level, *direction, rays);
  else
    kernel->trace(intersection(rays, kernel->canvas.rays()));
}

void ElementTracer::trace_halves(unsigned int level, unsigned int d, const Rect &rays)
{
  // The eye is on the lower side if the ray through the centre climbs across the dividing surface.
  const Shape &shape = patches[level].shape;
  const Jet<Vec3> center = shape.at({0.5, 0.5, 0.5});
  const Vec3 sight = plan.scene.projection.perspective ? center.value : Vec3{0, 0, 1};
  const Vec3 climb = shape.dim == 3 ? dual_axes(center.derivative)[d] : center.derivative[d];
  const unsigned int near_side = dot(climb, sight) < 0 ? 1 : 0;

  Patch &half = patches[level + 1];
  for (const unsigned int side : {near_side, 1 - near_side})
  {
    if (!half.become_half(patches[level], d, side, *job.element, plan))
      continue;
    // The shape of an unfolded patch is larger than its cell.
    const Rect own = footprint(half.shape, plan.scene.projection, tracing_margin);
    if (const Rect left = half.unfolded.unfolds() ? intersection(own, rays) : own;
        !is_hidden(level + 1, left))
      trace_patch(level + 1, left);
  }
}

std::optional<unsigned int> ElementTracer::prepare(unsigned int level, const Rect &rays)
{
  job.patch = &patches[level];
  job.map.set(job.patch->shape);
  if (!job.map.affine && job.map.bending > most_bending && level < max_shape_level)
    return job.map.most_bent_direction();

  job.rays.set(rays, job.map, plan);
  job.prepare_layers();
  const bool may_halve = level < max_level && rays.area() > few_rays;
  for (const VolumeJob &volume : job.volumes)
    if (!volume.volume->medium && ((may_halve && volume.field.is_rough()) ||
                                   (volume.too_coarse && level < max_roundoff_level)))
      return volume.field.roughest_direction();
  if (level < max_level && !job.levels.empty() &&
      job.rays.width > (job.has_only_levels() && !job.patch->unfolded.unfolds()
                            ? widest_with_only_levels
                            : widest_with_levels))
    return job.map.longest_direction();
  for (const LevelJob &levels : job.levels)
    if (may_halve && levels.field.is_rough())
      return levels.field.roughest_direction();
  return std::nullopt;
}
} // namespace dealii_raycast::detail
