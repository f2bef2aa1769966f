#pragma once

#include "output/annotations.h"
#include "view/parts/limits.h"
#include "view/parts/option_limits.h"

#include <dealii_raycast/render_view.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

// The table of view options. A row gives an option's name in files, its member, its description and
// its limits. Its default is that of the member. Four visitors walk the rows:
//
//   view/parts/check_limits.cc   refuses a value that is outside its limits;
//   view/check/view_digest.cc    hashes the values, so that the ranks can compare their views;
//   parameters/view_schema.cc    declares the entries of files, and lists them for the manual;
//   parameters/view_reader.cc    fills the members from a file.
//
// OptionVisitor says what each call in the table means. Names and defaults are part of the format
// of view files, so a row may be added but never changed.
namespace dealii_raycast::detail
{
// ---- Choices. Files name the enumerators of a type by these words, in their order.

inline std::vector<std::string> choices(RenderView::Integrator)
{
  return {"error controlled", "euler", "heun2", "heun3", "rk4", "gauss", "simpson"};
}

inline std::vector<std::string> choices(ColorRange::Scale)
{
  return {"linear", "symmetric", "logarithmic", "signed logarithmic", "categorical"};
}

// ---- Cameras, clips and colour maps. Functions make these, so files hold the arguments of those
// functions, which parameters/view_arguments.cc calls.

struct CameraArguments
{
  enum class Rays
  {
    perspective,
    orthographic
  };

  std::optional<dealii::Point<3>> position, focal_point;
  std::optional<dealii::Tensor<1, 3>> from, up;
  Rays rays = Rays::perspective;
  double angle = 30, zoom = 1;
  std::optional<double> height, azimuth, elevation, near, far;
  bool after_clips = false;
};

inline std::vector<std::string> choices(CameraArguments::Rays)
{
  return {"perspective", "orthographic"};
}

template <typename Table>
void list_options(Table &table, CameraArguments &camera)
{
  table.row("Position", camera.position,
            "Where the camera stands. If this is empty, the camera is fitted to the mesh.");
  table.row("Focal point", camera.focal_point,
            "What a camera with a Position looks at. If this is empty, it looks at the origin.");
  table.row("From", camera.from,
            "Points from the mesh to a fitted camera. If this is empty, a direction is chosen.");
  table.row("Up", camera.up,
            "Needs Position or From. If this is empty, up is z, or y when looking along z.");
  table.row("Projection", camera.rays, "An orthographic camera needs Position or From.");
  table.row("Angle", camera.angle,
            "The vertical angle, in degrees, of a perspective camera with a Position.");
  table.row("Height", camera.height,
            "The length that an orthographic camera with a Position covers vertically.");
  table.row("Zoom", camera.zoom, "Shows everything so many times as large.");
  table.row("Azimuth", camera.azimuth, "Orbits to the right by so many degrees.");
  table.row("Elevation", camera.elevation, "Then orbits upward by so many degrees.");
  table.row("Near", camera.near, "Nothing closer to the camera is drawn.");
  table.row("Far", camera.far, "Nothing farther from the camera is drawn.");
  table.row("After clips", camera.after_clips,
            "Fits the camera to what the clips leave of the mesh.");
}

struct ClipArguments
{
  enum class Shape
  {
    plane,
    box,
    outside_box,
    wedge,
    below,
    above,
    none
  };

