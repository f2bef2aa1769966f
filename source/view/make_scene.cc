#include "view/make_scene.h"

#include "view/parts/access.h"
#include "view/user_optics_adapter.h"

namespace dealii_raycast::detail
{
namespace
{
/// The tracer has an enumeration of its own, since the public one comes with deal.II's headers.
Scheme scheme_of(RenderView::Integrator integrator)
{
  using Integrator = RenderView::Integrator;
  switch (integrator)
  {
  case Integrator::error_controlled:
    break;
  case Integrator::euler:
    return Scheme::euler;
  case Integrator::heun2:
    return Scheme::heun2;
  case Integrator::heun3:
    return Scheme::heun3;
  case Integrator::rk4:
    return Scheme::rk4;
  case Integrator::gauss:
    return Scheme::gauss;
  case Integrator::simpson:
    return Scheme::simpson;
  }
  return Scheme::error_controlled;
}

SceneLight light_of(const SurfaceLighting &lighting)
{
  return {unit_vector(to_vec3(lighting.direction.value()), "The direction of the light"),
          lighting.ambient,
          lighting.headlight,
          lighting.diffuse,
          lighting.specular,
          lighting.shininess};
}

OnLevels border_of(unsigned int field_clip, const Scene &scene)
{
  return {scene.field_clips[field_clip].field, {scene.field_clips[field_clip].value}, field_clip};
}

/// Adds a layer to the scene.
struct LayerTranslator
{
  void operator()(const Volume &layer) const
  {
    SceneVolume &volume = scene.volumes.emplace_back();
    volume.lit = layer.lit;
    volume.layer = origin;
    if (layer.medium)
      volume.medium = adapt(Access::function(*layer.medium), request);
    if (coloring)
    {
      volume.field = request.field_slot(coloring->field);
      volume.table = coloring->table;
    }
  }

  void operator()(const Surface &layer) const { add_surface(OnCells(), layer); }

  void operator()(const CutFace &layer) const
  {
    add_surface(OnCuts(), layer);
    for (unsigned int c = 0; c < scene.field_clips.size(); ++c)
      add_surface(border_of(c, scene), layer);
  }

  void operator()(const BoundarySurface &layer) const
  {
    add_surface(OnBoundary{{layer.boundary_ids.begin(), layer.boundary_ids.end()}}, layer);
  }

  void operator()(const Slice &layer) const
  {
    add_surface(OnPlane{stretched(plane_of(layer), scene.warp.scale)}, layer);
  }

  void operator()(const Isosurface &layer) const
  {
    if (!layer.values.empty())
      add_surface(OnLevels{request.field_slot(layer.field), layer.values}, layer);
  }

  void add_surface(SurfacePlace place, const SurfaceStyle &style) const
  {
    SceneSurface &surface = scene.surfaces.emplace_back();
    surface.place = std::move(place);
    surface.layer = origin;
    surface.color = to_rgb(style.color);
    surface.opacity = style.opacity;
    surface.lit = style.lit.value();
    if (style.material)
      surface.material = adapt(Access::function(*style.material), request);
    if (coloring)
    {
      surface.color_field = request.field_slot(coloring->field);
      surface.table = coloring->table;
    }
    if (const auto &lines = style.mesh_lines)
      surface.mesh_lines = LineStyle{to_rgb(lines->color), lines->width};
    if (const auto &lines = style.contour_lines)
    {
      surface.contour_lines = LineStyle{to_rgb(lines->color), lines->width};
      surface.contour_field = request.field_slot(lines->field);
      surface.contour_levels = lines->values;
    }
  }

  unsigned int origin;
  const std::optional<Coloring> &coloring;
  const FieldRequest &request;
  Scene &scene;
};
} // namespace

Scene make_scene(const CompletedView &completed, const FieldRequest &request)
{
  const RenderView &view = completed.view;
  Scene scene;
  scene.projection = completed.projection;
  scene.tolerance = view.tolerance;
  scene.domain_size = completed.domain_size;
  scene.scheme = scheme_of(view.integrator);
  scene.c_rk = view.c_rk;
  scene.warp = completed.warp;
  scene.light = light_of(view.lighting);
  scene.clips = completed.clips.regions;
  scene.clips.insert(scene.clips.end(), completed.frame_clips.begin(), completed.frame_clips.end());
  scene.field_clips = completed.clips.fields;
  for (std::size_t i = completed.n_layers_as_glyphs; i < view.layers.size(); ++i)
    std::visit(LayerTranslator{completed.origin_of(i), completed.colorings[i], request, scene},
               view.layers[i]);
  for (unsigned int c = 0; c < scene.field_clips.size() && !scene.volumes.empty(); ++c)
  {
    SceneSurface &border = scene.surfaces.emplace_back();
    border.place = border_of(c, scene);
    border.opacity = 0;
    border.layer.reset();
  }
  return scene;
}
} // namespace dealii_raycast::detail
