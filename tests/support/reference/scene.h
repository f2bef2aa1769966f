#pragma once

#include "vec.h"

#include <optional>
#include <vector>

/// @file
/// A view in plain numbers. Each member means what its namesake in the public API means. Fields are
/// named by their index.

namespace reference
{
struct Camera
{
  Vec position, focal_point, up{0, 0, 1};
  double opening = 40; ///< In degrees, or the height of an orthographic picture.
  bool orthographic = false;
  double near = 0, far = infinity;
};

struct Knot
{
  double value = 0;
  Vec color;
  double extinction = 0;
};

struct Volume
{
  unsigned int field = 0;
  std::vector<Knot> knots;
  bool lit = false;
};

struct Surface
{
  enum Kind
  {
    mesh,
    boundary,
    cut,
    slice,
    isosurface
  };

  Kind kind = mesh;
  std::vector<Knot> knots = {}; ///< If there are none, `color` is used.
  unsigned int color_field = 0;
  Vec color{0.8, 0.8, 0.8};
  double opacity = 1;
  bool lit = false;

  std::vector<unsigned int> boundary_ids = {};
  Vec point = {}, normal = {};
  unsigned int level_field = 0;
  std::vector<double> levels = {};
};

struct Clip
{
  enum Kind
  {
    plane,       ///< The point a and the normal b.
    box,         ///< The lower corner a and the upper corner b.
    outside_box, ///< The same.
    wedge        ///< The point a, the axis b, and the start c.
  };

  Kind kind = plane;
  Vec a, b, c = {};
  double degrees = 0;
};

struct Light
{
  Vec direction{0.3, -0.5, 0.8};
  double ambient = 0.2, headlight = 0.3, diffuse = 0.4, specular = 0.1, shininess = 8;
};

struct Scene
{
  unsigned int width = 65, height = 49;
  Camera camera;
  Vec background{0.1, 0.3, 0.2};
  double tolerance = 2e-3;
  std::vector<Volume> volumes;
  std::vector<Surface> surfaces;
  std::vector<Clip> clips;
  Light light;

  /// These act on the library's view only. The Solid must be warped to match.
  std::optional<double> height_scale, displacement_factor;
};

/// What one ray sees.
struct Sample
{
  Vec color;
  double depth = infinity; ///< Of the nearest surface.
};

struct Picture
{
  unsigned int width = 0, height = 0;
  std::vector<Sample> pixels; ///< Row by row from the top.
};
} // namespace reference
