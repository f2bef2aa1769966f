#include "view/complete/camera_fit.h"

#include "base/digest.h"

#include <functional>

namespace dealii_raycast::detail
{
namespace
{
constexpr double fitted_degrees = 30;

/// On each side of the mesh, as a share of the free area's shorter side.
constexpr double margin = 0.04;

/// A direction is good enough if it shows this share of what the best one shows. It is low, so that
/// most meshes are seen from the same side.
constexpr double good_share = 0.45;

/// Where the camera of a relief stands: in front of it, above it and a little to the right.
constexpr Vec3 relief_direction{0.5, -1, 0.75};

/// In shares of the body's size: the least that a picture covers, for a body that is seen as a
/// point, and the least gap between the body and an eye.
constexpr double least_height = 1e-6, least_gap = 0.1;

/// Directions are rounded to one part in this many to name a fit in a series, so that rounding in
/// their last digits does not change the name.
constexpr double key_resolution = 1e6;

/// A convex body. `support` gives the largest dot(d, x - center) over it for each direction d.
struct Body
{
  Vec3 center;
  double size = 1;
  std::function<std::vector<double>(const std::vector<Vec3> &)> support;
};

/// A box with half sides @p half, grown by @p radius.
Body rounded_box(const Vec3 &center, const Vec3 &half, double radius)
{
  return {center, 2 * (norm(half) + radius),
          [=](const std::vector<Vec3> &directions)
          {
            std::vector<double> most;
            most.reserve(directions.size());
            for (const Vec3 &d : directions)
              most.push_back(dot(absolute(d), half) + radius * norm(d));
            return most;
          }};
}

/// The first of a few oblique directions from which the mesh and its slices look nearly as large as
/// from any.
Vec3 oblique_direction(const FitTarget &target, Survey &survey, SteadyValues &steady)
{
  // Four from above the corners, off the diagonals so that edges do not coincide, and a steep one.
  std::vector<Vec3> candidates = {
      {1, 0.68, 0.62}, {0.68, -1, 0.62}, {-0.68, 1, 0.62}, {-1, -0.68, 0.62}, {0.4, 0.3, 1}};
  for (Vec3 &direction : candidates)
    direction = normalized(direction);
  std::vector<double> scores = survey.apparent_areas(target.warp, candidates);
  for (std::size_t i = 0; i < scores.size(); ++i)
  {
    double worst = 1;
    for (const Vec3 &normal : target.normals)
      worst = std::min(worst, std::abs(dot(normal, candidates[i])));
    scores[i] *= worst;
  }
  const double good = good_share * *std::max_element(scores.begin(), scores.end());
  std::size_t choice = 0;
  while (scores[choice] < good)
    ++choice;
  const Vec3 &best = candidates[choice];
  const std::vector<double> held =
      steady.camera(target.key + "/direction", {best.x, best.y, best.z});
  return {held[0], held[1], held[2]};
}

/// A camera that looks at the origin in the right direction.
CameraPose aim(const CameraFit &fit, const FitTarget &target, Survey &survey, SteadyValues &steady)
{
  const bool from_above = !fit.from && target.shape == FitTarget::Shape::flat;
  const Vec3 from = fit.from     ? *fit.from
                    : from_above ? Vec3{0, 0, 1}
                    : target.shape == FitTarget::Shape::relief
                        ? relief_direction
                        : oblique_direction(target, survey, steady);
  const CameraPose pose{unit_vector(from, "The camera's direction"),
                        {},
                        fit.up.value_or(default_up(from)),
                        fit.orthographic || from_above,
                        fitted_degrees};
  return fit.turn ? orbited(pose, (*fit.turn)[0], (*fit.turn)[1]) : pose;
}

/// Moves @p pose, without turning it, as close to @p body as the target's area allows. Then zooms.
CameraPose place(CameraPose pose, const Body &body, const FitTarget &target, double zoom)
{
  // The edges of the area, from the picture's middle: slopes, or without perspective, pixels.
  const Projection camera = make_projection(pose, target.width, target.height);
  const double unit = pose.orthographic ? 1 : camera.pixel_size;
  const Rect &area = target.area;
  const double gap = margin * std::min(area.x1 - area.x0, area.y1 - area.y0);
  const std::array<Interval, 2> edges = {
      {{unit * (area.x0 + gap - 0.5 * target.width), unit * (area.x1 - gap - 0.5 * target.width)},
       {unit * (0.5 * target.height - area.y1 + gap),
        unit * (0.5 * target.height - area.y0 - gap)}}};

  // Each edge and the eye span a plane. See how far the body reaches along their outward normals.
  const std::array<Vec3, 2> axes = {camera.right, camera.up};
  const Vec3 tilt = pose.orthographic ? Vec3() : camera.forward;
  const std::vector<double> reach = body.support(
      {axes[0] - edges[0].upper * tilt, edges[0].lower * tilt - axes[0],
       axes[1] - edges[1].upper * tilt, edges[1].lower * tilt - axes[1], -1 * camera.forward});

  // In perspective the scale is the eye's distance, and otherwise the size of a pixel.
  double scale = pose.orthographic ? least_height * body.size / target.height
                                   : reach[4] + least_gap * body.size;
  for (std::size_t d = 0; d < 2; ++d)
    scale = std::max(scale, (reach[2 * d] + reach[2 * d + 1]) / edges[d].width());

  // The fit centres the outline. Zooming brings the body's own centre to the middle of the area.
  pose.focal_point = body.center;
  for (std::size_t d = 0; d < 2; ++d)
  {
    const double off_center = 0.5 * (reach[2 * d] - reach[2 * d + 1]) * std::min(zoom, 1 / zoom);
    pose.focal_point += ((off_center - scale * edges[d].center()) / zoom) * axes[d];
  }
  pose.position = pose.focal_point - (pose.orthographic ? 2 * body.size : scale) * camera.forward;
  if (pose.orthographic)
    pose.opening = scale * target.height;
  return zoomed(pose, zoom);
}

/// A ball looks alike from all sides, so an orbit keeps its distance.
Body ball_around(const MeshExtent &extent, const FitTarget &target, Survey &survey,
                 SteadyValues &steady)
{
  const Vec3 center = extent.box.center();
  const std::vector<double> held = steady.camera(
      target.key + "/ball", {center.x, center.y, center.z, survey.radius(target.warp, center)});
  return rounded_box({held[0], held[1], held[2]}, {}, held[3]);
}

Body body_of(const Box &box, bool as_ball)
{
  const Vec3 half = 0.5 * (box.upper - box.lower);
  return as_ball ? rounded_box(box.center(), {}, norm(half)) : rounded_box(box.center(), half, 0);
}

/// A tight fit holds for one direction and one area, so these are part of the key. That makes
/// Digest's formula a part of the stored format of a series.
Body cells_of(const MeshExtent &extent, const FitTarget &target, Survey &survey,
              SteadyValues &steady)
{
  const Vec3 center = extent.box.center();
  const std::vector<double> held =
      steady.camera(target.key + "/mesh", {center.x, center.y, center.z, extent.diagonal()});
  const Vec3 origin{held[0], held[1], held[2]};
  return {origin, held[3],
          [&target, &survey, &steady, origin](const std::vector<Vec3> &directions)
          {
            Digest digest;
            for (const Vec3 &d : directions)
              digest.add(std::round(key_resolution * d.x), std::round(key_resolution * d.y),
                         std::round(key_resolution * d.z));
            return steady.camera(target.key + "/reach/" + std::to_string(digest.value()),
                                 survey.support(target.warp, origin, directions));
          }};
}
} // namespace

Box steady_box(const FitTarget &target, Survey &survey, SteadyValues &steady)
{
  if (target.box)
    return *target.box;
  const MeshExtent extent = survey.extent(target.warp);
  Vec3 center = extent.box.center(), half = 0.5 * (extent.box.upper - extent.box.lower);
  if (extent.has_cells && target.heights)
  {
    // A relief's height is constant, but its level follows the field's range.
    const std::vector<double> held =
        steady.camera(target.key + "/ground", {center.x, center.y, half.x, half.y});
    center = {held[0], held[1], target.heights->center()};
    half = {held[2], held[3], target.heights->width() / 2};
  }
  else if (extent.has_cells)
  {
    const std::vector<double> held =
        steady.camera(target.key + "/box", {center.x, center.y, center.z, half.x, half.y, half.z});
    center = {held[0], held[1], held[2]};
    half = {held[3], held[4], held[5]};
  }
  return {center - half, center + half};
}

CameraPose fit_camera(const CameraFit &fit, const FitTarget &target, Survey &survey,
                      SteadyValues &steady)
{
  const MeshExtent extent = survey.extent(target.warp);
  const CameraPose pose = aim(fit, target, survey, steady);
  const Body body = !extent.has_cells ? rounded_box({}, extent.box.upper, 0)
                    : target.has_axes || target.heights || target.box
                        ? body_of(steady_box(target, survey, steady), fit.turn.has_value())
                    : fit.turn ? ball_around(extent, target, survey, steady)
                               : cells_of(extent, target, survey, steady);
  return place(pose, body, target, fit.magnification);
}
} // namespace dealii_raycast::detail
