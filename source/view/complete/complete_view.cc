#include "view/complete/complete_view.h"

#include "base/error.h"
#include "base/messages.h"
#include "view/complete/camera_fit.h"
#include "view/complete/complete_graphs.h"
#include "view/complete/complete_layers.h"
#include "view/complete/make_glyphs.h"
#include "view/parts/access.h"

namespace dealii_raycast::detail
{
namespace
{
/// The automatic height of a relief is the mesh's width divided by this.
constexpr double widths_per_height = 3;

/// A two-dimensional mesh is flat if its thickness is at most this share of its diagonal.
constexpr double flat_share = 1e-6;

Warp displacement_of(const RenderView &view, const Survey &survey)
{
  Warp warp{{}, {view.axis_scale[0], view.axis_scale[1], view.axis_scale[2]}};
  if (const auto &displacement = view.displacement)
    for (unsigned int d = 0; d < displacement->components.size(); ++d)
    {
      WarpTerm &term = warp.terms.emplace_back();
      term.slot = survey.field_slot(displacement->components[d]);
      term.direction[d] = displacement->factor;
    }
  return warp;
}

/// Adds a height field to the target's warp.
void lift(const HeightField &height, FitTarget &target, Survey &survey, SteadyValues &steady)
{
  double scale = height.scale.value_or(0);
  if (!height.scale)
  {
    const Box ground = survey.extent(target.warp).box;
    const double width = std::max(ground.upper.x - ground.lower.x, ground.upper.y - ground.lower.y);
    const Interval values = complete_range(ColorRange(), height.field, survey, steady).values;
    scale = steady.camera(target.key + "/width", {width})[0] / (widths_per_height * values.width());
    const double rise = scale * target.warp.scale.z;
    if (steady.holds_camera())
      target.heights = {ground.lower.z + rise * values.lower, ground.upper.z + rise * values.upper};
  }
  target.warp.terms.push_back({survey.field_slot(height.field), {0, 0, scale}});
  target.shape = FitTarget::Shape::relief;
}

bool is_flat(const Warp &warp, Survey &survey)
{
  const MeshExtent extent = survey.extent(warp);
  const bool moves_along_z = warp.terms.size() >= 3;
  return survey.dim() < 3 && !moves_along_z &&
         extent.box.upper.z - extent.box.lower.z <= flat_share * extent.diagonal();
}

/// The view's warp and the shape that it gives to the mesh.
FitTarget shape_of(const RenderView &view, std::size_t index, Survey &survey, SteadyValues &steady)
{
  FitTarget target;
  target.width = view.width;
  target.height = view.height;
  target.warp = displacement_of(view, survey);

  // A view that is given another warp during a run is fitted anew.
  target.key = "view " + std::to_string(index);
  if (view.axis_scale != RenderView().axis_scale)
    target.key += "/stretched " + std::to_string(Digest::of(view.axis_scale).value());
  if (view.displacement)
    target.key += "/displaced";
  if (view.height_field)
  {
    target.key += "/height " + view.height_field->field;
    lift(*view.height_field, target, survey, steady);
  }
  else if (is_flat(target.warp, survey))
    target.shape = FitTarget::Shape::flat;
  return target;
}

/// Above the camera's left shoulder, from where a portrait is lit.
Vec3 default_light_direction(const Projection &camera)
{
  return 0.7 * camera.up - 0.5 * camera.right - 0.6 * camera.forward;
}

/// That of the first layer that the bar's field colours. A bar without a field may have none.
const Coloring *coloring_for(const ColorBar &bar, const CompletedView &completed)
{
  for (const std::optional<Coloring> &coloring : completed.colorings)
    if (coloring && (bar.field.empty() || coloring->field == bar.field))
      return &*coloring;
  require(bar.field.empty(), "There is a colour bar for " + in_quotes(bar.field) +
                                 ", but that field colours no layer. Name one that does, or none.");
  return nullptr;
}

Annotations annotations_of(const CompletedView &completed)
{
  const RenderView &view = completed.view;
  Annotations annotations;
  annotations.title = view.title;
  annotations.time = view.time;
  annotations.text_scale = view.text_scale;
  annotations.background = Access::backdrop(view.background).color;
  for (const ColorBar &bar : view.color_bars)
    if (const Coloring *shown = coloring_for(bar, completed))
      annotations.color_bars.push_back({bar.label.value_or(shown->field), shown->table,
                                        shown->range.values, shown->range.spacing, bar.horizontal,
                                        bar.position, bar.length.value_or(0),
                                        bar.thickness.value_or(0), shown->range.categories});
  check_annotations(annotations);
  return annotations;
}

/// The view's camera, which is fitted to the part of the picture that the annotations leave free.
Camera placed_camera(const CompletedView &completed, FitTarget target, Survey &survey,
                     SteadyValues &steady)
{
  const Camera camera = completed.view.camera.value_or(Camera::fit());
  if (!camera.is_fitted())
    return camera;
  target.area = free_area(completed.annotations, target.width, target.height);
  if (target.area.empty())
    target.area = {0, 0, int(target.width), int(target.height)};
  for (const RenderView::Layer &layer : completed.view.layers)
    if (const auto *slice = std::get_if<Slice>(&layer))
      target.normals.push_back(stretched(plane_of(*slice), target.warp.scale).normal);
  for (const RenderView::Glyph &glyph : completed.view.glyphs)
    if (const FlowStyle *flow = flow_of(glyph); flow != nullptr && flow->plane)
      target.normals.push_back(stretched(plane_of(*flow->plane), target.warp.scale).normal);

  Camera result = Access::camera(fit_camera(Access::fit(camera), target, survey, steady));
  result.near_distance = camera.near_distance;
  result.far_distance = camera.far_distance;
  return result;
}

Clips clips_of(const RenderView &view, const Vec3 &scale, const Survey &survey)
{
  Clips clips;
  for (const Clip &clip : view.clips)
  {
    for (SceneClip &region : Access::regions(clip))
    {
      for (Plane &plane : region.planes)
        plane = stretched(plane, scale);
      clips.regions.push_back(std::move(region));
    }
    if (const auto &level = Access::level(clip))
      clips.fields.push_back({survey.field_slot(level->field), level->value, level->removes_below});
  }
  return clips;
}

/// The axes count in the mesh's own coordinates. The height of a relief counts in its field.
AxesBox axes_of(const RenderView &view, const FitTarget &target, Survey &survey)
{
  AxesBox axes{target.shape == FitTarget::Shape::flat};
  axes.gains = over({1, 1, 1}, target.warp.scale);
  if (!view.height_field)
    return axes;
  Warp ground = target.warp;
  const double rise = ground.terms.back().direction.z;
  ground.terms.pop_back();
  if (is_flat(ground, survey) && std::isnormal(axes.gains.z / rise))
  {
    axes.titles[2] = view.height_field->field;
    axes.gains.z /= rise;
    axes.origin.z = survey.extent(ground).box.lower.z;
  }
  return axes;
}

Backdrop backdrop_of(const CompletedView &completed)
{
  const RenderView &view = completed.view;
  Backdrop backdrop = Access::backdrop(view.background);
  backdrop.lines = lines_behind(completed.annotations, view.width, view.height);
  backdrop.line_color = backdrop.transparent ? Rgb{0.5, 0.5, 0.5} : ink_on(backdrop.color);
  return backdrop;
}

Projection projection_of(const Camera &camera, const RenderView &view)
{
  Projection projection = make_projection(Access::pose(camera), view.width, view.height);
  projection.samples = view.rays_per_pixel_side;
  projection.near = camera.near_distance.value_or(0);
  projection.far = camera.far_distance.value_or(infinity);
  return projection;
}

/// Places the camera, and the box of the axes. Both show what @p shown has of the mesh.
void aim(CompletedView &completed, const FitTarget &target, Survey &shown, SteadyValues &steady)
{
  RenderView &view = completed.view;
  const bool is_fitted = view.camera.value_or(Camera::fit()).is_fitted();
  const Camera camera = placed_camera(completed, target, shown, steady);
  view.camera = camera;
  completed.projection = projection_of(camera, view);
  if (std::optional<AxesBox> &axes = completed.annotations.axes)
  {
    // The box must hold the mesh, also if that has grown beyond what the camera was fitted to.
    axes->camera = completed.projection;
    axes->box = target.box ? *target.box : shown.extent(target.warp).box;
    if (is_fitted || target.heights)
      axes->box.include(steady_box(target, shown, steady));
  }
}

void complete(CompletedView &completed, Survey &survey, SteadyValues &steady)
{
  RenderView &view = completed.view;
  FitTarget target = shape_of(view, completed.index, survey, steady);
  completed.warp = target.warp;
  completed.clips = clips_of(view, target.warp.scale, survey);
  completed.domain_size = survey.extent(target.warp).diagonal();
  complete_layers(completed, target.shape == FitTarget::Shape::flat, target.key, survey, steady);
  completed.annotations = annotations_of(completed);
  target.has_axes = view.show_axes;
  if (completed.is_graph)
    complete_graphs(completed, target, survey, steady);
  else if (view.show_axes)
    completed.annotations.axes = axes_of(view, target, survey);

  // The camera comes after the annotations, which it avoids, and before all that follows it.
  if (Access::fit(view.camera.value_or(Camera::fit())).after_clips)
  {
    target.key += "/after clips";
    Survey left = survey.after(completed.clips, target.warp);
    aim(completed, target, left, steady);
  }
  else
    aim(completed, target, survey, steady);
  if (!view.lighting.direction)
    view.lighting.direction = to_point(default_light_direction(completed.projection));
  if (view.show_triad)
    completed.annotations.triad = completed.projection;
  check_annotations(completed.annotations);
  completed.backdrop = backdrop_of(completed);
  make_glyphs(completed, target, survey, steady);
}
} // namespace

CompletedView complete_view(CheckedView checked, Survey &survey, SteadyValues &steady)
{
  CompletedView completed;
  completed.view = std::move(checked.view);
  completed.index = checked.index;
  completed.is_default = checked.is_default;
  completed.is_graph = checked.is_graph;
  with_context(checked.label + ": ", [&] { complete(completed, survey, steady); });
  return completed;
}
} // namespace dealii_raycast::detail
