#include "api/view_schema.h"

#include "api/errors.h"
#include "api/limits.h"
#include "api/parameter_tree.h"
#include "api/parameter_values.h"

namespace dealii_raycast::detail
{
namespace
{
template <typename Parse>
ValueKind kind(const std::string &description, Parse parse)
{
  return {description, [parse](const std::string &text) { return parse(text).has_value(); }};
}

ValueKind text()
{
  return {"text", [](const std::string &) { return true; }};
}

ValueKind boolean()
{
  return kind("true or false", parse_boolean);
}

ValueKind count()
{
  return kind("a whole number", parse_count);
}

ValueKind number()
{
  return kind("a number, such as 0.5", parse_number);
}

ValueKind numbers(const std::string &description, std::size_t n)
{
  return kind(description, [n](const std::string &text) { return parse_numbers(text, n); });
}

ValueKind list()
{
  return numbers("numbers, such as 0.5, 1, 2", 0);
}

ValueKind xyz()
{
  return numbers("x, y, z", 3);
}

ValueKind rows(const std::string &description, std::size_t n)
{
  return kind(description + "; ...", [n](const std::string &text) { return parse_rows(text, n); });
}

ValueKind color()
{
  return kind("r, g, b from 0 to 1, or a colour's name", parse_color);
}

ValueKind choice(const std::vector<std::string> &words)
{
  return {"one of: " + joined(words), [words](const std::string &text)
          {
            return std::any_of(words.begin(), words.end(),
                               [&](const std::string &word)
                               { return plain_name(word) == plain_name(text); });
          }};
}

ValueKind background()
{
  return {color().description + ", or transparent or checkerboard", [](const std::string &text) {
            return parse_color(text) || choice({"transparent", "checkerboard"}).accepts(text);
          }};
}

EntrySchema enabled()
{
  return {"Enabled", "", boolean(),
          "If it is empty, true if any other entry in this subsection differs from its default."};
}

SectionSchema camera()
{
  return {
      "Camera",
      0,
      {{"Position", "", xyz(), "If it is empty, the camera is fitted to the mesh."},
       {"Focal point", "", xyz(), "What a camera with a Position looks at. Empty: the origin."},
       {"From", "", xyz(), "Points from the mesh to a fitted camera. Empty: automatic."},
       {"Up", "", xyz(), "Needs Position or From. Empty: z, or y for a camera that looks along z."},
       {"Projection", "perspective", choice({"perspective", "orthographic"}),
        "Orthographic needs Position or From."},
       {"Angle", "30", number(), "The vertical angle in degrees, in perspective from a Position."},
       {"Height", "", number(), "What an orthographic camera with a Position covers vertically."},
       {"Zoom", "1", number(), "Shows all so many times as large."},
       {"Azimuth", "", number(), "Orbits to the right, by degrees."},
       {"Elevation", "", number(), "Then orbits upward, by degrees."},
       {"Near", "", number(), "Nothing closer is drawn."},
       {"Far", "", number(), "Nothing farther is drawn."}},
      {}};
}

SectionSchema lighting()
{
  return {"Lighting",
          0,
          {{"Direction", "", xyz(), "To the key light. Empty: above the camera's left shoulder."},
           {"Ambient", "0.35", number(), "The light that comes from all sides."},
           {"Headlight", "0.4", number(), "The light at the camera."},
           {"Diffuse", "0.35", number(), "The key light."},
           {"Specular", "0.15", number(), "The key light's highlight."},
           {"Shininess", "40", number(), "Larger values make the highlight smaller."}},
          {}};
}

SectionSchema height_field()
{
  return {"Height field",
          0,
          {{"Field", "", text(), "Lifts a two-dimensional mesh along z. Empty: none."},
           {"Scale", "", number(), "Empty: the range becomes a third of the mesh's width."}},
          {}};
}

SectionSchema displacement()
{
  return {"Displacement",
          0,
          {{"Field", "", text(), "A vector field, or scalar fields between commas. Empty: none."},
           {"Factor", "1", number(), "Each point moves by the field times this."}},
          {}};
}

SectionSchema annotations()
{
  return {"Annotations",
          0,
          {{"Title", "", text(), "Stands at the top."},
           {"Time", "", number(), "A time to show."},
           {"Show frame time", "false", boolean(), "Shows the time of a frame in a series."},
           {"Show triad", "false", boolean(), "Shows the directions of the axes."},
           {"Text scale", "1", number(), "A factor on the size of text."}},
          {}};
}

SectionSchema color_bar()
{
  return {"Color bar",
          limits::color_bars,
          {enabled(),
           {"Field", "", text(), "Empty: the first that colours a layer."},
           {"Label", "", text(), "Empty: the field's name."},
           {"Horizontal", "false", boolean(), "Lays the bar along the bottom."},
           {"Position", "", numbers("x, y", 2),
            "Its centre, in shares of the picture from the lower left corner."},
           {"Length", "", number(), "As a share of the picture's side along the bar."},
           {"Thickness", "", number(), "As a share of the picture's shorter side."}},
          {}};
}

SectionSchema clip()
{
  return {"Clip",
          limits::clips,
          {{"Type", "", choice({"plane", "box", "outside box", "wedge", "none"}),
            "What is removed. The last switches this clip off."},
           {"Point", "0, 0, 0", xyz(), "On the plane, or on the wedge's axis."},
           {"Normal", "1, 0, 0", xyz(), "Points to the side of the plane that is removed."},
           {"Corner", "0, 0, 0", xyz(), "Of the box."},
           {"Opposite corner", "1, 1, 1", xyz(), "Of the box."},
           {"Axis", "0, 0, 1", xyz(), "Of the wedge."},
           {"Start", "1, 0, 0", xyz(), "The direction in which the wedge begins."},
           {"Angle", "90", number(), "Of the wedge, in degrees, by the right-hand rule."}},
          {}};
}

SectionSchema layer()
{
  return {
      "Layer",
      limits::layers,
      {{"Type", "",
        choice({"volume", "surface", "boundary", "cut face", "slice", "isosurface", "none"}),
        "The last switches this layer off."},
       {"Field", "", text(),
        "Empty: the first field for a volume or an isosurface, and Color for the others."},
       {"Values", "", list(), "Of an isosurface. Empty: the middle of the field's range."},
       {"Color field", "", text(), "Colours a surface of any type, in the place of Field."},
       {"Point", "0, 0, 0", xyz(), "On a slice."},
       {"Normal", "0, 0, 1", xyz(), "Of a slice."},
       {"Boundary ids", "", kind("whole numbers", parse_counts), "Empty: the whole boundary."},
       {"Color", "0.8, 0.8, 0.8", color(), "Of a surface that no field colours."},
       {"Opacity", "1", number(), "Of a surface, from 0 to 1, at normal incidence."},
       {"Lit", "", boolean(), "Empty: all but volumes, slices and flat meshes are lit."},
       {"Color map", "viridis", text(),
        "viridis, inferno, turbo, cool to warm, grey, or a ParaView preset's file."},
       {"Preset", "", text(), "Picks one of several presets in that file."},
       {"Color stops", "", rows("position, r, g, b", 4),
        "Replace the map's colours. Positions go from 0 to 1."},
       {"Reversed", "false", boolean(), "Takes the colours from the other end."},
       {"NaN color", "", color(), "For cells that are not finite. Empty: the map's."},
       {"Scale", "linear", choice({"linear", "symmetric", "logarithmic"}), "Of the colour range."},
       {"Minimum", "", number(), "Of the colour range. Empty: from the data."},
       {"Maximum", "", number(), "Of the colour range. Empty: from the data."},
       {"Opacity stops", "", rows("position, opacity", 2),
        "A volume's share of Extinction along the map. Both go from 0 to 1."},
       {"Extinction", "", number(), "Per unit length, at full opacity. Empty: suits the domain."},
       {"Knots", "", rows("value, r, g, b, extinction", 5),
        "Replace the map, the range and the extinction."},
       {"Mesh lines", "false", boolean(), "Draws the cells' edges on a surface."},
       {"Mesh line color", "black", color(), "Of these edges."},
       {"Mesh line width", "1", number(), "In pixels."},
       {"Contour lines", "false", boolean(), "Draws lines of constant value on a surface."},
       {"Contour field", "", text(), "Empty: the field that colours the surface."},
       {"Contour values", "", list(), "Empty: they divide the range evenly."},
       {"Number of contours", "9", count(), "If there are no Contour values."},
       {"Contour color", "black", color(), "Of these lines."},
       {"Contour width", "1", number(), "In pixels."}},
      {}};
}

SectionSchema view()
{
  return {"View",
          limits::views,
          {enabled(),
           {"Name", "", text(), "Stands for the view in a time series and in messages."},
           {"Width", "1024", count(), "In pixels."},
           {"Height", "768", count(), "In pixels."},
           {"Background", "black", background(), "What lies behind everything."},
           {"Tolerance", "0.002", number(), "Bounds each channel's error."},
           {"Rays per pixel side", "1", count(), "More than one smooths edges."},
           {"Integrator", "error controlled",
            choice({"error controlled", "euler", "heun2", "heun3", "rk4", "gauss", "simpson"}),
            "Only the first meets Tolerance."},
           {"Halving threshold", "0.5", number(),
            "c_RK: the others halve a step while its length times the absorption is larger."}},
          {camera(), layer(), clip(), height_field(), displacement(), lighting(), color_bar(),
           annotations()}};
}
} // namespace

const SectionSchema &view_schema()
{
  static const SectionSchema schema = {
      "",
      0,
      {{"Format version", "1", count(), "Later releases read all earlier versions."}},
      {view()}};
  return schema;
}
} // namespace dealii_raycast::detail
