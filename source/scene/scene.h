#pragma once

#include "base/projection.h"
#include "geometry/element.h"
#include "optics/color_table.h"
#include "optics/scheme.h"
#include "optics/user_optics.h"

#include <optional>
#include <variant>
#include <vector>

namespace dealii_raycast::detail
{
/// An emitting and absorbing medium: a field with a table, or the user's.
struct SceneVolume
{
  unsigned int field = 0;
  ColorTable table;
  bool lit = false;
  std::optional<UserOptics> medium;
};

struct LineStyle
{
  Rgb color{};
  double width = 1; ///< In pixels.
};

/// The cells of a two-dimensional mesh. The other places need three dimensions.
struct OnCells
{
};

struct OnBoundary
{
  std::vector<std::uint32_t> ids; ///< Empty for all.
};

/// Where the clips cut through the domain.
struct OnCuts
{
};

struct OnPlane
{
  Plane plane;
};

/// Where a field has one of some values.
struct OnLevels
{
  unsigned int field = 0;
  std::vector<double> values;
};

/// Where a surface lies. Code that treats the places differently visits all of them, so that the
/// compiler names each spot that a new one needs.
using SurfacePlace = std::variant<OnCells, OnBoundary, OnCuts, OnPlane, OnLevels>;

struct SceneSurface
{
  SurfacePlace place;

  std::optional<unsigned int> color_field; ///< Without one, `color` is used.
  ColorTable table;
  Rgb color{};
  double opacity = 1; ///< At normal incidence.
  bool lit = false;
  std::optional<UserOptics> material; ///< Replaces colour and opacity.

  std::optional<LineStyle> mesh_lines;
  std::optional<LineStyle> contour_lines;
  unsigned int contour_field = 0;
  std::vector<double> contour_levels; ///< Sorted.
};

/// Removes the points that lie on the normal's side of all its planes.
struct SceneClip
{
  std::vector<Plane> planes;
};

/// Two-sided Blinn-Phong lighting. With n the normal that faces the eye, v the direction to the eye
/// and l that to the light, a colour c becomes
/// c (ambient + headlight n.v + diffuse max(n.l, 0)) + specular max(n.h, 0)^shininess.
/// Volumes have no sides, and take absolute values in place of the maxima.
struct SceneLight
{
  Vec3 direction; ///< To the light: a unit vector in world coordinates.
  double ambient{}, headlight{}, diffuse{}, specular{}, shininess{};
};

/// The most surfaces in a scene, where each level of an isosurface counts as one.
inline constexpr unsigned int max_surfaces = 4096;

/// A view with nothing left automatic, checked, and the same on all ranks. The defaults of its
/// options are those of RenderView, and are not repeated here.
struct Scene
{
  Projection projection;
  double tolerance{};
  double domain_size = 1; ///< The diagonal of the box around the whole warped mesh.
  Scheme scheme = Scheme::error_controlled;
  double c_rk{};
  Warp warp;
  std::vector<SceneVolume> volumes;
  std::vector<SceneSurface> surfaces; ///< At equal depth, the later one is in front.
  std::vector<SceneClip> clips;
  SceneLight light;
};
} // namespace dealii_raycast::detail
