#pragma once

#include "base/overloaded.h"
#include "composite/backdrop.h"
#include "scene/scene.h"
#include "view/parts/camera_pose.h"

#include <dealii_raycast/render_view.h>
#include <dealii_raycast/view_file.h>

// Between the public types and the plain ones.
namespace dealii_raycast::detail
{
inline Vec3 to_vec3(const dealii::Tensor<1, 3> &v)
{
  return {v[0], v[1], v[2]};
}

inline dealii::Point<3> to_point(const Vec3 &v)
{
  return {v.x, v.y, v.z};
}

inline Rgb to_rgb(const Color &color)
{
  return {color.r, color.g, color.b};
}

inline Color to_color(const Rgb &rgb)
{
  return {rgb[0], rgb[1], rgb[2]};
}

inline Plane plane_of(const Slice &slice)
{
  return {to_vec3(slice.point), unit_vector(to_vec3(slice.normal), "The slice's normal")};
}

inline Plane plane_of(const GlyphPlane &plane)
{
  return {to_vec3(plane.point), unit_vector(to_vec3(plane.normal), "The plane's normal")};
}

/// A medium or a material.
struct UserFunction
{
  UserOptics::Form form;
  const OpticalFunction &function;
  const OpticalInputs &inputs;
};

struct Access
{
  /// Only for a camera that is not fitted, and only for one that is.
  static CameraPose pose(const Camera &camera);
  static CameraFit fit(const Camera &camera);

  /// Throws an Error if @p pose describes no camera.
  static Camera camera(const CameraPose &pose);

  static Backdrop backdrop(const Background &background);
  static std::vector<SceneClip> regions(const Clip &clip);

  /// The field and the value of a clip, if it has them.
  template <typename AnyClip>
  static auto &level(AnyClip &clip)
  {
    return clip.level;
  }

  static Clip without_ends_along_z(Clip box);
  static UserFunction function(const OpticalMedium &medium);
  static UserFunction function(const SurfaceMaterial &material);
  static ViewFileState &state(const ViewFile &file) { return *file.state; }
};

inline const GlyphStyle &style_of(const RenderView::Glyph &glyph)
{
  return std::visit([](const GlyphStyle &style) -> const GlyphStyle & { return style; }, glyph);
}

/// Null for spheres.
inline const FlowStyle *flow_of(const RenderView::Glyph &glyph)
{
  return std::visit(Overloaded{[](const Spheres &) -> const FlowStyle * { return nullptr; },
                               [](const FlowStyle &flow) { return &flow; }},
                    glyph);
}

/// The style of a surface layer, or null for a volume.
inline const SurfaceStyle *style_of(const RenderView::Layer &layer)
{
  return std::visit(Overloaded{[](const Volume &) -> const SurfaceStyle * { return nullptr; },
                               [](const SurfaceStyle &style) { return &style; }},
                    layer);
}
} // namespace dealii_raycast::detail
