#include "exact_view.h"

#include "view/parts/access.h"

namespace dealii_raycast::benchmark
{
namespace
{
using reference::Vec;

template <typename Triple>
Vec vec(const Triple &v)
{
  return {v[0], v[1], v[2]};
}

/// Adds a layer to the scene.
struct LayerTranslator
{
  void operator()(const Volume &layer) const { scene.volumes.push_back({0, knots(), layer.lit}); }
  void operator()(const Surface &layer) const { add(reference::Surface::mesh, layer); }
  void operator()(const CutFace &layer) const { add(reference::Surface::cut, layer); }

  void operator()(const BoundarySurface &layer) const
  {
    add(reference::Surface::boundary, layer)
        .boundary_ids.assign(layer.boundary_ids.begin(), layer.boundary_ids.end());
  }

  void operator()(const Isosurface &layer) const
  {
    add(reference::Surface::isosurface, layer).levels = layer.values;
  }

  void operator()(const Slice &layer) const
  {
    reference::Surface &surface = add(reference::Surface::slice, layer);
    surface.point = vec(layer.point);
    surface.normal = vec(layer.normal);
  }

  reference::Surface &add(reference::Surface::Kind kind, const SurfaceStyle &style) const
  {
    return scene.surfaces.emplace_back(reference::Surface{
        kind, knots(), 0, vec(detail::to_rgb(style.color)), style.opacity, style.lit.value()});
  }

  std::vector<reference::Knot> knots() const
  {
    std::vector<reference::Knot> all;
    if (coloring)
      for (const auto &knot : coloring->table.knots)
        all.push_back({knot.value, vec(knot.color), knot.extinction});
    return all;
  }

  const std::optional<detail::Coloring> &coloring;
  reference::Scene &scene;
};
} // namespace

ExactView exact_view(const detail::CompletedView &completed)
{
  const RenderView &view = completed.view;
  const Camera &camera = view.camera.value();
  const SurfaceLighting &light = view.lighting;
  reference::Scene scene;
  scene.width = view.width;
  scene.height = view.height;
  scene.tolerance = view.tolerance;
  scene.background = vec(detail::Access::backdrop(view.background).color);
  scene.camera = {vec(camera.get_position()), vec(camera.get_focal_point()),
                  vec(camera.get_up()),       camera.get_opening(),
                  camera.is_orthographic(),   completed.projection.near,
                  completed.projection.far};
  scene.light = {vec(light.direction.value()),
                 light.ambient,
                 light.headlight,
                 light.diffuse,
                 light.specular,
                 light.shininess};
  for (std::size_t i = 0; i < view.layers.size(); ++i)
    std::visit(LayerTranslator{completed.colorings[i], scene}, view.layers[i]);
  for (const Clip &clip : view.clips)
  {
    const detail::Plane plane = detail::Access::regions(clip).at(0).planes.at(0);
    scene.clips.push_back({reference::Clip::plane, vec(plane.point), vec(plane.normal)});
  }
  return {scene, view.rays_per_pixel_side};
}
} // namespace dealii_raycast::benchmark
