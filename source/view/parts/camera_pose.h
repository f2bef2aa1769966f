#pragma once

#include "base/projection.h"

#include <optional>

namespace dealii_raycast::detail
{
/// Two directions whose angle has a smaller sine count as parallel.
inline constexpr double least_sine = 1e-8;

/// A camera that has its place.
struct CameraPose
{
  Vec3 position, focal_point, up;
  bool orthographic = false;
  double opening = 0; ///< The vertical angle in degrees, or the height if it is orthographic.
};

/// A camera that waits for the mesh.
struct CameraFit
{
  std::optional<Vec3> from, up;
  bool orthographic = false;
  double magnification = 1;
  std::optional<std::array<double, 2>> turn; ///< Azimuth and elevation, in degrees.
  bool after_clips = false;
};

bool is_finite(const Vec3 &v);

/// @p v at length one, whatever its size. Throws an Error that calls it @p name if it is zero or
/// not finite.
Vec3 unit_vector(const Vec3 &v, const char *name);

/// @p v turned about the unit vector @p axis by the right-hand rule.
Vec3 rotated(const Vec3 &v, const Vec3 &axis, double degrees);

/// z, or y if @p direction is close to z.
Vec3 default_up(const Vec3 &direction);

/// Throws an Error if @p pose describes no camera.
void check_pose(const CameraPose &pose);

CameraPose zoomed(CameraPose pose, double factor);
CameraPose orbited(CameraPose pose, double azimuth_degrees, double elevation_degrees);

/// One ray for each pixel, and nothing in front of the eye clipped.
Projection make_projection(const CameraPose &pose, unsigned int width, unsigned int height);
} // namespace dealii_raycast::detail
