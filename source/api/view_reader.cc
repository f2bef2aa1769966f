#include "api/view_reader.h"

#include "api/access.h"
#include "api/colors.h"
#include "api/errors.h"
#include "api/parameter_section.h"
#include "api/parameter_values.h"
#include "base/error.h"
#include "color/preset.h"

#include <deal.II/base/exceptions.h>

namespace dealii_raycast::detail
{
namespace
{
/// The values of a section whose kinds were checked. Those that are empty give nothing.
class Values : public ParameterSection
{
public:
  Values(const ParameterSection &section) : ParameterSection(section) {}

  std::string word(const char *entry) const { return plain_name(text(entry)); }

  std::optional<bool> optional_flag(const char *entry) const { return parse_boolean(text(entry)); }
  bool flag(const char *entry) const { return optional_flag(entry).value_or(false); }
  bool is_enabled() const { return optional_flag("Enabled").value_or(is_changed()); }

  std::optional<double> optional_number(const char *entry) const
  {
    return parse_number(text(entry));
  }
  double number(const char *entry) const { return optional_number(entry).value_or(0); }
  unsigned int count(const char *entry) const { return parse_count(text(entry)).value_or(0); }

  std::vector<double> list(const char *entry, std::size_t n = 0) const
  {
    return parse_numbers(text(entry), n).value_or(std::vector<double>(n));
  }
  std::vector<std::vector<double>> rows(const char *entry, std::size_t n) const
  {
    return parse_rows(text(entry), n).value_or(std::vector<std::vector<double>>());
  }
  Color color(const char *entry) const
  {
    return to_color(parse_color(text(entry)).value_or(Rgb()));
  }

