#include "view/parts/camera_pose.h"

#include "base/error.h"
#include "base/messages.h"
#include "base/words.h"

namespace dealii_raycast::detail
{
namespace
{
constexpr double radians_per_degree = 3.14159265358979323846 / 180;

/// A direction that leans less than this from the z axis looks along it, so z cannot be up.
constexpr double steepest_tilt = 1e-3;

/// An orbit is at a pole if the cosine between its axis and the picture's up is below this.
constexpr double pole_cosine = 1e-4;

double largest_entry(const Vec3 &v)
{
  return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)});
}

Vec3 forward_of(const CameraPose &pose)
{
  return unit_vector(pose.focal_point - pose.position, "The camera's direction");
}

Vec3 up_of(const CameraPose &pose)
{
  return unit_vector(pose.up, "The camera's up direction");
}
} // namespace

bool is_finite(const Vec3 &v)
{
  return std::isfinite(v.x) && std::isfinite(v.y) && std::isfinite(v.z);
}

Vec3 unit_vector(const Vec3 &v, const char *name)
{
  const double scale = largest_entry(v);
  require(is_finite(v) && scale > 0,
          std::string(name) + " is (" +
              listed({to_exact_text(v.x), to_exact_text(v.y), to_exact_text(v.z)}) +
              "). Give a finite vector that is not zero.");
  return normalized({v.x / scale, v.y / scale, v.z / scale});
}

Vec3 rotated(const Vec3 &v, const Vec3 &axis, double degrees)
{
  const double angle = std::fmod(degrees, 360) * radians_per_degree;
  const Vec3 along = dot(axis, v) * axis;
  return along + std::cos(angle) * (v - along) + std::sin(angle) * cross(axis, v);
}

Vec3 default_up(const Vec3 &direction)
{
  return std::hypot(direction.x, direction.y) > steepest_tilt * std::abs(direction.z)
             ? Vec3{0, 0, 1}
             : Vec3{0, 1, 0};
}

void check_pose(const CameraPose &pose)
{
  require(is_finite(pose.position) && is_finite(pose.focal_point),
          "The camera's position or focal point is not finite. Give finite coordinates.");
  require(largest_entry(pose.focal_point - pose.position) > 0,
          "The camera's position is its focal point, so it has no direction. Move one of them.");
  require(norm(cross(forward_of(pose), up_of(pose))) > least_sine,
          "The camera's up direction is parallel to the direction in which it looks. Give another "
          "up direction.");
  if (pose.orthographic)
    require(pose.opening > 0 && std::isfinite(pose.opening),
            "The camera's height is " + to_exact_text(pose.opening) +
                ". Give the positive length that the picture covers from bottom to top.");
  else
    require(pose.opening > 0 && pose.opening < 180,
            "The camera's angle is " + to_exact_text(pose.opening) +
                ". Give the vertical angle in degrees, between 0 and 180.");
}

CameraPose zoomed(CameraPose pose, double factor)
{
  if (pose.orthographic)
    pose.opening /= factor;
  else if (factor != 1)
    pose.opening = 2 * std::atan(std::tan(pose.opening * radians_per_degree / 2) / factor) /
                   radians_per_degree;
  return pose;
}

CameraPose orbited(CameraPose pose, double azimuth_degrees, double elevation_degrees)
{
  const Vec3 up = up_of(pose);
  Vec3 offset = rotated(pose.position - pose.focal_point, up, azimuth_degrees);
  const Vec3 right = normalized(cross(up, unit_vector(offset, "The camera's direction")));
  offset = rotated(offset, right, -elevation_degrees);
  pose.position = pose.focal_point + offset;

  // The axis of later orbits stays, unless the camera has reached or passed a pole.
  const Vec3 picture_up = cross(unit_vector(offset, "The camera's direction"), right);
  const double agreement = dot(picture_up, up);
  if (std::abs(agreement) < pole_cosine)
    pose.up = picture_up;
  else if (agreement < 0)
    pose.up = -1 * pose.up;
  return pose;
}

Projection make_projection(const CameraPose &pose, unsigned int width, unsigned int height)
{
  Projection projection;
  projection.eye = pose.position;
  projection.forward = forward_of(pose);
  projection.right = normalized(cross(projection.forward, up_of(pose)));
  projection.up = cross(projection.right, projection.forward);
  projection.perspective = !pose.orthographic;
  projection.pixel_size =
      (pose.orthographic ? pose.opening : 2 * std::tan(pose.opening * radians_per_degree / 2)) /
      height;
  projection.width = width;
  projection.height = height;
  return projection;
}
} // namespace dealii_raycast::detail
