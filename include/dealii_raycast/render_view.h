#pragma once

#include <dealii_raycast/background.h>
#include <dealii_raycast/camera.h>
#include <dealii_raycast/clip.h>
#include <dealii_raycast/glyphs.h>
#include <dealii_raycast/layers.h>

#include <deal.II/base/tensor.h>

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace dealii_raycast
{
/// Two-sided Blinn-Phong lighting, from a light at the camera and a distant key light.
struct SurfaceLighting
{
  /// Points to the key light. Unless it is set, that is above the camera's left shoulder.
  std::optional<dealii::Tensor<1, 3>> direction;

  double ambient = 0.35;
  double headlight = 0.4;
  double diffuse = 0.35;  ///< Of the key light.
  double specular = 0.15; ///< Of the key light's white highlight.
  double shininess = 40;
};

/// Lifts a flat two-dimensional mesh along z, by a field times a scale.
struct HeightField
{
  /// An empty name stands for the first field.
  std::string field = {};

  /// Unless it is set, the field's range becomes a third of the mesh's width.
  std::optional<double> scale = {};
};

/// Moves each point of the mesh by a vector field times a factor.
struct DisplacementField
{
  std::string field = {};
  double factor = 1;

  /// Instead of `field`: one scalar field for each of x, y and perhaps z.
  std::vector<std::string> components = {};
};

/// A legend for the colours of a layer or of glyphs.
struct ColorBar
{
  /// The bar belongs to the first layer, or else the first glyphs, that this field colours. If the
  /// name is empty, any field will do.
  std::string field = {};

  /// Unless it is set, the field's name.
  std::optional<std::string> label = {};

  bool horizontal = false;

  /// The centre of the coloured strip, in shares of the picture's width and height from its lower
  /// left corner. By default, upright bars stand at the right edge and others at the bottom.
  std::optional<std::array<double, 2>> position = {};

  std::optional<double> length = {};    ///< As a share of the picture's side along the bar.
  std::optional<double> thickness = {}; ///< As a share of the picture's shorter side.
};

/// One picture: its size, its camera, and what it shows. Nothing here communicates. A view is
/// checked when it is rendered, and must then be the same on all ranks.
struct RenderView
{
  using Layer = std::variant<Volume, Surface, BoundarySurface, CutFace, Slice, Isosurface>;
  using Glyph = std::variant<Arrows, Streamlines, Spheres>;

  /// How volumes are integrated. Only the first meets `tolerance`. The others are schemes of fixed
  /// order that halve a step while its length times the absorption exceeds `c_rk`.
  enum class Integrator
  {
    error_controlled,
    euler,
    heun2,
    heun3,
    rk4,
    gauss,
    simpson
  };

  void add(Layer layer);
  void add(Glyph glyph);
  void add(Clip clip);
  void add(ColorBar color_bar);

  /// Stands for the view in a time series and in messages. May be empty.
  std::string name;

  /// In pixels, each at most 32,768.
  unsigned int width = 1024, height = 768;

  /// Unless it is set, Camera::fit().
  std::optional<Camera> camera;

  Background background;

  /// A bound on each channel's distance from the exact integral, at least 1e-5. The default is half
  /// an 8-bit step.
  double tolerance = 2e-3;

  /// Each pixel is the mean of this many times this many rays, at most 8.
  unsigned int rays_per_pixel_side = 1;

  Integrator integrator = Integrator::error_controlled;
  double c_rk = 0.5;

  /// They mix in the order of their depth. Of surfaces at equal depth, the later one is in front. A
  /// view with neither layers nor glyphs draws the first field, or the mesh if there is no field.
  std::vector<Layer> layers;
  std::vector<Clip> clips;

  SurfaceLighting lighting;

  /// These move all layers and glyphs.
  std::optional<HeightField> height_field;
  std::optional<DisplacementField> displacement;

  /// @name Annotations
  /// They are drawn into PPM and PNG files.
  /// @{
  std::vector<ColorBar> color_bars;
  std::string title; ///< In UTF-8.
  std::optional<double> time;
  bool show_frame_time = false; ///< Show the time that RaycastOut::render_frame() is given.
  bool show_triad = false;      ///< Show the directions of the axes.
  double text_scale = 1;        ///< A factor on the size of text, which follows the picture's.
  bool show_axes = false;       ///< Show a box around the mesh, with numbers. In 2D it is a frame.
  /// @}

  /// Stretches the mesh along x, y and z. The camera stands in the stretched space. Clips, slices
  /// and the numbers on the axes keep the mesh's own coordinates.
  std::array<double, 3> axis_scale = {1, 1, 1};

  /// They mix with the layers in the order of their depth. On a surface, they lie on top.
  std::vector<Glyph> glyphs = {};
};
} // namespace dealii_raycast
