#pragma once

#include "base/projection.h"
#include "geometry/element.h"
#include "optics/color_table.h"
#include "optics/scheme.h"
#include "optics/user_optics.h"

#include <map>
#include <optional>
#include <set>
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
  unsigned int layer = 0; ///< Its place among the user's layers.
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

/// Where the planes of the clips cut through the domain.
struct OnCuts
{
};

struct OnPlane
{
  Plane plane;
};

/// Where a field has one of some values, or jumps across it.
struct OnLevels
{
  unsigned int field = 0;
  std::vector<double> values;
  std::optional<unsigned int> clip = {}; ///< If this is the cut of a FieldClip, its index.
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

  /// Its place among the user's layers. A surface without one is not drawn: it marks the border of
  /// a FieldClip for the volumes.
  std::optional<unsigned int> layer = 0;

  /// The surface has a hole wherever one of these has.
  Span<const unsigned int> needed_fields() const
  {
    if (material)
      return material->fields;
    return {color_field ? &*color_field : nullptr, color_field ? 1U : 0U};
  }
};

/// Removes the points that lie on the normal's side of all its planes.
struct SceneClip
{
  std::vector<Plane> planes;
};

/// Removes the points where a field is below a value, or above it. It leaves the field's holes, and
/// the cells on which that is not finite.
struct FieldClip
{
  unsigned int field = 0;
  double value = 0;
  bool removes_below = true;

  /// How far a value lies on the side that is removed.
  double excess(double x) const { return removes_below ? value - x : x - value; }

  /// Values within @p margin of the border stay, and so do those that miss it by rounding.
  bool removes(double x, double margin = 0) const
  {
    constexpr double rounding = 1e-13;
    return excess(x) > margin + rounding * std::abs(value);
  }

  /// Of the values within @p bounds, which are empty for a cell without any. The margin covers the
  /// rounding in a net.
  bool removes_some(const Interval &bounds) const { return removes_at(bounds, removes_below); }
  bool removes_all(const Interval &bounds) const { return removes_at(bounds, !removes_below); }

private:
  bool removes_at(const Interval &bounds, bool lower_end) const
  {
    constexpr double net_roundoff = 1e-10;
    return !bounds.empty() &&
           removes(lower_end ? bounds.lower : bounds.upper, net_roundoff * bounds.width());
  }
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
  std::vector<FieldClip> field_clips;
  SceneLight light;
};

/// The slots of all fields that the tracer reads for some scenes.
inline std::set<unsigned int> fields_read(const std::vector<Scene> &scenes)
{
  std::set<unsigned int> slots;
  const auto add = [&](const auto &more) { slots.insert(more.begin(), more.end()); };
  for (const Scene &scene : scenes)
  {
    add(scene.warp.slots());
    for (const FieldClip &clip : scene.field_clips)
      slots.insert(clip.field);
    for (const SceneVolume &volume : scene.volumes)
      add(volume.medium ? volume.medium->fields : std::vector{volume.field});
    for (const SceneSurface &surface : scene.surfaces)
    {
      add(surface.needed_fields());
      if (surface.contour_lines)
        slots.insert(surface.contour_field);
      if (const auto *on = std::get_if<OnLevels>(&surface.place))
        slots.insert(on->field);
    }
  }
  return slots;
}

/// The jumps of one field that some scene can show.
struct JumpsWanted
{
  std::set<double> levels; ///< Those across one of these.
  bool at_holes = false;   ///< Those from a value to a hole.
};

/// By the fields' slots.
inline std::map<unsigned int, JumpsWanted> jumps_wanted(const std::vector<Scene> &scenes)
{
  std::map<unsigned int, JumpsWanted> wanted;
  for (const Scene &scene : scenes)
    for (const SceneSurface &surface : scene.surfaces)
    {
      if (const auto *on = std::get_if<OnLevels>(&surface.place); on != nullptr && surface.layer)
        wanted[on->field].levels.insert(on->values.begin(), on->values.end());
      if (surface.contour_lines)
        wanted[surface.contour_field].levels.insert(surface.contour_levels.begin(),
                                                    surface.contour_levels.end());
      if (std::holds_alternative<OnBoundary>(surface.place))
        for (const unsigned int slot : surface.needed_fields())
          wanted[slot].at_holes = true;
    }
  return wanted;
}
} // namespace dealii_raycast::detail
