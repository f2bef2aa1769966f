#include <dealii_raycast/camera.h>

#include "base/error.h"
#include "base/words.h"
#include "input/guarded.h"
#include "view/parts/access.h"

namespace dealii_raycast
{
using detail::Access;
using detail::CameraPose;
using detail::guarded;
using detail::require;
using detail::to_point;
using detail::to_vec3;

namespace
{
/// A camera at @p pose, with the near and far distances of @p model.
Camera moved(const Camera &model, const CameraPose &pose)
{
  Camera camera = Access::camera(pose);
  camera.near_distance = model.near_distance;
  camera.far_distance = model.far_distance;
  return camera;
}

CameraPose pose_of_placed(const Camera &camera)
{
  guarded(
      [&]
      {
        require(!camera.is_fitted(), "A fitted camera has no place until its view is rendered. "
                                     "Call render(), and then ask get_camera() for it.");
      });
  return Access::pose(camera);
}
} // namespace

Camera Camera::perspective(const dealii::Point<3> &position, const dealii::Point<3> &focal_point,
                           const dealii::Tensor<1, 3> &up, double vertical_degrees)
{
  const CameraPose pose{to_vec3(position), to_vec3(focal_point), to_vec3(up), false,
                        vertical_degrees};
  Camera camera;
  guarded([&] { camera = Access::camera(pose); });
  return camera;
}

Camera Camera::orthographic(const dealii::Point<3> &position, const dealii::Point<3> &focal_point,
                            const dealii::Tensor<1, 3> &up, double height)
{
  const CameraPose pose{to_vec3(position), to_vec3(focal_point), to_vec3(up), true, height};
  Camera camera;
  guarded([&] { camera = Access::camera(pose); });
  return camera;
}

Camera Camera::fit()
{
  return {};
}

Camera Camera::fit(const dealii::Tensor<1, 3> &from, const std::optional<dealii::Tensor<1, 3>> &up)
{
  guarded(
      [&]
      {
        const detail::Vec3 unit = detail::unit_vector(to_vec3(from), "The camera's direction");
        detail::check_pose({unit, {}, up ? to_vec3(*up) : detail::default_up(unit), true, 1});
      });
  Camera camera;
  camera.from = from;
  camera.up = up;
  return camera;
}

Camera Camera::fit_orthographic(const dealii::Tensor<1, 3> &from,
                                const std::optional<dealii::Tensor<1, 3>> &up)
{
  Camera camera = fit(from, up);
  camera.parallel_rays = true;
  return camera;
}

Camera Camera::zoom(double factor) const
{
  Camera camera = *this;
  guarded(
      [&]
      {
        require(factor > 0 && std::isfinite(factor), "The camera's zoom is " +
                                                         detail::to_exact_text(factor) +
                                                         ". Give a positive factor.");
        if (fitted)
          camera.magnification *= factor;
        else
          camera = moved(*this, detail::zoomed(Access::pose(*this), factor));
      });
  return camera;
}

Camera Camera::orbit(double azimuth_degrees, double elevation_degrees) const
{
  Camera camera = *this;
  guarded(
      [&]
      {
        require(std::isfinite(azimuth_degrees) && std::isfinite(elevation_degrees),
                "An angle of the camera's orbit is not finite. Give both in degrees.");
        const std::array<double, 2> so_far = turn.value_or(std::array<double, 2>{});
        if (fitted)
          camera.turn = {{so_far[0] + azimuth_degrees, so_far[1] + elevation_degrees}};
        else
          camera = moved(*this,
                         detail::orbited(Access::pose(*this), azimuth_degrees, elevation_degrees));
      });
  return camera;
}

Camera Camera::after_clips() const
{
  guarded(
      [&]
      {
        require(fitted, "Only a fitted camera can be fitted after the clips. Use Camera::fit(), or "
                        "in a file leave Position empty.");
      });
  Camera camera = *this;
  camera.follows_clips = true;
  return camera;
}

bool Camera::is_fitted() const
{
  return fitted;
}

dealii::Point<3> Camera::get_position() const
{
  return to_point(pose_of_placed(*this).position);
}

dealii::Point<3> Camera::get_focal_point() const
{
  return to_point(pose_of_placed(*this).focal_point);
}

dealii::Tensor<1, 3> Camera::get_up() const
{
  return to_point(pose_of_placed(*this).up);
}

bool Camera::is_orthographic() const
{
  return pose_of_placed(*this).orthographic;
}

double Camera::get_opening() const
{
  return pose_of_placed(*this).opening;
}

CameraPose Access::pose(const Camera &camera)
{
  return {to_vec3(camera.position), to_vec3(camera.focal_point),
          camera.up ? to_vec3(*camera.up) : Vec3(), camera.parallel_rays, camera.opening};
}

detail::CameraFit Access::fit(const Camera &camera)
{
  CameraFit fit{
      {}, {}, camera.parallel_rays, camera.magnification, camera.turn, camera.follows_clips};
  if (camera.from)
    fit.from = to_vec3(*camera.from);
  if (camera.up)
    fit.up = to_vec3(*camera.up);
  return fit;
}

Camera Access::camera(const CameraPose &pose)
{
  check_pose(pose);
  Camera camera;
  camera.fitted = false;
  camera.position = to_point(pose.position);
  camera.focal_point = to_point(pose.focal_point);
  camera.up = to_point(pose.up);
  camera.parallel_rays = pose.orthographic;
  camera.opening = pose.opening;
  return camera;
}
} // namespace dealii_raycast
