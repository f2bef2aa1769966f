#include "members.h"

#include "base/words.h"
#include "view/parts/access.h"

#include <array>

namespace dealii_raycast::testing
{
namespace
{
using detail::Access;

std::string shown(double number)
{
  return detail::to_exact_text(number + 0.0);
}

std::string shown(const std::string &text)
{
  return '"' + text + '"';
}

std::string shown(const Color &c)
{
  return shown(c.r) + " " + shown(c.g) + " " + shown(c.b);
}

std::string shown(const detail::Vec3 &v)
{
  return shown(v.x) + " " + shown(v.y) + " " + shown(v.z);
}

std::string shown(const dealii::Tensor<1, 3> &v)
{
  return shown(detail::to_vec3(v));
}

std::string shown(const std::array<double, 2> &pair)
{
  return shown(pair[0]) + " " + shown(pair[1]);
}

std::string shown(const detail::Plane &plane)
{
  return shown(plane.point) + " -> " + shown(plane.normal);
}

std::string shown(const ColorMap::Stop &stop)
{
  return shown(stop.position) + ": " + shown(stop.color);
}

std::string shown(const ColorMap::OpacityStop &stop)
{
  return shown(stop.position) + ": " + shown(stop.opacity);
}

std::string shown(const TransferFunction::Knot &knot)
{
  return shown(knot.value) + ": " + shown(knot.color) + " " + shown(knot.extinction);
}

template <typename T>
std::string shown(const std::optional<T> &value)
{
  return value ? shown(*value) : "unset";
}

template <typename T>
std::string shown(const std::vector<T> &values)
{
  std::string text;
  for (const T &value : values)
    text += (text.empty() ? "" : ", ") + shown(value);
  return "[" + text + "]";
}

/// Notes the members of one object.
class Lister
{
public:
  Lister(Members &members, std::string prefix) : members(members), prefix(std::move(prefix)) {}

  Lister in(const std::string &name) const { return {members, prefix + name + "."}; }
  Lister in(const std::string &name, std::size_t i) const
  {
    return in(name + "[" + std::to_string(i) + "]");
  }

