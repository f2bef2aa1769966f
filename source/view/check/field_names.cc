#include "view/check/field_names.h"

#include "base/error.h"
#include "base/messages.h"
#include "view/parts/access.h"

namespace dealii_raycast::detail
{
namespace
{
bool contains(const std::vector<std::string> &names, const std::string &name)
{
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// Visits the places of one view that name a field.
class NameResolver
{
public:
  NameResolver(std::string label, const Catalogue &catalogue, FieldRequest &request)
      : label(std::move(label)), catalogue(catalogue), request(request)
  {
  }

  /// An empty name becomes that of the first field.
  void resolve(std::string &field)
  {
    if (field.empty() && !catalogue.fields.empty())
      field = catalogue.fields.front();
    use(field);
  }

  void resolve(Volume &volume)
  {
    if (volume.medium)
      use(Access::function(*volume.medium).inputs);
    else
      resolve(volume.field);
  }

  // Each kind has a case of its own, so that the compiler asks a new one for its fields.
  void resolve(Surface &surface) { resolve_style(surface); }
  void resolve(BoundarySurface &boundary) { resolve_style(boundary); }
  void resolve(CutFace &cut) { resolve_style(cut); }
  void resolve(Slice &slice) { resolve_style(slice); }

  void resolve(Isosurface &isosurface)
  {
    resolve(isosurface.field);
    resolve_style(isosurface);
  }

  void resolve(DisplacementField &displacement)
  {
    if (displacement.components.empty() && displacement.field.empty() && !catalogue.fields.empty())
      displacement.field = catalogue.fields.front();
    resolve_vector(displacement.field, displacement.components, " is displaced by ",
                   "displacement's");
  }

  void resolve(Arrows &arrows) { resolve_flow(arrows, " has arrows of ", "arrows'"); }
  void resolve(Streamlines &lines) { resolve_flow(lines, " has streamlines of ", "streamlines'"); }

  void resolve(Spheres &spheres)
  {
    const std::vector<std::string> names = catalogue.point_names();
    if (spheres.name.empty() && !names.empty())
      spheres.name = names.front();
    const std::size_t index = std::find(names.begin(), names.end(), spheres.name) - names.begin();
    require(index < names.size(),
            label + " draws " +
                (spheres.name.empty() ? "spheres" : "the points " + in_quotes(spheres.name)) +
                (names.empty()
                     ? ", but there are no points. Call add_particles() or add_points() first."
                     : ", but the points that were added are: " + listed(names) + "."));
    const PointSet &set = *(request.point_sets[spheres.name] = &catalogue.point_sets[index]);

    const std::vector<std::string> properties = set.names.names();
    const std::string known =
        ", but the properties of " + in_quotes(set.name) + " are: " + listed(properties) + ".";
    require(spheres.size_field.empty() || contains(properties, spheres.size_field),
            label + " sizes spheres by " + in_quotes(spheres.size_field) + known);
    if (spheres.color_field.empty() || contains(properties, spheres.color_field))
      return;
    require(contains(catalogue.fields, spheres.color_field),
            label + " colours spheres by " + in_quotes(spheres.color_field) + known +
                " The fields of the mesh are: " + listed(catalogue.fields) + ".");
    use(spheres.color_field);
  }

private:
  /// @p use_of completes the view's label, and @p whose names the owner of the components.
  void resolve_vector(const std::string &field, std::vector<std::string> &components,
                      const char *use_of, const char *whose)
  {
    if (components.empty())
    {
      check_known(field);
      components = catalogue.components(field);
      require(!components.empty(),
              label + use_of + in_quotes(field) +
                  ", which is not a vector. Add it with component_is_part_of_vector, or name the " +
                  whose + " components.");
    }
    require(components.size() <= 3, label + use_of + std::to_string(components.size()) +
                                        " components. Give a vector of two or three.");
    for (const std::string &component : components)
      use(component);
  }

  void resolve_flow(FlowStyle &flow, const char *use_of, const char *whose)
  {
    for (const std::string &field : catalogue.fields)
      if (const std::size_t n = catalogue.components(field).size();
          flow.field.empty() && (n == 2 || n == 3))
        flow.field = field;
    if (flow.field.empty() && !catalogue.fields.empty())
      flow.field = catalogue.fields.front();
    resolve_vector(flow.field, flow.components, use_of, whose);
    if (!flow.color_field.empty())
      use(flow.color_field);
  }

  void resolve_style(SurfaceStyle &style)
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

  void check_known(const std::string &field) const
  {
    if (contains(catalogue.fields, field))
      return;
    throw Error(label + " draws " + (field.empty() ? "a field" : "the field " + in_quotes(field)) +
                (catalogue.fields.empty()
                     ? ", but no field is attached. Call add_data_vector() first."
                     : ", but the attached fields are: " + listed(catalogue.fields) + "."));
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
                     : ", but add_cell_data() was given: " + listed(catalogue.cell_data) + "."));
    request.cell_data.push_back(inputs.cell_data);
  }

  std::string label;
  const Catalogue &catalogue;
  FieldRequest &request;
};
} // namespace

void resolve_names(RenderView &view, const std::string &label, const Catalogue &catalogue,
                   FieldRequest &request)
{
  NameResolver names(label, catalogue, request);
  for (RenderView::Layer &layer : view.layers)
    std::visit([&](auto &kind) { names.resolve(kind); }, layer);
  for (RenderView::Glyph &glyph : view.glyphs)
    std::visit([&](auto &kind) { names.resolve(kind); }, glyph);
  for (Clip &clip : view.clips)
    if (auto &level = Access::level(clip))
      names.resolve(level->field);
  if (view.height_field)
    names.resolve(view.height_field->field);
  if (view.displacement)
    names.resolve(*view.displacement);
}
} // namespace dealii_raycast::detail
