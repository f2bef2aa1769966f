#pragma once

#include "series/steady_values.h"
#include "view/complete/survey.h"
#include "view/parts/camera_pose.h"

#include <optional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// What a fitted camera is to show, and where in the picture.
struct FitTarget
{
  enum class Shape
  {
    flat,   ///< In a plane of constant z.
    relief, ///< A height field.
    solid
  };

  Shape shape = Shape::solid;
  Warp warp;

  /// For a relief in a series: the heights that it may take in later frames.
  std::optional<Interval> heights;

  /// What graphs fill. It replaces the mesh.
  std::optional<Box> box;

  /// Of slices, which should not be seen edge-on.
  std::vector<Vec3> normals;

  unsigned int width = 0, height = 0;
  Rect area; ///< The pixels that the mesh may fill.

  bool has_axes = false; ///< Then the camera is fitted to their box, and not to the cells.

  std::string key; ///< Names the view in a series.
};

/// The box around the mesh, or around all that a relief can fill. Collective.
Box steady_box(const FitTarget &target, Survey &survey, SteadyValues &steady);

/// Collective.
CameraPose fit_camera(const CameraFit &fit, const FitTarget &target, Survey &survey,
                      SteadyValues &steady);
} // namespace dealii_raycast::detail
