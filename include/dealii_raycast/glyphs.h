#pragma once

#include <dealii_raycast/color.h>
#include <dealii_raycast/transfer_function.h>

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <optional>
#include <string>
#include <vector>

namespace dealii_raycast
{
/// What all glyphs have in common. Glyphs are opaque objects that a RenderView draws beside its
/// layers. Nothing here communicates, and all is checked when it is rendered.
struct GlyphStyle
{
  /// The field that colours the glyphs. If the name is empty, `color` is used.
  std::string color_field;
  TransferFunction transfer_function;
  Color color{0.8, 0.8, 0.8};

  /// Unless it is set, glyphs on a flat mesh or on a plane show their true colours, and all others
  /// are lit.
  std::optional<bool> lit;
};

/// A plane through a three-dimensional mesh, given as a Slice is.
struct GlyphPlane
{
  dealii::Point<3> point = {};
  dealii::Tensor<1, 3> normal = dealii::Point<3>(0, 0, 1);
};

/// What the glyphs of a vector field have in common.
struct FlowStyle : GlyphStyle
{
  /// An empty name stands for the first vector field.
  std::string field;

  /// Instead of `field`: one scalar field for each of x, y and perhaps z.
  std::vector<std::string> components;

  /// If it is set, the points or the seeds, and all vectors, are projected onto it.
  std::optional<GlyphPlane> plane;

  /// The distance of automatic points, seeds or lines. Unless it is set, it suits the picture.
  std::optional<double> spacing;

  /// Of an arrow's shaft, or of a line's tube. Unless it is set, it suits the picture.
  std::optional<double> radius;
};

/// Arrows that start at points of the mesh, and show a vector field there.
struct Arrows : FlowStyle
{
  explicit Arrows(std::string field = "");

  /// The same on all ranks. Those outside the mesh are left out. If there are none, an even grid
  /// is used.
  std::vector<dealii::Point<3>> points;

  /// An arrow is this many times its vector. Unless it is set, the longest arrow is about as long
  /// as the arrows are apart.
  std::optional<double> scale;
};

/// Tubes that follow a vector field from their seeds, with it and against it.
struct Streamlines : FlowStyle
{
  explicit Streamlines(std::string field = "", std::vector<dealii::Point<3>> seeds = {});

  /// The same on all ranks. Those outside the mesh are left out. If there are none, they are spread
  /// evenly.
  std::vector<dealii::Point<3>> seeds;

  /// The arc length in each direction. Unless it is set, it is twice the mesh's diagonal.
  std::optional<double> max_length;

  /// Put arrowheads on the lines. Unless it is set, automatic lines on a surface or a plane have
  /// them.
  std::optional<bool> show_direction;
};

/// A sphere around each point from RaycastInput::add_particles() or RaycastInput::add_points(). The
/// `color_field` is one of their properties, or else a field of the mesh.
struct Spheres : GlyphStyle
{
  /// An empty name stands for the first set of points.
  explicit Spheres(std::string name = "");

  std::string name;

  /// Unless it is set, it suits the picture and the number of points.
  std::optional<double> radius;

  /// A property that the radii are proportional to. Each is then `scale` times its value. Unless
  /// that is set, the largest sphere has the `radius`.
  std::string size_field;
  std::optional<double> scale;
};
} // namespace dealii_raycast
