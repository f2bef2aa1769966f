#pragma once

#include <dealii_raycast/color.h>

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <array>
#include <optional>

namespace dealii_raycast
{
/// ParaView's camera: a position, a focal point, an up direction and a vertical angle. To the right
/// in the picture is direction x up. No function communicates, and each throws at once if its
/// arguments describe no camera.
class Camera
{
public:
  static Camera perspective(const dealii::Point<3> &position, const dealii::Point<3> &focal_point,
                            const dealii::Tensor<1, 3> &up, double vertical_degrees);

  /// Parallel rays that start in the plane through @p position. The picture covers @p height.
  static Camera orthographic(const dealii::Point<3> &position, const dealii::Point<3> &focal_point,
                             const dealii::Tensor<1, 3> &up, double height);

  /// The camera of a view that has none. It is fitted to the mesh when the view is rendered.
  static Camera fit();

  /// A perspective camera that is placed when the view is rendered, so that the mesh fills the
  /// picture. @p from points from the mesh to the camera. Unless it is given, up is z, or y for a
  /// camera that looks along z.
  static Camera fit(const dealii::Tensor<1, 3> &from,
                    const std::optional<dealii::Tensor<1, 3>> &up = std::nullopt);

  /// The same with parallel rays.
  static Camera fit_orthographic(const dealii::Tensor<1, 3> &from,
                                 const std::optional<dealii::Tensor<1, 3>> &up = std::nullopt);

  /// A camera in the same place that shows all @p factor times as large.
  [[nodiscard]] Camera zoom(double factor) const;

  /// A camera that has gone around the focal point: to its right about the up direction, then
  /// upward. A fitted camera is then fitted to a ball around the mesh, which so keeps its size in a
  /// film.
  [[nodiscard]] Camera orbit(double azimuth_degrees, double elevation_degrees = 0) const;

  /// The same fitted camera, but fitted to what the view's clips leave of the mesh. Throws for a
  /// camera that has its place.
  [[nodiscard]] Camera after_clips() const;

  /// Whether the camera still waits for the mesh. If so, the functions below throw; use
  /// RaycastOutBase::get_camera() to see where it went.
  bool is_fitted() const;

  dealii::Point<3> get_position() const;
  dealii::Point<3> get_focal_point() const;
  dealii::Tensor<1, 3> get_up() const;
  bool is_orthographic() const;

  /// The vertical angle in degrees, or the height for an orthographic camera.
  double get_opening() const;

  /// Only what lies between these distances from the camera, along its direction, is drawn. By
  /// default that is all in front of it.
  std::optional<double> near_distance, far_distance;

private:
  friend struct detail::Access;
  Camera() = default;

  dealii::Point<3> position, focal_point;
  std::optional<dealii::Tensor<1, 3>> from, up;
  bool fitted = true, parallel_rays = false;
  double opening = 0;

  /// What a fitted camera does once it is placed.
  double magnification = 1;
  std::optional<std::array<double, 2>> turn;
  bool follows_clips = false;
};
} // namespace dealii_raycast
