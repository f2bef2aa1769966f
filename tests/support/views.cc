#include "support/views.h"

namespace dealii_raycast::testing
{
namespace
{
constexpr auto point = to_point<3>;

Color to_color(const reference::Vec &v)
{
  return {v.x, v.y, v.z};
}

TransferFunction to_transfer_function(const std::vector<reference::Knot> &knots)
{
  std::vector<TransferFunction::Knot> converted;
  converted.reserve(knots.size());
  for (const reference::Knot &knot : knots)
    converted.push_back({knot.value, to_color(knot.color), knot.extinction});
  return TransferFunction(converted);
}

Camera to_camera(const reference::Camera &from)
{
  const auto make = from.orthographic ? Camera::orthographic : Camera::perspective;
  Camera camera = make(point(from.position), point(from.focal_point), point(from.up), from.opening);
  if (from.near > 0)
    camera.near_distance = from.near;
  if (from.far < reference::infinity)
    camera.far_distance = from.far;
  return camera;
}

template <typename Layer>
Layer styled(Layer layer, const reference::Surface &surface)
{
  if (!surface.knots.empty())
  {
    layer.color_field = field_name(surface.color_field);
    layer.transfer_function = to_transfer_function(surface.knots);
  }
  layer.color = to_color(surface.color);
  layer.opacity = surface.opacity;
  layer.lit = surface.lit;
  return layer;
}

RenderView::Layer to_layer(const reference::Surface &surface)
{
  if (surface.kind == reference::Surface::mesh)
    return styled(Surface(), surface);
  if (surface.kind == reference::Surface::cut)
    return styled(CutFace(), surface);
  if (surface.kind == reference::Surface::slice)
    return styled(Slice("", point(surface.point), point(surface.normal)), surface);
  if (surface.kind == reference::Surface::isosurface)
    return styled(Isosurface(field_name(surface.level_field), surface.levels), surface);
  BoundarySurface boundary;
  boundary.boundary_ids.assign(surface.boundary_ids.begin(), surface.boundary_ids.end());
  return styled(boundary, surface);
}

Clip to_clip(const reference::Clip &clip)
{
  if (clip.kind == reference::Clip::plane)
    return Clip::plane(point(clip.a), point(clip.b));
  if (clip.kind == reference::Clip::box)
    return Clip::box(point(clip.a), point(clip.b));
  if (clip.kind == reference::Clip::outside_box)
    return Clip::outside_box(point(clip.a), point(clip.b));
  return Clip::wedge(point(clip.a), point(clip.b), point(clip.c), clip.degrees);
}
} // namespace

RenderView to_view(const reference::Scene &scene)
{
  RenderView view;
  view.width = scene.width;
  view.height = scene.height;
  view.camera = to_camera(scene.camera);
  view.background = to_color(scene.background);
  view.tolerance = scene.tolerance;
  for (const reference::Volume &volume : scene.volumes)
  {
    Volume layer(field_name(volume.field), to_transfer_function(volume.knots));
    layer.lit = volume.lit;
    view.add(layer);
  }
  for (const reference::Surface &surface : scene.surfaces)
    view.add(to_layer(surface));
  for (const reference::Clip &clip : scene.clips)
    view.add(to_clip(clip));
  const reference::Light &light = scene.light;
  view.lighting = {point(light.direction), light.ambient,  light.headlight,
                   light.diffuse,          light.specular, light.shininess};
  if (scene.height_scale)
    view.height_field = HeightField{field_name(0), scene.height_scale};
  if (scene.displacement_factor)
    view.displacement = DisplacementField{displacement_name, *scene.displacement_factor};
  return view;
}

reference::Picture to_picture(const RenderedImage &image)
{
  reference::Picture picture{image.width, image.height, {}};
  for (std::size_t i = 0; i < image.depths.size(); ++i)
    picture.pixels.push_back(
        {{image.rgba[4 * i], image.rgba[4 * i + 1], image.rgba[4 * i + 2]}, image.depths[i]});
  return picture;
}
} // namespace dealii_raycast::testing
