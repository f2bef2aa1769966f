#include "view/check/check_view.h"

#include "base/error.h"
#include "base/messages.h"
#include "view/check/field_names.h"
#include "view/parts/access.h"
#include "view/parts/check_limits.h"
#include "view/parts/option_table.h"

namespace dealii_raycast::detail
{
// The rules here concern several options at once, or the mesh. The limits of single options stand
// in view/parts/option_table.h.
namespace
{
/// The most graphs that a view without layers draws.
constexpr std::size_t most_default_graphs = 8;

std::vector<RenderView::Layer> default_layers(const Catalogue &catalogue)
{
  std::vector<RenderView::Layer> graphs;
  for (const std::string &field : catalogue.fields)
    if (catalogue.spacedim == 1 && catalogue.components(field).empty() &&
        graphs.size() < most_default_graphs)
      graphs.emplace_back(Volume(field));
  if (!graphs.empty())
    return graphs;
  if (!catalogue.fields.empty())
    return {Volume()};
  Surface surface;
  BoundarySurface boundary;
  surface.mesh_lines = boundary.mesh_lines = MeshLines();
  if (catalogue.dim < 3)
    return {surface};
  return {boundary};
}

/// Turns a volume of a field into the surface that stands for it in fewer dimensions.
void flatten(RenderView::Layer &layer)
{
  const auto *volume = std::get_if<Volume>(&layer);
  if (volume == nullptr || volume->medium)
    return;
  Surface surface(volume->field, volume->transfer_function);
  if (volume->lit)
    surface.lit = true;
  layer = std::move(surface);
}

/// Rays are numbered along a curve through a square whose side is a power of two.
void check_number_of_rays(const RenderView &view)
{
  unsigned int side = 1;
  while (side < std::max(view.width, view.height))
    side *= 2;
  require(side * view.rays_per_pixel_side <= limits::rays_per_side,
          "A picture of this size can have at most " +
              std::to_string(limits::rays_per_side / side) +
              " rays per pixel side. Use fewer rays or fewer pixels.");
}

void check_number_of_surfaces(const RenderView &view)
{
  // A view with clips can get a cut that is no layer. A clip by a field adds a surface for each
  // cut, and one for the volumes.
  const std::size_t n_by_field =
      std::count_if(view.clips.begin(), view.clips.end(),
                    [](const Clip &clip) { return Access::level(clip).has_value(); });
  std::size_t n_surfaces = view.clips.empty() ? 0 : 1 + 2 * n_by_field;
  for (const RenderView::Layer &layer : view.layers)
    if (const auto *isosurface = std::get_if<Isosurface>(&layer))
      n_surfaces += std::max<std::size_t>(isosurface->values.size(), 1);
    else if (style_of(layer) != nullptr)
      n_surfaces += 1 + (std::holds_alternative<CutFace>(layer) ? n_by_field : 0);
  check_count(n_surfaces, max_surfaces, "surfaces, with one for each isovalue");
}

void check_layer(const RenderView::Layer &layer, unsigned int dim)
{
  const LayerKind &kind = layer_kinds().at(layer.index());
  require(kind.dim == std::max(dim, 2U),
          kind.noun +
              std::string(dim == 3 ? " needs a two-dimensional mesh, but this one has three "
                                     "dimensions. Use a BoundarySurface, a Slice or an Isosurface."
                          : dim == 2
                              ? " needs a three-dimensional mesh, but this one has two dimensions. "
                                "Use a Surface, which can have contour lines or a material."
                              : " needs a three-dimensional mesh, but this one has one dimension. "
                                "Use a Surface, or a Volume of a field."));
  if (const SurfaceStyle *style = style_of(layer); style != nullptr && style->contour_lines)
    require(!style->contour_lines->field.empty(),
            "The contour lines have no field, and none colours the surface. Name a field for the "
            "lines.");
}

void check_glyph(const RenderView::Glyph &glyph, const Catalogue &catalogue)
{
  if (const auto *arrows = std::get_if<Arrows>(&glyph))
    check_count(arrows->points.size(), limits::arrow_points, "points");
  if (const auto *lines = std::get_if<Streamlines>(&glyph))
    check_count(lines->seeds.size(), limits::seeds, "seeds");
  if (const FlowStyle *flow = flow_of(glyph))
  {
    require(catalogue.dim > 1, "Arrows and streamlines need a mesh of two or three dimensions. "
                               "Draw the field's components as layers.");
    require(
        !flow->plane || catalogue.dim == 3,
        "A plane needs a three-dimensional mesh. Leave it out, and the glyphs lie on this one.");
  }
  if (const auto *spheres = std::get_if<Spheres>(&glyph))
    require(!spheres->scale || !spheres->size_field.empty(),
            "The spheres have a scale, but no size field that it could apply to. Name one, or give "
            "a radius.");
}
} // namespace

RenderView default_view()
{
  RenderView view;
  view.show_axes = view.show_frame_time = can_annotate();
  if (can_annotate())
    view.add(ColorBar());
  return view;
}

CheckedView check_view(RenderView view, std::size_t index, const Catalogue &catalogue,
                       FieldRequest &request)
{
  std::string label = "View " + std::to_string(index);
  if (!view.name.empty())
    label += " (" + in_quotes(view.name) + ")";
  if (view.layers.empty() && view.glyphs.empty())
    view.layers = default_layers(catalogue);

  check_limits(view, label);
  with_context(label + ": ",
               [&]
               {
                 check_number_of_rays(view);
                 check_number_of_surfaces(view);
                 require(!view.height_field || catalogue.dim == 2,
                         "A height field needs a two-dimensional mesh. Use a displacement.");
               });

  for (std::size_t i = 0; i < view.glyphs.size(); ++i)
    with_context(label + ", glyph " + std::to_string(i) + ": ",
                 [&] { check_glyph(view.glyphs[i], catalogue); });
  resolve_names(view, label, catalogue, request);
  for (std::size_t i = 0; i < view.layers.size(); ++i)
  {
    if (catalogue.dim < 3)
      flatten(view.layers[i]);
    with_context(label + ", layer " + std::to_string(i) + ": ",
                 [&] { check_layer(view.layers[i], catalogue.dim); });
  }
  return {std::move(view), index, std::move(label), false, catalogue.spacedim == 1};
}

CheckedView check_default_view(const Catalogue &catalogue, FieldRequest &request)
{
  RenderView view = default_view();
  const std::size_t n_components =
      catalogue.fields.empty() ? 0 : catalogue.components(catalogue.fields.front()).size();
  if (catalogue.dim == 2 && n_components == catalogue.spacedim)
  {
    Arrows arrows(catalogue.fields.front());
    arrows.color = {1, 1, 1};
    view.add(arrows);
  }
  for (const PointSet &set : catalogue.point_sets)
    if (view.glyphs.size() < limits::glyphs)
      view.add(Spheres(set.name));

  // The boundary of a solid would hide its points.
  if (view.glyphs.empty() || catalogue.dim < 3 || !catalogue.fields.empty())
    view.layers = default_layers(catalogue);
  if (catalogue.dim == 1 || (catalogue.dim == 2 && !view.glyphs.empty()))
    view.rays_per_pixel_side = 2;
  CheckedView checked = check_view(std::move(view), 0, catalogue, request);
  checked.is_default = true;
  return checked;
}
} // namespace dealii_raycast::detail