  dealii::Point<3> point(const char *entry) const
  {
    const std::vector<double> xyz = list(entry, 3);
    return {xyz[0], xyz[1], xyz[2]};
  }
  std::optional<dealii::Tensor<1, 3>> optional_vector(const char *entry) const
  {
    if (!has(entry))
      return std::nullopt;
    return point(entry);
  }
};

/// Runs @p read, and says where its mistakes are, also those that public constructors find.
void read_in(const ParameterSection &section, const std::function<void()> &read)
{
  try
  {
    with_context(section.prefix(), read);
  }
  catch (const dealii::ExceptionBase &fault)
  {
    throw Error(section.prefix() + fault.what());
  }
}

/// Whether a layer or a clip is in use.
bool has_type(const Values &values)
{
  require(values.has("Type") || !values.is_changed(),
          "It has entries, but no Type. Set one, or \"none\" to switch it off.");
  return values.has("Type") && values.word("Type") != "none";
}

Camera placed_camera(const Values &values, bool orthographic)
{
  require(!values.has("From"), "Both Position and From are set. Leave one of them empty.");
  const dealii::Point<3> position = values.point("Position"), focus = values.point("Focal point");
  const dealii::Tensor<1, 3> up =
      values.optional_vector("Up").value_or(to_point(default_up(to_vec3(focus - position))));
  if (!orthographic)
    return Camera::perspective(position, focus, up, values.number("Angle"));
  require(values.has("Height"), "An orthographic camera with a Position needs a Height.");
  return Camera::orthographic(position, focus, up, values.number("Height"));
}

Camera fitted_camera(const Values &values, bool orthographic)
{
  require(!values.has("Focal point") && !values.has("Height"),
          "Focal point and Height need a Position. Set one, or leave them empty.");
  if (!values.has("From"))
  {
    require(!orthographic && !values.has("Up"),
            "Up and an orthographic Projection need a direction. Set From or Position.");
    return Camera::fit();
  }
  return (orthographic
              ? Camera::fit_orthographic(values.point("From"), values.optional_vector("Up"))
              : Camera::fit(values.point("From"), values.optional_vector("Up")));
}

Camera read_camera(const Values &values)
{
  const bool orthographic = values.word("Projection") == "orthographic";
  Camera camera = values.has("Position") ? placed_camera(values, orthographic)
                                         : fitted_camera(values, orthographic);
  if (values.has("Azimuth") || values.has("Elevation"))
    camera = camera.orbit(values.number("Azimuth"), values.number("Elevation"));
  camera = camera.zoom(values.number("Zoom"));
  camera.near_distance = values.optional_number("Near");
  camera.far_distance = values.optional_number("Far");
  return camera;
}

ColorMap read_color_map(const Values &values, const FileReader &read_file)
{
  const std::string &name = values.text("Color map");
  const bool is_file = name.find_first_of("./") != std::string::npos;
  ColorMap map = to_color_map(is_file ? parse_preset(read_file(name), name, values.text("Preset"))
                                      : builtin_color_scale(name));
  if (values.has("Color stops"))
    map.stops.clear();
  for (const auto &row : values.rows("Color stops", 4))
    map.stops.push_back({row[0], {row[1], row[2], row[3]}});
  if (values.has("Opacity stops"))
    map.opacities.clear();
  for (const auto &row : values.rows("Opacity stops", 2))
    map.opacities.push_back({row[0], row[1]});
  if (values.has("NaN color"))
    map.nan_color = values.color("NaN color");
  return values.flag("Reversed") ? map.reversed() : map;
}

TransferFunction read_transfer_function(const Values &values, const FileReader &read_file)
{
  const std::string scale = values.word("Scale");
  const ColorRange range{scale == "symmetric"     ? ColorRange::Scale::symmetric
                         : scale == "logarithmic" ? ColorRange::Scale::logarithmic
                                                  : ColorRange::Scale::linear,
                         values.optional_number("Minimum"), values.optional_number("Maximum")};
  TransferFunction function(read_color_map(values, read_file), range,
                            values.optional_number("Extinction"));
  for (const auto &row : values.rows("Knots", 5))
    function.knots.push_back({row[0], {row[1], row[2], row[3]}, row[4]});
  check_transfer_function(function);
  return function;
}

/// @p layer with all that surfaces have in common.
template <typename Layer>
Layer styled(Layer layer, const Values &values, const TransferFunction &function)
{
  if (values.has("Color field"))
    layer.color_field = values.text("Color field");
  layer.transfer_function = function;
  layer.color = values.color("Color");
  layer.opacity = values.number("Opacity");
  layer.lit = values.optional_flag("Lit");
  if (values.flag("Mesh lines"))
    layer.mesh_lines = MeshLines{values.color("Mesh line color"), values.number("Mesh line width")};
  if (values.flag("Contour lines"))
    layer.contour_lines =
        ContourLines{values.text("Contour field"), values.list("Contour values"),
                     values.count("Number of contours"), values.color("Contour color"),
                     values.number("Contour width")};
  return layer;
}

RenderView::Layer read_layer(const Values &values, const FileReader &read_file)
{
  const std::string type = values.word("Type");
  const std::string &field = values.text("Field");
  const TransferFunction function = read_transfer_function(values, read_file);
  if (type == "surface")
    return styled(Surface(field), values, function);
  if (type == "cutface")
    return styled(CutFace(field), values, function);
  if (type == "slice")
    return styled(Slice(field, values.point("Point"), values.point("Normal")), values, function);
  if (type == "isosurface")
    return styled(Isosurface(field, values.list("Values")), values, function);
  if (type == "boundary")
  {
    BoundarySurface boundary(field);
    if (const auto ids = parse_counts(values.text("Boundary ids")))
      boundary.boundary_ids.assign(ids->begin(), ids->end());
    return styled(std::move(boundary), values, function);
  }
  Volume volume(field, function);
  volume.lit = values.flag("Lit");
  return volume;
}

Clip read_clip(const Values &values)
{
  const std::string type = values.word("Type");
  if (type == "plane")
    return Clip::plane(values.point("Point"), values.point("Normal"));
  if (type == "box")
    return Clip::box(values.point("Corner"), values.point("Opposite corner"));
  if (type == "outsidebox")
    return Clip::outside_box(values.point("Corner"), values.point("Opposite corner"));
  return Clip::wedge(values.point("Point"), values.point("Axis"), values.point("Start"),
                     values.number("Angle"));
}

ColorBar read_color_bar(const Values &values)
{
  ColorBar bar;
  bar.field = values.text("Field");
  if (values.has("Label"))
    bar.label = values.text("Label");
  bar.horizontal = values.flag("Horizontal");
  if (values.has("Position"))
    bar.position = {{values.list("Position", 2)[0], values.list("Position", 2)[1]}};
  bar.length = values.optional_number("Length");
  bar.thickness = values.optional_number("Thickness");
  return bar;
}

RenderView::Integrator read_integrator(const std::string &name)
{
  using Integrator = RenderView::Integrator;
  static const std::map<std::string, Integrator> integrators = {
      {"errorcontrolled", Integrator::error_controlled},
      {"euler", Integrator::euler},
      {"heun2", Integrator::heun2},
      {"heun3", Integrator::heun3},
      {"rk4", Integrator::rk4},
      {"gauss", Integrator::gauss},
      {"simpson", Integrator::simpson}};
  return integrators.at(name);
}

void read_picture(const Values &values, RenderView &view)
{
  view.name = values.text("Name");
  view.width = values.count("Width");
  view.height = values.count("Height");
  const std::string background = values.word("Background");
  view.background = background == "transparent"    ? Background::transparent()
                    : background == "checkerboard" ? Background::checkerboard()
                                                   : Background(values.color("Background"));
  view.tolerance = values.number("Tolerance");
  view.rays_per_pixel_side = values.count("Rays per pixel side");
  view.integrator = read_integrator(values.word("Integrator"));
  view.c_rk = values.number("Halving threshold");

  const Values light = values.section("Lighting");
  view.lighting = {light.optional_vector("Direction"), light.number("Ambient"),
                   light.number("Headlight"),          light.number("Diffuse"),
                   light.number("Specular"),           light.number("Shininess")};
}

void read_warps(const Values &values, RenderView &view)
{
  if (const Values height = values.section("Height field"); height.has("Field"))
    view.height_field = HeightField{height.text("Field"), height.optional_number("Scale")};
  if (const Values moved = values.section("Displacement"); moved.has("Field"))
  {
    const std::vector<std::string> names = split(moved.text("Field"), ',');
    view.displacement = names.size() == 1 ? DisplacementField{names[0], moved.number("Factor")}
                                          : DisplacementField{"", moved.number("Factor"), names};
  }
}

void read_annotations(const Values &values, RenderView &view)
{
  for (const ParameterSection &bar : values.numbered("Color bar"))
    if (Values(bar).is_enabled())
      view.add(read_color_bar(bar));
  const Values annotations = values.section("Annotations");
  view.title = annotations.text("Title");
  view.time = annotations.optional_number("Time");
  view.show_frame_time = annotations.flag("Show frame time");
  view.show_triad = annotations.flag("Show triad");
  view.text_scale = annotations.number("Text scale");
}

RenderView read_view(const Values &values, const FileReader &read_file)
{
  RenderView view;
  read_picture(values, view);
  read_warps(values, view);
  read_annotations(values, view);
  if (const Values camera = values.section("Camera"); camera.is_changed())
    read_in(camera, [&] { view.camera = read_camera(camera); });
  for (const ParameterSection &layer : values.numbered("Layer"))
    read_in(layer,
            [&]
            {
              if (has_type(layer))
                view.add(read_layer(layer, read_file));
            });
  for (const ParameterSection &clip : values.numbered("Clip"))
    read_in(clip,
            [&]
            {
              if (has_type(clip))
                view.add(read_clip(clip));
            });
  return view;
}

/// This comes first, since a newer format may have names that this one lacks.
void check_version(const ParameterTree &tree)
{
  const auto entry = tree.entries.find(plain_name("Format version"));
  if (entry == tree.entries.end())
    return;
  const unsigned int version = parse_count(entry->second.text).value_or(0);
  require(version >= 1 && version <= view_format_version,
          line_prefix(entry->second.line) + "The format version is " +
              in_quotes(entry->second.text) + ", but this dealii-raycast reads none later than " +
              std::to_string(view_format_version) + ". Use a later release, or that version.");
}
} // namespace

std::vector<RenderView> read_views(const ParameterTree &tree, const FileReader &read_file)
{
  check_version(tree);
  std::vector<RenderView> views;
  for (const ParameterSection &section : ParameterSection(tree, view_schema()).numbered("View"))
    if (Values(section).is_enabled())
      read_in(section, [&] { views.push_back(read_view(section, read_file)); });
  return views;
}
} // namespace dealii_raycast::detail
