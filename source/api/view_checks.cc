#include "api/view_checks.h"

#include "api/access.h"
#include "api/colors.h"
#include "api/errors.h"
#include "api/limits.h"
#include "base/error.h"

namespace dealii_raycast::detail
{
namespace
{
bool contains(const std::vector<std::string> &names, const std::string &name)
{
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool all_finite(const std::vector<double> &values)
{
  return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
}

void check_count(std::size_t count, std::size_t limit, const std::string &things)
{
  require(count <= limit, "There are " + std::to_string(count) + " " + things + ". Use at most " +
                              std::to_string(limit) + ".");
}

void check_between(double value, double least, double most, const std::string &name)
{
  require(value >= least && value <= most, name + " is " + number_text(value) +
                                               ". Give a number from " + number_text(least) +
                                               " to " + number_text(most) + ".");
}

void check_image(const RenderView &view)
{
  check_between(view.width, 1, limits::image_side, "The width");
  check_between(view.height, 1, limits::image_side, "The height");
  check_between(view.rays_per_pixel_side, 1, limits::rays_per_pixel_side,
                "The number of rays per pixel side");
  unsigned int side = 1;
  while (side < std::max(view.width, view.height))
    side *= 2;
  require(side * view.rays_per_pixel_side <= limits::rays_per_side,
          "A picture of this size can have at most " +
              std::to_string(limits::rays_per_side / side) +
              " rays per pixel side. Use fewer rays or fewer pixels.");
  check_color(to_color(Access::backdrop(view.background).color), "The background's colour");
}

void check_integration(const RenderView &view)
{
  check_between(view.tolerance, limits::least_tolerance, 1, "The tolerance");
  check_between(view.c_rk, limits::least_c_rk, infinity, "c_rk");
  require(view.integrator >= RenderView::Integrator::error_controlled &&
              view.integrator <= RenderView::Integrator::simpson,
          "The integrator is unknown. Give one of RenderView::Integrator.");
}

void check_camera(const Camera &camera)
{
  const double near = camera.near_distance.value_or(0);
  const double far = camera.far_distance.value_or(infinity);
  require(near >= 0 && near < far, "The camera's near distance is " + number_text(near) +
                                       " and its far distance is " + number_text(far) +
                                       ". Give 0 <= near < far.");
}

void check_lighting(const SurfaceLighting &lighting)
{
  if (lighting.direction)
    unit_vector(to_vec3(*lighting.direction), "The direction of the light");
  check_between(lighting.ambient, 0, 10, "The ambient light");
  check_between(lighting.headlight, 0, 10, "The headlight");
  check_between(lighting.diffuse, 0, 10, "The diffuse light");
  check_between(lighting.specular, 0, 10, "The specular light");
  check_between(lighting.shininess, 1, 1000, "The shininess");
}

void check_line(const Color &color, double width)
{
  check_color(color, "The colour of lines");
  check_between(width, 0, limits::line_width, "The width of lines");
}

void check_style(const SurfaceStyle &style)
{
  check_transfer_function(style.transfer_function);
  check_color(style.color, "The colour");
  check_between(style.opacity, 0, 1, "The opacity");
  if (style.mesh_lines)
    check_line(style.mesh_lines->color, style.mesh_lines->width);
  if (const auto &lines = style.contour_lines)
  {
    check_line(lines->color, lines->width);
    check_count(lines->values.empty() ? lines->n_values : lines->values.size(),
                limits::contour_values, "contour values");
    require(all_finite(lines->values), "A contour value is not finite. Give finite values.");
    require(!lines->field.empty(), "The contour lines have no field, and none colours the "
                                   "surface. Name a field for the lines.");
  }
}

void check_layer(const RenderView::Layer &layer, unsigned int dim)
{
  if (const auto *volume = std::get_if<Volume>(&layer))
  {
    require(dim == 3, "A medium needs a three-dimensional mesh. Use a Surface with a material.");
    check_transfer_function(volume->transfer_function);
    return;
  }

  const bool is_slice = std::holds_alternative<Slice>(layer);
  const auto *isosurface = std::get_if<Isosurface>(&layer);
  if (std::holds_alternative<Surface>(layer))
    require(dim == 2, "A Surface needs a two-dimensional mesh, but this one has three dimensions. "
                      "Use a BoundarySurface, a Slice or an Isosurface.");
  else
    require(dim == 3, std::string(is_slice                                 ? "A Slice"
                                  : isosurface != nullptr                  ? "An Isosurface"
                                  : std::holds_alternative<CutFace>(layer) ? "A CutFace"
                                                                           : "A BoundarySurface") +
                          " needs a three-dimensional mesh, but this one has two dimensions. Use "
                          "a Surface, which can have contour lines.");
  check_style(*style_of(layer));

  if (is_slice)
  {
    require(is_finite(to_vec3(std::get<Slice>(layer).point)),
            "The slice's point is not finite. Give finite coordinates.");
    unit_vector(to_vec3(std::get<Slice>(layer).normal), "The slice's normal");
  }
  if (isosurface != nullptr)
    require(all_finite(isosurface->values), "An isovalue is not finite. Give finite values.");
}

void check_counts(const RenderView &view)
{
  check_count(view.layers.size(), limits::layers, "layers");
  check_count(view.clips.size(), limits::clips, "clips");
  check_count(view.color_bars.size(), limits::color_bars, "colour bars");

  // Cuts can add a surface that is no layer.
  std::size_t n_surfaces = view.clips.empty() ? 0 : 1;
  for (const RenderView::Layer &layer : view.layers)
    if (const auto *isosurface = std::get_if<Isosurface>(&layer))
      n_surfaces += std::max<std::size_t>(isosurface->values.size(), 1);
    else if (style_of(layer) != nullptr)
      ++n_surfaces;
  check_count(n_surfaces, max_surfaces, "surfaces, with one for each isovalue");
}

void check_warps(const RenderView &view, unsigned int dim)
{
  if (view.height_field)
  {
    require(dim == 2, "A height field needs a two-dimensional mesh. Use a displacement.");
    require(std::isfinite(view.height_field->scale.value_or(0)),
            "The height field's scale is not finite. Give a number, or leave it automatic.");
  }
  if (view.displacement)
    require(std::isfinite(view.displacement->factor),
            "The displacement's factor is not finite. Give a finite number.");
}

/// Completes and checks the names in one view, and notes them in the request.
class Names
{
public:
  Names(std::string label, const Catalogue &catalogue, FrameRequest &request)
      : label(std::move(label)), catalogue(catalogue), request(request)
  {
  }

  /// An empty name becomes that of the first field.
  void complete(std::string &field)
  {
    if (field.empty() && !catalogue.fields.empty())
      field = catalogue.fields.front();
    use(field);
  }

  void complete(Volume &volume)
  {
    if (volume.medium)
      use(Access::function(*volume.medium).inputs);
    else
      complete(volume.field);
  }

  void complete(Isosurface &isosurface)
  {
    complete(isosurface.field);
    complete(static_cast<SurfaceStyle &>(isosurface));
  }

  void complete(SurfaceStyle &style)
  {
    if (style.contour_lines && style.contour_lines->field.empty())
      style.contour_lines->field = style.color_field;
    if (style.contour_lines && !style.contour_lines->field.empty())
      use(style.contour_lines->field);
    if (style.material)
      use(Access::function(*style.material).inputs);
    else if (!style.color_field.empty())
      use(style.color_field);
  }

  void complete(DisplacementField &displacement)
  {
    if (displacement.components.empty())
    {
      if (displacement.field.empty() && !catalogue.fields.empty())
        displacement.field = catalogue.fields.front();
      check_known(displacement.field);
      displacement.components = catalogue.components(displacement.field);
      require(!displacement.components.empty(),
              label + " is displaced by " + in_quotes(displacement.field) +
                  ", which is not a vector. Add it with component_is_part_of_vector, or name the "
                  "displacement's components.");
    }
    require(displacement.components.size() <= 3,
            label + " is displaced by " + std::to_string(displacement.components.size()) +
                " components. Give a vector of two or three.");
    for (const std::string &component : displacement.components)
      use(component);
  }

private:
  void check_known(const std::string &field) const
  {
    if (contains(catalogue.fields, field))
      return;
    throw Error(label + " draws " + (field.empty() ? "a field" : "the field " + in_quotes(field)) +
                (catalogue.fields.empty()
                     ? ", but no field is attached. Call add_data_vector() first."
                     : ", but the attached fields are: " + joined(catalogue.fields) + "."));
  }

  void use(const std::string &field)
  {
    check_known(field);
    if (!contains(request.fields, field))
      request.fields.push_back(field);
  }

  void use(const OpticalInputs &inputs)
  {
    for (const std::string &field : inputs.fields)
      use(field);
    if (inputs.cell_data.empty() || contains(request.cell_data, inputs.cell_data))
      return;
    require(contains(catalogue.cell_data, inputs.cell_data),
            label + " reads the cell data " + in_quotes(inputs.cell_data) +
                (catalogue.cell_data.empty()
                     ? ", but there is none. Call add_cell_data() first."
                     : ", but add_cell_data() was given: " + joined(catalogue.cell_data) + "."));
    request.cell_data.push_back(inputs.cell_data);
  }

  std::string label;
  const Catalogue &catalogue;
  FrameRequest &request;
};

RenderView::Layer default_layer(const Catalogue &catalogue)
{
  if (!catalogue.fields.empty())
    return Volume();
  Surface surface;
  BoundarySurface boundary;
  surface.mesh_lines = boundary.mesh_lines = MeshLines();
  if (catalogue.dim == 2)
    return surface;
  return boundary;
}

/// Turns a volume of a field into the surface that stands for it in two dimensions.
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
} // namespace

std::string view_label(const RenderView &view, std::size_t index)
{
  return "View " + std::to_string(index) +
         (view.name.empty() ? "" : " (" + in_quotes(view.name) + ")");
}

RenderView checked_view(RenderView view, std::size_t index, const Catalogue &catalogue,
                        FrameRequest &request)
{
  const std::string label = view_label(view, index);
  const Camera &camera = view.camera ? *view.camera : view.camera.emplace(Camera::fit());
  if (view.layers.empty())
    view.add(default_layer(catalogue));

  with_context(label + ": ",
               [&]
               {
                 check_image(view);
                 check_counts(view);
                 check_integration(view);
                 check_camera(camera);
                 check_lighting(view.lighting);
                 check_warps(view, catalogue.dim);
               });

  Names names(label, catalogue, request);
  for (std::size_t i = 0; i < view.layers.size(); ++i)
  {
    RenderView::Layer &layer = view.layers[i];
    std::visit([&](auto &kind) { names.complete(kind); }, layer);
    if (catalogue.dim == 2)
      flatten(layer);
    with_context(label + ", layer " + std::to_string(i) + ": ",
                 [&] { check_layer(layer, catalogue.dim); });
  }
  if (view.height_field)
    names.complete(view.height_field->field);
  if (view.displacement)
    names.complete(*view.displacement);
  return view;
}
} // namespace dealii_raycast::detail
