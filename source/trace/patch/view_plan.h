#pragma once

#include "optics/ramp.h"
#include "scene/glyph_depths.h"
#include "scene/scene.h"

namespace dealii_raycast::detail
{
/// The points origin + depth * direction, in camera coordinates.
struct Ray
{
  Vec3 origin, direction;

  Vec3 at(double depth) const { return origin + depth * direction; }
};

/// A scene in camera coordinates, with all that can be worked out before a cell is known.
struct ViewPlan
{
  explicit ViewPlan(const Scene &scene, const GlyphDepths *glyphs = nullptr);

  /// Rays are a hair off their nominal place, in a direction that no mesh has. So none lies in a
  /// face or meets an edge because the scene is symmetric.
  Ray ray(double column, double row) const
  {
    const double x = first_x + column * spacing, y = first_y - row * spacing;
    return scene.projection.perspective ? Ray{{}, {x, y, 1}} : Ray{{x, y, 0}, {0, 0, 1}};
  }

  /// How far two cells' accounts of a common face may lie apart at this depth. It is well below the
  /// shift of the rays.
  double roundoff(double depth) const
  {
    const double shift_there = scene.projection.perspective ? shift * std::abs(depth) : shift;
    return std::max(1e-15 * std::abs(depth), std::min(coordinate_roundoff, 0.05 * shift_there));
  }

  Vec3 to_world_direction(const Vec3 &v) const
  {
    return v.x * scene.projection.right + v.y * scene.projection.up +
           v.z * scene.projection.forward;
  }

  const Scene &scene;
  const GlyphDepths *glyphs; ///< Null if no glyph ends a volume.
  ErrorBudget budget;
  double spacing = 0; ///< Of the rays.

  std::vector<Ramp> ramps;            ///< One for each volume.
  std::vector<bool> has_clear_values; ///< For each volume: whether some cells may be skipped.

  struct Surface
  {
    unsigned int number = 0; ///< In a fragment's tag. Each level of an isosurface has its own.
    Plane plane;
    std::vector<double> levels; ///< Sorted.

    /// An isosurface in the colours of its own field has one for each level, also on a jump.
    std::vector<Rgb> level_colors;
    Ramp colors;
    float thickness = 0; ///< Optical, at normal incidence. Only if it is translucent.
  };
  std::vector<Surface> surfaces;
  std::vector<SceneClip> clips;

  /// The SceneLight in single precision.
  struct Light
  {
    Light(const SceneLight &light, const Projection &projection);

    std::array<float, 3> direction{};
    float ambient, headlight, diffuse, specular, shininess;

    /// The highest bit of the shininess, if that is a whole number, or else zero.
    unsigned int first_bit = 0;

    /// The highlight of a smaller cosine is no normal float. Those are slow.
    float least_cosine;
  } light;

  /// Planes that are closer than this coincide.
  double plane_tolerance = 0;

  double max_beta = 0; ///< Of all colour tables together.

  bool grey = true;       ///< All volumes absorb the three channels alike.
  bool saturates = false; ///< A ray can stop where the volume in front of it lets nothing through.
  bool occludes = false;  ///< Rays can stop at all.

private:
  double shift = 0, coordinate_roundoff = 0, first_x = 0, first_y = 0;
};

/// A volume that transmits less than this hides what is behind it.
inline constexpr float least_transmission = 1e-6F;
} // namespace dealii_raycast::detail