  template <typename T>
  const Lister &operator()(const std::string &name, const T &value) const
  {
    members[prefix + name] = shown(value);
    return *this;
  }

private:
  Members &members;
  std::string prefix;
};

void list(const Lister &note, const TransferFunction &f)
{
  note("knots", f.knots)("extinction", f.extinction);
  note.in("map")("stops", f.map.stops)("opacities", f.map.opacities)("nan_color", f.map.nan_color);
  note.in("range")("scale", int(f.range.scale))("lower", f.range.lower)("upper", f.range.upper);
  note.in("range")("threshold", f.range.threshold)("percents", f.range.percents);
}

void list(const Lister &note, const SurfaceStyle &style)
{
  note("color_field", style.color_field)("color", style.color);
  note("opacity", style.opacity)("lit", style.lit);
  list(note, style.transfer_function);
  if (const auto &lines = style.mesh_lines)
    note.in("mesh_lines")("color", lines->color)("width", lines->width);
  if (const auto &lines = style.contour_lines)
  {
    note.in("contour_lines")("field", lines->field)("values", lines->values);
    note.in("contour_lines")("n_values", lines->n_values)("color", lines->color);
    note.in("contour_lines")("width", lines->width);
  }
}

void list_layer(const Lister &note, const RenderView::Layer &layer)
{
  note("kind", double(layer.index()));
  if (const SurfaceStyle *style = detail::style_of(layer))
    list(note, *style);
  if (const auto *volume = std::get_if<Volume>(&layer))
    list(note("field", volume->field)("lit", volume->lit), volume->transfer_function);
  if (const auto *boundary = std::get_if<BoundarySurface>(&layer))
    note("boundary_ids", boundary->boundary_ids);
  if (const auto *slice = std::get_if<Slice>(&layer))
    note("point", slice->point)("normal", slice->normal);
  if (const auto *isosurface = std::get_if<Isosurface>(&layer))
    note("field", isosurface->field)("values", isosurface->values);
}

void list_glyph(const Lister &note, const RenderView::Glyph &glyph)
{
  const GlyphStyle &style = detail::style_of(glyph);
  note("kind", double(glyph.index()))("color_field", style.color_field);
  list(note("color", style.color)("lit", style.lit), style.transfer_function);
  if (const FlowStyle *flow = detail::flow_of(glyph))
  {
    note("field", flow->field)("components", flow->components);
    note("spacing", flow->spacing)("radius", flow->radius);
    if (flow->plane)
      note.in("plane")("point", flow->plane->point)("normal", flow->plane->normal);
  }
  if (const auto *arrows = std::get_if<Arrows>(&glyph))
    note("points", arrows->points)("scale", arrows->scale);
  if (const auto *lines = std::get_if<Streamlines>(&glyph))
    note("seeds", lines->seeds)("max_length", lines->max_length)("show_direction",
                                                                 lines->show_direction);
  if (const auto *spheres = std::get_if<Spheres>(&glyph))
  {
    note("name", spheres->name)("radius", spheres->radius);
    note("size_field", spheres->size_field)("scale", spheres->scale);
  }
}

void list(const Lister &note, const Camera &camera)
{
  note("near", camera.near_distance)("far", camera.far_distance);
  if (camera.is_fitted())
  {
    const detail::CameraFit fit = Access::fit(camera);
    note("from", fit.from)("up", fit.up)("orthographic", fit.orthographic);
    note("zoom", fit.magnification)("orbit", fit.turn)("after_clips", fit.after_clips);
    return;
  }
  note("position", camera.get_position())("focal_point", camera.get_focal_point());
  note("up", camera.get_up())("orthographic", camera.is_orthographic());
  note("opening", camera.get_opening());
}

void list(const Lister &note, const ColorBar &bar)
{
  note("field", bar.field)("label", bar.label)("horizontal", bar.horizontal);
  note("position", bar.position)("length", bar.length)("thickness", bar.thickness);
}

void list(const Lister &note, const SurfaceLighting &light)
{
  note("direction", light.direction)("ambient", light.ambient)("headlight", light.headlight);
  note("diffuse", light.diffuse)("specular", light.specular)("shininess", light.shininess);
}
} // namespace

Members members_of(const RenderView &view)
{
  Members members;
  const Lister note(members, "");
  note("name", view.name)("width", view.width)("height", view.height);
  note("rays_per_pixel_side", view.rays_per_pixel_side)("tolerance", view.tolerance);
  note("integrator", int(view.integrator))("c_rk", view.c_rk);
  note("title", view.title)("time", view.time)("text_scale", view.text_scale);
  note("show_frame_time", view.show_frame_time)("show_triad", view.show_triad);
  note("show_axes", view.show_axes);
  note("axis_scale", detail::Vec3{view.axis_scale[0], view.axis_scale[1], view.axis_scale[2]});

  const detail::Backdrop backdrop = Access::backdrop(view.background);
  note.in("background")("color", detail::to_color(backdrop.color));
  note.in("background")("transparent", backdrop.transparent)("skybox", bool(backdrop.skybox));

  list(note.in("lighting"), view.lighting);
  if (view.camera)
    list(note.in("camera"), *view.camera);
  if (const auto &height = view.height_field)
    note.in("height_field")("field", height->field)("scale", height->scale);
  if (const auto &moved = view.displacement)
  {
    note.in("displacement")("field", moved->field)("components", moved->components);
    note.in("displacement")("factor", moved->factor);
  }
  for (std::size_t i = 0; i < view.layers.size(); ++i)
    list_layer(note.in("layers", i), view.layers[i]);
  for (std::size_t i = 0; i < view.glyphs.size(); ++i)
    list_glyph(note.in("glyphs", i), view.glyphs[i]);
  for (std::size_t i = 0; i < view.color_bars.size(); ++i)
    list(note.in("color_bars", i), view.color_bars[i]);
  for (std::size_t i = 0; i < view.clips.size(); ++i)
  {
    if (const auto &level = Access::level(view.clips[i]))
      note.in("clips", i)("field", level->field)("value", level->value)("below",
                                                                        level->removes_below);
    const std::vector<detail::SceneClip> regions = Access::regions(view.clips[i]);
    for (std::size_t r = 0; r < regions.size(); ++r)
      note.in("clips", i).in("regions", r)("planes", regions[r].planes);
  }
  return members;
}
} // namespace dealii_raycast::testing
