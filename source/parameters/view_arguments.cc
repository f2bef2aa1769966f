#include "parameters/view_arguments.h"

#include "base/error.h"
#include "base/messages.h"
#include "base/words.h"
#include "color/preset.h"
#include "view/parts/access.h"
#include "view/parts/colors.h"

namespace dealii_raycast::detail
{
namespace
{
Camera placed_camera(const dealii::Point<3> &position, const CameraArguments &given)
{
  require(!given.from, "Both Position and From are set. Leave one of them empty.");
  const dealii::Point<3> focus = given.focal_point.value_or(dealii::Point<3>());
  const dealii::Tensor<1, 3> up =
      given.up.value_or(to_point(default_up(to_vec3(focus - position))));
  if (given.rays == CameraArguments::Rays::perspective)
    return Camera::perspective(position, focus, up, given.angle);
  if (!given.height)
    throw Error("An orthographic camera with a Position needs a Height.");
  return Camera::orthographic(position, focus, up, *given.height);
}

Camera fitted_camera(const CameraArguments &given)
{
  const bool orthographic = given.rays == CameraArguments::Rays::orthographic;
  require(!given.focal_point && !given.height,
          "Focal point and Height need a Position. Set one, or leave them empty.");
  if (given.from)
    return orthographic ? Camera::fit_orthographic(*given.from, given.up)
                        : Camera::fit(*given.from, given.up);
  require(!orthographic && !given.up,
          "Up and an orthographic Projection need a direction. Set From or Position.");
  return Camera::fit();
}

/// Corners in the plane z = 0, as those with two coordinates are, give a box without ends along z.
Clip box_clip(const ClipArguments &given, bool outside)
{
  dealii::Point<3> corner = given.corner, opposite = given.opposite_corner;
  const bool is_flat = corner[2] == 0 && opposite[2] == 0;
  if (is_flat)
    opposite[2] = 1;
  const Clip clip = outside ? Clip::outside_box(corner, opposite) : Clip::box(corner, opposite);
  return is_flat ? Access::without_ends_along_z(clip) : clip;
}

ColorScale color_scale_of(const ColorMapArguments &given, ReadingContext &context)
{
  if (given.name.find_first_of("./") != std::string::npos)
    return parse_preset(context.read_preset(given.name), given.name, given.preset);
  const bool has_no_map = given.name == ColorMapArguments().name;
  if (has_no_map && is_builtin_color_scale(given.preset))
    return builtin_color_scale(given.preset);
  if (!given.preset.empty() && folded(given.preset) != folded(given.name))
    context.warnings.push_back("The Preset " + in_quotes(given.preset) + " is not used, since " +
                               in_quotes(given.name) +
                               " is no file. Set Color map to the file that holds the preset.");
  return builtin_color_scale(given.name);
}
} // namespace

Camera make_camera(const CameraArguments &arguments)
{
  Camera camera =
      arguments.position ? placed_camera(*arguments.position, arguments) : fitted_camera(arguments);
  if (arguments.azimuth || arguments.elevation)
    camera = camera.orbit(arguments.azimuth.value_or(0), arguments.elevation.value_or(0));
  camera = camera.zoom(arguments.zoom);
  if (arguments.after_clips)
    camera = camera.after_clips();
  camera.near_distance = arguments.near;
  camera.far_distance = arguments.far;
  return camera;
}

Clip make_clip(const ClipArguments &arguments)
{
  using Shape = ClipArguments::Shape;
  switch (arguments.shape.value_or(Shape::none))
  {
  case Shape::plane:
    return Clip::plane(arguments.point, arguments.normal);
  case Shape::box:
    return box_clip(arguments, false);
  case Shape::outside_box:
    return box_clip(arguments, true);
  case Shape::wedge:
    return Clip::wedge(arguments.point, arguments.axis, arguments.start, arguments.angle);
  case Shape::below:
    return Clip::below(arguments.field, arguments.value);
  case Shape::above:
    return Clip::above(arguments.field, arguments.value);
  case Shape::none:
    break;
  }
  throw Error("The clip has no Type. Set one.");
}

ColorMap make_color_map(const ColorMapArguments &arguments, ReadingContext &context)
{
  ColorMap map = to_color_map(color_scale_of(arguments, context));
  map.stops = arguments.stops.value_or(map.stops);
  map.opacities = arguments.opacities.value_or(map.opacities);
  map.nan_color = arguments.nan_color.value_or(map.nan_color);
  return arguments.reversed ? map.reversed() : map;
}
} // namespace dealii_raycast::detail