  std::optional<Shape> shape;
  dealii::Point<3> point, normal{1, 0, 0}, corner, opposite_corner{1, 1, 1};
  dealii::Point<3> axis{0, 0, 1}, start{1, 0, 0};
  double angle = 90;
  std::string field;
  double value = 0;
};

inline std::vector<std::string> choices(ClipArguments::Shape)
{
  return {"plane", "box", "outside box", "wedge", "below", "above", "none"};
}

template <typename Table>
void list_options(Table &table, ClipArguments &clip)
{
  table.row("Type", clip.shape, "What is removed. The last choice switches this clip off.");
  table.row("Point", clip.point, "A point on the plane, or on the wedge's axis.");
  table.row("Normal", clip.normal, "Points to the side of the plane that is removed.");
  table.row("Corner", clip.corner, "One corner of the box.");
  table.row("Opposite corner", clip.opposite_corner, "The corner across the box from it.");
  table.row("Axis", clip.axis, "The direction of the wedge's axis.");
  table.row("Start", clip.start, "The direction in which the wedge begins.");
  table.row("Angle", clip.angle, "The wedge's angle in degrees, by the right-hand rule.");
  table.row("Field", clip.field,
            "The field that is below or above. If this is empty, it is the first one.");
  table.row("Value", clip.value, "What that field is below or above where it is removed.");
}

struct ColorMapArguments
{
  std::string name = "viridis", preset;
  std::optional<std::vector<ColorMap::Stop>> stops;
  std::optional<std::vector<ColorMap::OpacityStop>> opacities;
  std::optional<Color> nan_color;
  bool reversed = false;
};

template <typename Table>
void list_options(Table &table, ColorMapArguments &map)
{
  table.row("Color map", map.name,
            "viridis, inferno, turbo, cool to warm, grey, or the file of a ParaView preset.");
  table.row("Preset", map.preset, "Picks one of several presets in that file.");
  table.row("Color stops", map.stops, "Replace the map's colours. Positions go from 0 to 1.");
  table.row("Reversed", map.reversed, "Takes the colours from the other end.");
  table.row("NaN color", map.nan_color,
            "Replaces the map's colour for values that are not finite.");
  table.row("Opacity stops", map.opacities,
            "A volume's share of Extinction along the map. Both numbers go from 0 to 1.");
}

// ---- Layers

template <typename Table>
void list_options(Table &table, TransferFunction &function)
{
  constexpr OptionLimits end = only_finite("An end of a colour range");
  table.part(function.map);
  table.row("Scale", function.range.scale, "How the field's values are spread over the map.");
  table.row("Minimum", function.range.lower,
            "The value at the map's lower end. If this is empty, the data give it.", end);
  table.row("Maximum", function.range.upper,
            "The value at the map's upper end. If this is empty, the data give it.", end);
  table.row("Percentiles", function.range.percents,
            "The data's range runs between these two percentiles, and not between its extremes.");
  table.row("Threshold", function.range.threshold,
            "A signed logarithmic scale is linear within this distance of zero.");
  table.row("Extinction", function.extinction,
            "A volume's extinction per unit length, at full opacity. If this is empty, it suits "
            "the domain's size.",
            between(0, largest_double, "The extinction"));
  table.row("Knots", function.knots, "Replace the map, the range and the extinction.");
}

template <typename Table>
void list_options(Table &table, MeshLines &lines)
{
  table.row("Mesh line color", lines.color, "The colour of these edges.",
            only_finite("The colour of lines"));
  table.row("Mesh line width", lines.width, "Their width in pixels.",
            between(0, limits::line_width, "The width of lines"));
}

template <typename Table>
void list_options(Table &table, ContourLines &lines)
{
  table.row("Contour field", lines.field,
            "If this is empty, the lines follow the field that colours the surface.");
  table.row("Contour values", lines.values, "If there are none, the lines divide the range evenly.",
            at_most(limits::contour_values, "contour values"));
  table.row("Number of contours", lines.n_values, "Counts only if there are no Contour values.",
            lines.values.empty() ? between(0, limits::contour_values, "The number of contours")
                                 : OptionLimits());
  table.row("Contour color", lines.color, "The colour of these lines.",
            only_finite("The colour of lines"));
  table.row("Contour width", lines.width, "Their width in pixels.",
            between(0, limits::line_width, "The width of lines"));
}

/// Every layer has this row, for the field that it shows.
template <typename Table>
void list_field(Table &table, std::string &field)
{
  table.row("Field", field,
            "If this is empty, a volume or an isosurface shows the first field, and any other "
            "surface has its Color.");
}

template <typename Table>
void list_style(Table &table, SurfaceStyle &style)
{
  table.row("Color field", style.color_field,
            "Colours a surface of any type, in the place of Field.");
  table.part(style.transfer_function);
  table.row("Color", style.color, "The colour of a surface that no field colours.",
            only_finite("The colour"));
  table.row("Opacity", style.opacity, "A surface's opacity at normal incidence.",
            between(0, 1, "The opacity"));
  table.row("Lit", style.lit, "Surfaces are lit by default, except slices and flat meshes.");
  table.toggle("Mesh lines", style.mesh_lines, "Draws the cells' edges on a surface.");
  table.toggle("Contour lines", style.contour_lines, "Draws lines of constant value on a surface.");
  table.function(style.material);
}

template <typename Table>
void list_options(Table &table, Volume &volume)
{
  list_field(table, volume.field);
  table.part(volume.transfer_function);
  table.row("Lit", volume.lit, "Volumes are unlit by default.");
  table.function(volume.medium);
}

template <typename Table>
void list_options(Table &table, Surface &surface)
{
  list_field(table, surface.color_field);
  list_style(table, surface);
}

template <typename Table>
void list_options(Table &table, BoundarySurface &boundary)
{
  list_field(table, boundary.color_field);
  list_style(table, boundary);
  table.row("Boundary ids", boundary.boundary_ids,
            "If there are none, the whole boundary is drawn.");
}

template <typename Table>
void list_options(Table &table, CutFace &cut)
{
  list_field(table, cut.color_field);
  list_style(table, cut);
}

template <typename Table>
void list_options(Table &table, Slice &slice)
{
  list_field(table, slice.color_field);
  list_style(table, slice);
  table.row("Point", slice.point, "A point on a slice.", only_finite("The slice's point"));
  table.row("Normal", slice.normal, "The normal of a slice.", not_zero("The slice's normal"));
}

template <typename Table>
void list_options(Table &table, Isosurface &isosurface)
{
  list_field(table, isosurface.field);
  list_style(table, isosurface);
  table.row("Values", isosurface.values,
            "The levels of an isosurface. If there are none, it lies in the middle of the range.",
            only_finite("An isovalue"));
}

/// One alternative of RenderView::Layer.
struct LayerKind
{
  const char *type; ///< In files.
  const char *noun; ///< In messages.
  unsigned int dim; ///< Of the meshes that it can be drawn on.
  RenderView::Layer default_value;
};

inline const auto &layer_kinds()
{
  static const std::array kinds = {
      LayerKind{"volume", "A medium", 3, Volume()},
      LayerKind{"surface", "A Surface", 2, Surface()},
      LayerKind{"boundary", "A BoundarySurface", 3, BoundarySurface()},
      LayerKind{"cut face", "A CutFace", 3, CutFace()},
      LayerKind{"slice", "A Slice", 3, Slice("", {0, 0, 0}, dealii::Point<3>(0, 0, 1))},
      LayerKind{"isosurface", "An Isosurface", 3, Isosurface()}};
  static_assert(std::tuple_size_v<decltype(kinds)> == std::variant_size_v<RenderView::Layer>,
                "List each alternative of RenderView::Layer here, in its order.");
  return kinds;
}

template <typename Table>
void list_options(Table &table, RenderView::Layer &layer)
{
  table.one_of(layer_kinds(), layer, "What is drawn. The last choice switches this layer off.");
}

// ---- Glyphs

template <typename Table>
void list_style(Table &table, GlyphStyle &style)
{
  table.row("Color field", style.color_field,
            "A field that colours the glyphs, or a property of the points.");
  table.part(style.transfer_function);
  table.row("Color", style.color, "The colour of glyphs that no field colours.",
            only_finite("The colour"));
  table.row("Lit", style.lit, "Glyphs are lit by default, except on a flat mesh or on a plane.");
}

template <typename Table>
void list_options(Table &table, GlyphPlane &plane)
{
  table.row("Point", plane.point, "A point on that plane.", only_finite("The plane's point"));
  table.row("Normal", plane.normal, "The normal of that plane.", not_zero("The plane's normal"));
}

template <typename Table>
void list_radius(Table &table, std::optional<double> &radius)
{
  table.row("Radius", radius,
            "Of a shaft, a tube or a sphere. If this is empty, it suits the picture.",
            positive("The radius"));
}

template <typename Table>
void list_flow(Table &table, FlowStyle &flow)
{
  table.row("Field", flow.field,
            "The vector field of arrows or streamlines. If this is empty, it is the first one.");
  table.row("Components", flow.components, "Scalar fields for x, y and z, in the place of Field.");
  list_style(table, flow);
  table.toggle("On plane", flow.plane, "Projects arrows or streamlines onto a plane.");
  table.row(
      "Spacing", flow.spacing,
      "The distance of automatic arrows or streamlines. If this is empty, it suits the picture.",
      positive("The spacing"));
  list_radius(table, flow.radius);
}

template <typename Table>
void list_options(Table &table, Arrows &arrows)
{
  list_flow(table, arrows);
  table.row("Points", arrows.points, "Where arrows start. If there are none, they lie on a grid.",
            only_finite("A point of the arrows"));
  table.row("Factor", arrows.scale, "An arrow is its vector times this. In C++ it is scale.",
            positive("The scale"));
}

template <typename Table>
void list_options(Table &table, Streamlines &lines)
{
  list_flow(table, lines);
  table.row("Seeds", lines.seeds,
            "Where streamlines start. If there are none, they are spread evenly.",
            only_finite("A seed"));
  table.row("Maximum length", lines.max_length,
            "The arc length in each direction. If this is empty, it is twice the mesh's diagonal.",
            positive("The maximum length"));
  table.row("Show direction", lines.show_direction,
            "Puts arrowheads on streamlines. Automatic ones on a surface or a plane have them by "
            "default.");
}

template <typename Table>
void list_options(Table &table, Spheres &spheres)
{
  table.row("Name", spheres.name,
            "The points or particles that spheres show. If this is empty, it is the first set.");
  list_style(table, spheres);
  list_radius(table, spheres.radius);
  table.row("Size field", spheres.size_field,
            "A property that the spheres' radii are proportional to.");
  table.row("Factor", spheres.scale, "A sphere's radius is its Size field times this.",
            positive("The scale"));
}

/// One alternative of RenderView::Glyph.
struct GlyphKind
{
  const char *type; ///< In files.
  RenderView::Glyph default_value;
};

template <typename Table>
void list_options(Table &table, RenderView::Glyph &glyph)
{
  static const std::array kinds = {GlyphKind{"arrows", Arrows()},
                                   GlyphKind{"streamlines", Streamlines()},
                                   GlyphKind{"spheres", Spheres()}};
  static_assert(std::tuple_size_v<decltype(kinds)> == std::variant_size_v<RenderView::Glyph>,
                "List each alternative of RenderView::Glyph here.");
  table.one_of(kinds, glyph, "What is drawn. The last choice switches these glyphs off.");
}

// ---- The rest of a view

template <typename Table>
void list_options(Table &table, HeightField &height)
{
  table.row("Field", height.field,
            "Lifts a two-dimensional mesh along z. If this is empty, the mesh is not lifted.");
  table.row("Scale", height.scale,
            "If this is empty, the field's range becomes a third of the mesh's width.",
            only_finite("The height field's scale"));
}

template <typename Table>
void list_options(Table &table, DisplacementField &displacement)
{
  // This one entry stands for both `field` and `components`.
  table.row("Field", displacement,
            "A vector field, or scalar fields between commas. If this is empty, nothing moves.");
  table.row("Factor", displacement.factor, "Each point moves by the field times this.",
            only_finite("The displacement's factor"));
}

template <typename Table>
void list_options(Table &table, SurfaceLighting &light)
{
  table.row("Direction", light.direction,
            "Points to the key light. If this is empty, it is above the camera's left shoulder.",
            not_zero("The direction of the light"));
  table.row("Ambient", light.ambient, "The light that comes from all sides.",
            between(0, 10, "The ambient light"));
  table.row("Headlight", light.headlight, "The light at the camera.",
            between(0, 10, "The headlight"));
  table.row("Diffuse", light.diffuse, "The key light.", between(0, 10, "The diffuse light"));
  table.row("Specular", light.specular, "The key light's highlight.",
            between(0, 10, "The specular light"));
  table.row("Shininess", light.shininess, "Larger values make the highlight smaller.",
            between(1, 1000, "The shininess"));
}

template <typename Table>
void list_options(Table &table, ColorBar &bar)
{
  table.row("Field", bar.field, "If this is empty, the first field that colours a layer is shown.");
  table.row("Label", bar.label, "If this is empty, the label is the field's name.",
            at_most(max_annotation_size, "bytes in the label"));
  table.row("Horizontal", bar.horizontal, "Lays the bar along the bottom.");
  table.row("Position", bar.position,
            "The bar's centre, in shares of the picture from its lower left corner.",
            between(0, 1, "A coordinate of the position"));
  table.row("Length", bar.length, "A share of the picture's side along the bar.",
            between(0, 1, "The length"));
  table.row("Thickness", bar.thickness, "A share of the picture's shorter side.",
            between(0, 1, "The thickness"));
}

/// The members of a view that files keep in the subsection "Annotations".
struct AnnotationsOf
{
  RenderView &view;
};

template <typename Table>
void list_options(Table &table, AnnotationsOf &annotations)
{
  RenderView &view = annotations.view;
  table.row("Title", view.title, "Stands at the top of the picture.",
            at_most(max_annotation_size, "bytes in the title"));
  table.row("Time", view.time, "A time to show in the upper left corner.");
  table.row("Show frame time", view.show_frame_time, "Shows the time of a frame in a series.");
  table.row("Show triad", view.show_triad, "Shows the directions of the axes.");
  table.row("Show axes", view.show_axes, "Shows a box with ticks and numbers, or a frame in 2D.");
  table.row("Text scale", view.text_scale, "A factor on the size of text.",
            between(0.1, 10, "The text scale"));
}

template <typename Table>
void list_options(Table &table, RenderView &view)
{
  table.topic("the name");
  table.row("Name", view.name, "Stands for the view in a time series and in messages.");

  table.topic("the size");
  table.row("Width", view.width, "The picture's width in pixels.",
            between(1, limits::image_side, "The width"));
  table.row("Height", view.height, "The picture's height in pixels.",
            between(1, limits::image_side, "The height"));
  table.row("Rays per pixel side", view.rays_per_pixel_side, "More than one smooths edges.",
            between(1, limits::rays_per_pixel_side, "The number of rays per pixel side"));

  table.topic("the background");
  table.row("Background", view.background, "What lies behind everything.",
            only_finite("The background's colour"));

  table.topic("the tolerance or the integrator");
  table.row("Tolerance", view.tolerance, "Bounds the error of each colour channel.",
            between(limits::least_tolerance, 1, "The tolerance"));
  table.row("Integrator", view.integrator, "Only the first choice meets Tolerance.");
  table.row("Halving threshold", view.c_rk,
            "The other integrators halve a step while its length times the absorption exceeds "
            "this. In C++ it is c_rk.",
            between(limits::least_c_rk, infinity, "c_rk"));

  table.topic("the scale of the axes");
  table.row("Axis scale", view.axis_scale, "Stretches the mesh by a factor along each axis.",
            between(1 / limits::axis_scale, limits::axis_scale, "A factor of the axis scale"));

  table.topic("the camera");
  table.section("Camera", view.camera);

  table.topic("the layers");
  table.numbered("Layer", view.layers, limits::layers, "layer");

  table.topic("the glyphs");
  table.numbered("Glyph", view.glyphs, limits::glyphs, "glyph");

  table.topic("the clips, the height field or the displacement");
  table.numbered("Clip", view.clips, limits::clips, "clip");
  table.section("Height field", view.height_field);
  table.section("Displacement", view.displacement);

  table.topic("the lighting");
  table.section("Lighting", view.lighting);

  table.topic("the annotations");
  table.numbered("Color bar", view.color_bars, limits::color_bars, "colour bar");
  AnnotationsOf annotations{view};
  table.section("Annotations", annotations);
}
} // namespace dealii_raycast::detail
