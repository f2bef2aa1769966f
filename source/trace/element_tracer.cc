#include "trace/element_tracer.h"

#include "geometry/footprint.h"

namespace dealii_raycast::detail
{
namespace
{
using Method = PatchJob::Method;

/// How often a patch is halved for the sake of its geometry, of its fields, and of roundoff.
constexpr unsigned int max_geometry_level = 15, max_level = 21, max_roundoff_level = 6;

/// A patch with so few rays is not worth the set-up of packets, or halving for a fit.
constexpr std::int64_t few_rays_on_sheet = 9, few_rays = 12;

constexpr double least_path_error = 3e-7;

double diameter(const Shape &shape)
{
  if (!shape.affine)
  {
    const Box box = shape.box();
    return norm(box.upper - box.lower);
  }
  const auto &[a, b, c] = shape.edges;
  return std::sqrt(dot(a, a) + dot(b, b) + dot(c, c) +
                   2 * (std::abs(dot(a, b)) + std::abs(dot(a, c)) + std::abs(dot(b, c))));
}

TaylorBounds path_bounds(const InverseMap &inverse)
{
  std::array<double, max_path_degree + 1> sizes{};
  for (unsigned int degree = 1; degree <= inverse.degree; ++degree)
    for (const auto &component : inverse.c)
    {
      float sum = 0;
      for (unsigned int i = n_monomials(degree - 1); i < n_monomials(degree); ++i)
        sum += std::abs(component[i]);
      sizes[degree] = std::max<double>(sizes[degree], sum);
    }
  return taylor_bounds({sizes.data(), inverse.degree + 1});
}

/// Decide how exactly the faces of a patch must be placed.
void set_precision(PatchJob &job, double patch_size)
{
  const double tolerance = std::min(job.plan.scene.tolerance, 2e-3);
  const double thickness = 0.3 * job.plan.max_beta * patch_size + (job.plan.grey ? 0 : 0.2);

  // Surfaces need their depths and outlines far more exactly than volumes do.
  const bool has_surfaces = !job.plan.surfaces.empty();
  const double precision =
      std::clamp(ErrorBudget::grazing * tolerance / thickness, 1e-5, has_surfaces ? 2e-4 : 3e-3);
  job.precision = float(precision);
  job.path_error = float(
      std::max(std::min((has_surfaces ? 1e-3 : ErrorBudget::faces) * tolerance, 0.015 * precision),
               least_path_error));
}

/// A steep colour table needs the field, and so the reference coordinates, more exactly.
float fit_tolerance(const PatchJob &job)
{
  double tolerance = job.path_error;
  for (const VolumeJob &volume : job.volumes)
    if (!volume.volume->medium && volume.source->range.width() > 0)
      tolerance = std::min(tolerance,
                           volume.value_error * volume.ramp->unit / volume.source->range.width());
  return float(std::max(tolerance, least_path_error));
}

bool prepare_level(LevelJob &level, unsigned int surface, const PatchJob &job,
                   const TaylorBounds *path)
{
  constexpr double allowed_error = 5e-7;
  const PatchField &source = job.patch->level_fields[surface];
  const double width = source.range.width();
  const bool accurate = level.field.prepare(source, width, allowed_error, path);

  const float position_error = job.method == Method::affine ? 3e-7F : job.path_error + 3e-7F;
  level.surface = surface;
  level.noise = float(2 * allowed_error + position_error * level.field.bounds[1] +
                      1e-13 * std::abs(level.field.offset) / width);

  const std::vector<double> &all = job.plan.surfaces[surface].levels;
  const double margin = level.noise * width;
  auto value = std::lower_bound(all.begin(), all.end(), source.range.lower - margin);
  level.first_level = static_cast<unsigned int>(value - all.begin());
  level.levels.clear();
  for (; value != all.end() && *value <= source.range.upper + margin; ++value)
    level.levels.push_back((*value - level.field.offset) / width);
  return accurate;
}
} // namespace

ElementTracer::ElementTracer(const ViewPlan &plan)
    : plan(plan), canvas(plan), bench(plan, canvas), patches(max_level + 1)
{
  bench.job.volume_store.resize(plan.scene.volumes.size());
  bench.job.level_store.resize(plan.scene.surfaces.size());
  bench.job.element_shape = &patches[0].shape;
}

void ElementTracer::begin_tile(const Rect &tile, const Rect &used)
{
  kernel = current_kernel();
  canvas.begin(tile, used);
  bench.job.n_segments = 0;
  n_elements = 0;
}

void ElementTracer::trace(const Element &element, const Rect &rays)
{
  if (!patches[0].load(element, plan))
    return;
  bench.job.element = &element;
  bench.shader.start_element(element, patches[0].shape);
  ++n_elements;
  trace_patch(0, rays);
  bench.shader.finish_element();
}

void ElementTracer::trace_patch(unsigned int level, const Rect &rays)
{
  PatchJob &job = bench.job;
  job.patch = &patches[level];
  job.visitor = level > 0 ? n_elements : -1;
  job.footprint = rays;
  job.rays = intersection(rays, canvas.rays());
  if (job.rays.empty() || (plan.occludes && canvas.hides(job.rays, job.patch->shape.box().lower.z)))
    return;

  if (job.patch->shape.dim == 2 && job.footprint.area() <= few_rays_on_sheet)
  {
    trace_small_sheet();
    return;
  }

  job.volumes = {job.volume_store.data(), job.patch->volumes.size()};
  for (std::size_t i = 0; i < job.volumes.size(); ++i)
    job.volumes[i].select(*job.patch, job.patch->volumes[i], plan);

  Split split = prepare_geometry(level);
  if (!split)
    split = prepare_layers(level);
  if (split)
    trace_halves(level, *split);
  else
    kernel.trace_patch(bench);
}

void ElementTracer::trace_small_sheet()
{
  const Rect &rays = bench.job.rays;
  for (int row = rays.y0; row < rays.y1; ++row)
    for (int column = rays.x0; column < rays.x1; ++column)
      bench.exact.trace_sheet(plan.ray(column, row), canvas.slot(column, row));
}

void ElementTracer::trace_halves(unsigned int level, unsigned int d)
{
  // The eye is on the lower side if the ray through the centre climbs across the dividing surface.
  const Shape &shape = patches[level].shape;
  const Jet<Vec3> center = shape.at({0.5, 0.5, 0.5});
  const Vec3 sight = plan.scene.projection.perspective ? center.value : Vec3{0, 0, 1};
  const Vec3 climb = shape.dim == 3 ? dual_axes(center.derivative)[d] : center.derivative[d];
  const unsigned int near_side = dot(climb, sight) < 0 ? 1 : 0;

  Patch &half = patches[level + 1];
  for (const unsigned int side : {near_side, 1 - near_side})
    if (half.become_half(patches[level], d, side, *bench.job.element, plan))
      trace_patch(level + 1, footprint(half.shape, plan.scene.projection, tracing_margin));
}

ElementTracer::Split ElementTracer::prepare_geometry(unsigned int level)
{
  PatchJob &job = bench.job;
  const Shape &shape = job.patch->shape;
  patch_size = diameter(shape);
  set_precision(job, patch_size);

  Distortion &distortion = job.distortion;
  if (shape.affine)
  {
    job.method = Method::affine;
    job.frame.set(affine_frame(shape), job.footprint, plan);
  }
  else if (distortion.analyze(shape) &&
           kernel.fit_inverse(distortion, fit_tolerance(job), job.inverse))
  {
    job.method = Method::fitted;
    job.frame.set(distortion.frame, job.footprint, plan);
    path = path_bounds(job.inverse);
  }
  else
  {
    // Halving cannot help a singular shape, and takes too long for one that is very thin and bent.
    const bool hopeless = !(distortion.size < 30) && !(distortion.bending > 0.1);
    if (level < max_geometry_level && job.footprint.area() > few_rays && !hopeless)
      return distortion.best_split(shape.dim);
    job.method = Method::exact;
    path = taylor_bounds(exact_path_bounds);
  }

  // A flat shape has no frame, and a very thin one none that a float can hold.
  const auto &error = job.frame.error;
  if (job.method == Method::exact || !(error[0] + error[1] + error[2] < 1e-4F))
  {
    job.method = Method::exact;
    job.frame.shortest_scale = float(0.25 * patch_size);
  }
  return {};
}

ElementTracer::Split ElementTracer::prepare_layers(unsigned int level)
{
  PatchJob &job = bench.job;
  const Patch &patch = *job.patch;
  const TaylorBounds *const curved = patch.shape.affine ? nullptr : &path;

  for (VolumeJob &volume : job.volumes)
  {
    const bool accurate = volume.prepare(curved, patch_size, plan);
    if ((!accurate && level < max_level) || (volume.too_coarse && level < max_roundoff_level))
      return volume.field.roughest_direction();
    if (volume.volume->lit)
      for (unsigned int d = 0; d < 3; ++d)
        job.tangents[d] = (1 / patch_size) *
                          (curved != nullptr ? job.distortion.tangents[d] : patch.shape.edges[d]);
  }

  std::size_t n_levels = 0;
  job.surface_faces = 0;
  job.has_planes = !patch.clips.empty();
  for (const unsigned int index : patch.surfaces)
  {
    const SceneSurface &surface = plan.scene.surfaces[index];
    job.surface_faces |= patch.faces_of(surface, *job.element);
    job.has_planes = job.has_planes || std::holds_alternative<OnPlane>(surface.place);
    if (!std::holds_alternative<OnLevels>(surface.place))
      continue;
    LevelJob &level_job = job.level_store[n_levels++];
    if (!prepare_level(level_job, index, job, curved) && level < max_level)
      return level_job.field.roughest_direction();
  }
  job.levels = {job.level_store.data(), n_levels};
  return {};
}
} // namespace dealii_raycast::detail
