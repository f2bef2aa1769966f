#include "api/agreement.h"

#include "api/access.h"
#include "base/error.h"

namespace dealii_raycast::detail
{
namespace
{
void add(Digest &digest, const Vec3 &v)
{
  digest.add(v.x, v.y, v.z);
}

void add(Digest &digest, const TransferFunction &function)
{
  digest.add(function.knots.size(), function.map.stops.size(), function.map.opacities.size());
  for (const auto &knot : function.knots)
    digest.add(knot.value, to_rgb(knot.color), knot.extinction);
  for (const auto &stop : function.map.stops)
    digest.add(stop.position, to_rgb(stop.color));
  for (const auto &stop : function.map.opacities)
    digest.add(stop.position, stop.opacity);
  digest.add(to_rgb(function.map.nan_color), function.range.scale, function.range.lower,
             function.range.upper, function.extinction);
}

void add(Digest &digest, const UserFunction &user)
{
  digest.add(user.form, user.inputs.fields, user.inputs.gradients, user.inputs.cell_data);
}

void add(Digest &digest, const SurfaceStyle &style)
{
  digest.add(style.color_field, to_rgb(style.color), style.opacity, style.lit);
  add(digest, style.transfer_function);
  if (const auto &lines = style.mesh_lines)
    digest.add(to_rgb(lines->color), lines->width);
  if (const auto &lines = style.contour_lines)
    digest.add(lines->field, lines->values, lines->n_values, to_rgb(lines->color), lines->width);
  if (style.material)
    add(digest, Access::function(*style.material));
}

void add(Digest &digest, const RenderView::Layer &layer)
{
  digest.add(layer.index());
  if (const SurfaceStyle *style = style_of(layer))
    add(digest, *style);
  if (const auto *volume = std::get_if<Volume>(&layer))
  {
    digest.add(volume->field, volume->lit);
    add(digest, volume->transfer_function);
    if (volume->medium)
      add(digest, Access::function(*volume->medium));
  }
  else if (const auto *boundary = std::get_if<BoundarySurface>(&layer))
    digest.add(boundary->boundary_ids);
  else if (const auto *isosurface = std::get_if<Isosurface>(&layer))
    digest.add(isosurface->field, isosurface->values);
  else if (const auto *slice = std::get_if<Slice>(&layer))
  {
    add(digest, to_vec3(slice->point));
    add(digest, to_vec3(slice->normal));
  }
}

Digest camera_digest(const Camera &camera)
{
  const CameraPose pose = Access::pose(camera);
  const CameraFit fit = Access::fit(camera);
  Digest digest = Digest::of(camera.is_fitted(), camera.near_distance, camera.far_distance,
                             pose.orthographic, pose.opening, fit.magnification, fit.turn);
  for (const Vec3 &v : {pose.position, pose.focal_point, pose.up, fit.from.value_or(Vec3())})
    add(digest, v);
  return digest;
}

Digest layers_digest(const RenderView &view)
{
  Digest digest;
  for (const RenderView::Layer &layer : view.layers)
    add(digest, layer);
  return digest;
}

Digest shape_digest(const RenderView &view)
{
  Digest digest;
  for (const Clip &clip : view.clips)
    for (const SceneClip &region : Access::regions(clip))
      for (const Plane &plane : region.planes)
      {
        digest.add(region.planes.size());
        add(digest, plane.point);
        add(digest, plane.normal);
      }
  if (view.height_field)
    digest.add(view.height_field->field, view.height_field->scale);
  if (view.displacement)
    digest.add(view.displacement->field, view.displacement->factor, view.displacement->components);
  return digest;
}

Digest looks_digest(const RenderView &view)
{
  const Backdrop backdrop = Access::backdrop(view.background);
  const SurfaceLighting &light = view.lighting;
  Digest digest =
      Digest::of(backdrop.color, backdrop.transparent, bool(backdrop.skybox), light.ambient,
                 light.headlight, light.diffuse, light.specular, light.shininess);
  if (light.direction)
    add(digest, to_vec3(*light.direction));
  return digest;
}

Digest annotations_digest(const RenderView &view)
{
  Digest digest = Digest::of(view.name, view.title, view.time, view.show_frame_time,
                             view.show_triad, view.text_scale);
  for (const ColorBar &bar : view.color_bars)
    digest.add(bar.field, bar.label, bar.horizontal, bar.position, bar.length, bar.thickness);
  return digest;
}
} // namespace

std::vector<Shared> shared_parts(const RenderView &view, std::size_t index)
{
  const std::string of_view = " of view " + std::to_string(index);
  return {{"the size" + of_view, Digest::of(view.width, view.height, view.rays_per_pixel_side)},
          {"the camera" + of_view, camera_digest(view.camera.value_or(Camera::fit()))},
          {"the tolerance or the integrator" + of_view,
           Digest::of(view.tolerance, view.integrator, view.c_rk)},
          {"the layers" + of_view, layers_digest(view)},
          {"the clips, the height field or the displacement" + of_view, shape_digest(view)},
          {"the background or the lighting" + of_view, looks_digest(view)},
          {"the name or the annotations" + of_view, annotations_digest(view)}};
}

void check_agreement(const Team &team, const std::vector<Shared> &items)
{
  // The largest of each digest and of its negative give both extremes in one reduction.
  std::vector<double> extremes;
  for (const Shared &item : items)
  {
    extremes.push_back(static_cast<double>(item.digest.value()));
    extremes.push_back(-extremes.back());
  }
  team.max(extremes);
  for (std::size_t i = 0; i < items.size(); ++i)
    if (extremes[2 * i] != -extremes[2 * i + 1])
      throw Error("The ranks differ in " + items[i].name +
                  ". Pass the same on all ranks, to the last bit: reduce or broadcast what you "
                  "compute from local data.");
}
} // namespace dealii_raycast::detail
