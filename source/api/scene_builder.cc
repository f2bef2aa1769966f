#include "api/scene_builder.h"

#include "api/access.h"
#include "api/camera_fit.h"
#include "api/errors.h"
#include "api/scene_layers.h"

namespace dealii_raycast::detail
{
namespace
{
Scheme scheme_of(RenderView::Integrator integrator)
{
  constexpr std::array<Scheme, 7> schemes = {Scheme::error_controlled,
                                             Scheme::euler,
                                             Scheme::heun2,
                                             Scheme::heun3,
                                             Scheme::rk4,
                                             Scheme::gauss,
                                             Scheme::simpson};
  return schemes.at(static_cast<std::size_t>(integrator));
}

Warp displacement_of(const RenderView &view, const Survey &survey)
{
  Warp warp;
  if (const auto &displacement = view.displacement)
    for (unsigned int d = 0; d < displacement->components.size(); ++d)
    {
      WarpTerm &term = warp.emplace_back();
      term.slot = survey.field_slot(displacement->components[d]);
      term.direction[d] = displacement->factor;
    }
  return warp;
}

/// Adds a height field to the target's warp.
void lift(const HeightField &height, bool held_camera, Survey &survey, FitTarget &target)
{
  double scale = height.scale.value_or(0);
  if (!height.scale)
  {
    const Box ground = survey.extent(target.warp).box;
    const double width = std::max(ground.upper.x - ground.lower.x, ground.upper.y - ground.lower.y);
    const Interval values = complete_range(ColorRange(), height.field, survey).values;
    scale = survey.steady(target.key + "/width", {width})[0] / (3 * values.width());
    if (held_camera)
      target.heights = {ground.lower.z + scale * values.lower,
                        ground.upper.z + scale * values.upper};
  }
  target.warp.push_back({survey.field_slot(height.field), {0, 0, scale}});
  target.shape = FitTarget::Shape::relief;
}

bool is_flat(const Warp &warp, Survey &survey)
{
  const MeshExtent extent = survey.extent(warp);
  return survey.dim() == 2 && warp.size() < 3 &&
         extent.box.upper.z - extent.box.lower.z <= 1e-6 * extent.diagonal();
}

/// The view's warp and the shape that it gives to the mesh.
FitTarget shape_of(const RenderView &view, std::size_t index, bool held_camera, Survey &survey)
{
  FitTarget target;
  target.width = view.width;
  target.height = view.height;
  target.warp = displacement_of(view, survey);

  // A view that is given another warp during a run is fitted anew.
  target.key = "view " + std::to_string(index);
  if (view.displacement)
    target.key += "/displaced";
  if (view.height_field)
  {
    target.key += "/height " + view.height_field->field;
    lift(*view.height_field, held_camera, survey, target);
  }
  else if (is_flat(target.warp, survey))
    target.shape = FitTarget::Shape::flat;
  return target;
}

SceneLight light_of(const SurfaceLighting &lighting, const Projection &camera)
{
  const Vec3 direction = lighting.direction
                             ? to_vec3(*lighting.direction)
                             : 0.7 * camera.up - 0.5 * camera.right - 0.6 * camera.forward;
  return {unit_vector(direction, "The direction of the light"),
          lighting.ambient,
          lighting.headlight,
          lighting.diffuse,
          lighting.specular,
          lighting.shininess};
}

Annotations annotations_of(const RenderView &view, const std::vector<Coloring> &colorings,
                           const Backdrop &backdrop)
{
  Annotations annotations;
  annotations.title = view.title;
  annotations.time = view.time;
  annotations.text_scale = view.text_scale;
  annotations.background = backdrop.color;
  for (const ColorBar &bar : view.color_bars)
  {
    const auto shown = std::find_if(colorings.begin(), colorings.end(),
                                    [&](const Coloring &coloring)
                                    { return bar.field.empty() || coloring.field == bar.field; });
    require(shown != colorings.end() || bar.field.empty(),
            "There is a colour bar for " + in_quotes(bar.field) +
                ", but that field colours no layer. Name one that does, or none.");
    if (shown != colorings.end())
      annotations.color_bars.push_back({bar.label.value_or(shown->field), shown->table,
                                        shown->range.values, shown->range.logarithmic,
                                        bar.horizontal, bar.position, bar.length.value_or(0),
                                        bar.thickness.value_or(0)});
  }
  check_annotations(annotations);
  return annotations;
}

Camera placed(const Camera &camera, FitTarget target, const BuiltView &built, Survey &survey)
{
  if (!camera.is_fitted())
    return camera;
  target.area = free_area(built.annotations, target.width, target.height);
  if (target.area.empty())
    target.area = {0, 0, int(target.width), int(target.height)};
  for (const SceneSurface &surface : built.scene.surfaces)
    if (const auto *slice = std::get_if<OnPlane>(&surface.place))
      target.normals.push_back(slice->plane.normal);

  Camera result = Access::camera(fit_camera(Access::fit(camera), target, survey));
  result.near_distance = camera.near_distance;
  result.far_distance = camera.far_distance;
  return result;
}

Projection projection_of(const Camera &camera, const RenderView &view)
{
  Projection projection = make_projection(Access::pose(camera), view.width, view.height);
  projection.samples = view.rays_per_pixel_side;
  projection.near = camera.near_distance.value_or(0);
  projection.far = camera.far_distance.value_or(infinity);
  return projection;
}
} // namespace

BuiltView build_view(const RenderView &view, std::size_t index, bool held_camera, Survey &survey)
{
  const FitTarget target = shape_of(view, index, held_camera, survey);

  BuiltView built;
  Scene &scene = built.scene;
  scene.tolerance = view.tolerance;
  scene.scheme = scheme_of(view.integrator);
  scene.c_rk = view.c_rk;
  scene.warp = target.warp;
  scene.domain_size = survey.extent(scene.warp).diagonal();
  for (const Clip &clip : view.clips)
    for (SceneClip &region : Access::regions(clip))
      scene.clips.push_back(std::move(region));
  const std::vector<Coloring> colorings =
      add_layers(view, target.shape == FitTarget::Shape::flat, target.key, survey, scene);

  built.backdrop = Access::backdrop(view.background);
  built.annotations = annotations_of(view, colorings, built.backdrop);
  built.camera = placed(view.camera.value_or(Camera::fit()), target, built, survey);
  scene.projection = projection_of(built.camera, view);
  scene.light = light_of(view.lighting, scene.projection);
  if (view.show_triad)
  {
    built.annotations.triad = scene.projection;
    check_annotations(built.annotations);
  }
  return built;
}
} // namespace dealii_raycast::detail
