// The constructors of all that goes into a RenderView, cameras and colours aside.

#include "base/error.h"
#include "base/words.h"
#include "input/guarded.h"
#include "view/parts/access.h"

namespace dealii_raycast
{
using detail::Access;
using detail::guarded;
using detail::require;
using detail::to_point;
using detail::to_vec3;
using detail::unit_vector;
using detail::Vec3;

namespace
{
/// The squares lie on the faces of a cube around the eye.
Color checkerboard_color(const dealii::Tensor<1, 3> &direction)
{
  constexpr int n_squares = 24;
  constexpr std::array<Color, 3> colors = {{{0.7, 0.2, 0.2}, {0.2, 0.6, 0.25}, {0.2, 0.3, 0.7}}};

  unsigned int face = 0;
  for (unsigned int d = 1; d < 3; ++d)
    if (std::abs(direction[d]) > std::abs(direction[face]))
      face = d;
  const auto square = [&](unsigned int d)
  { return int(0.5 * n_squares * (1 + direction[d % 3] / std::abs(direction[face]))); };
  return colors[(face + square(face + 1) + square(face + 2)) % 3];
}

void check_clip_point(const dealii::Point<3> &point)
{
  require(detail::is_finite(to_vec3(point)),
          "A point of a clip is not finite. Give finite coordinates.");
}

void check_function(const OpticalFunction &function)
{
  guarded(
      [&]
      {
        require(bool(function), "A medium or a material was given an empty function. Give one "
                                "that fills the two results for each sample.");
      });
}
} // namespace

Background Background::transparent()
{
  Background background;
  background.is_transparent = true;
  return background;
}

Background Background::skybox(Skybox function)
{
  guarded(
      [&]
      {
        require(bool(function), "A skybox was given an empty function. Give one that returns a "
                                "colour for a direction.");
      });
  Background background;
  background.sky = std::move(function);
  return background;
}

Background Background::checkerboard()
{
  return skybox(checkerboard_color);
}

detail::Backdrop Access::backdrop(const Background &background)
{
  Backdrop backdrop{to_rgb(background.color), background.is_transparent, {}};
  if (background.sky)
    backdrop.skybox = [sky = background.sky](const Vec3 &direction)
    { return to_rgb(sky(to_point(direction))); };
  return backdrop;
}

Clip Clip::plane(const dealii::Point<3> &point, const dealii::Tensor<1, 3> &normal)
{
  Clip clip;
  guarded(
      [&]
      {
        check_clip_point(point);
        const HalfSpace side{point, to_point(unit_vector(to_vec3(normal), "A clip's normal"))};
        clip.regions.emplace_back(1, side);
      });
  return clip;
}

Clip Clip::box(const dealii::Point<3> &corner, const dealii::Point<3> &opposite_corner)
{
  Clip clip;
  guarded(
      [&]
      {
        check_clip_point(corner);
        check_clip_point(opposite_corner);
        std::vector<HalfSpace> &sides = clip.regions.emplace_back();
        for (unsigned int d = 0; d < 3; ++d)
        {
          require(corner[d] != opposite_corner[d],
                  "The corners of a clip's box have the same " + std::string(1, "xyz"[d]) +
                      ". Give it some thickness, also around a flat mesh.");
          dealii::Tensor<1, 3> inward;
          inward[d] = corner[d] < opposite_corner[d] ? 1 : -1;
          sides.push_back({corner, inward});
          sides.push_back({opposite_corner, -inward});
        }
      });
  return clip;
}

Clip Clip::outside_box(const dealii::Point<3> &corner, const dealii::Point<3> &opposite_corner)
{
  const Clip inside = box(corner, opposite_corner);
  Clip clip;
  for (const HalfSpace &side : inside.regions.front())
    clip.regions.emplace_back(1, HalfSpace{side.point, -side.normal});
  return clip;
}

Clip Clip::wedge(const dealii::Point<3> &point, const dealii::Tensor<1, 3> &axis,
                 const dealii::Tensor<1, 3> &start, double degrees)
{
  Clip clip;
  guarded(
      [&]
      {
        check_clip_point(point);
        require(degrees > 0 && degrees < 360, "A wedge's angle is " +
                                                  detail::to_exact_text(degrees) +
                                                  ". Give it in degrees, between 0 and 360.");
        const Vec3 unit_axis = unit_vector(to_vec3(axis), "A wedge's axis");
        const Vec3 across = cross(unit_axis, unit_vector(to_vec3(start), "A wedge's start"));
        require(norm(across) > detail::least_sine,
                "A wedge starts along its own axis. Give a start that points away from the axis.");

        const HalfSpace first{point, to_point(normalized(across))};
        const HalfSpace last{
            point, to_point(-1 * detail::rotated(normalized(across), unit_axis, degrees))};
        if (degrees < 180)
          clip.regions.push_back({first, last});
        else
          clip.regions.emplace_back(1, first);
        if (degrees > 180)
          clip.regions.emplace_back(1, last);
      });
  return clip;
}

Clip Clip::below(const std::string &field, double value)
{
  guarded(
      [&]
      { require(std::isfinite(value), "The value of a clip is not finite. Give a finite one."); });
  Clip clip;
  clip.level = {field, value, true};
  return clip;
}

Clip Clip::above(const std::string &field, double value)
{
  Clip clip = below(field, value);
  clip.level = {field, value, false};
  return clip;
}

std::vector<detail::SceneClip> Access::regions(const Clip &clip)
{
  std::vector<SceneClip> regions;
  for (const auto &sides : clip.regions)
  {
    SceneClip &region = regions.emplace_back();
    for (const Clip::HalfSpace &side : sides)
      region.planes.push_back({to_vec3(side.point), to_vec3(side.normal)});
  }
  return regions;
}

Clip Access::without_ends_along_z(Clip box)
{
  // The two sides across z come last: in the one region of a box, or as regions of its outside.
  constexpr std::size_t n_other_sides = 4;
  if (box.regions.size() == 1)
    box.regions[0].resize(n_other_sides);
  else
    box.regions.resize(n_other_sides);
  return box;
}

OpticalMedium::OpticalMedium(Form form, OpticalFunction function, OpticalInputs inputs)
    : form(form), function(std::move(function)), inputs(std::move(inputs))
{
  check_function(this->function);
}

OpticalMedium OpticalMedium::from_coefficients(OpticalFunction function, OpticalInputs inputs)
{
  return {Form::coefficients, std::move(function), std::move(inputs)};
}

OpticalMedium OpticalMedium::from_segments(OpticalFunction function, OpticalInputs inputs)
{
  return {Form::segments, std::move(function), std::move(inputs)};
}

OpticalMedium OpticalMedium::from_intensities(OpticalFunction function, OpticalInputs inputs)
{
  return {Form::intensities, std::move(function), std::move(inputs)};
}

SurfaceMaterial::SurfaceMaterial(OpticalFunction function, OpticalInputs inputs)
    : function(std::move(function)), inputs(std::move(inputs))
{
  check_function(this->function);
}

detail::UserFunction Access::function(const OpticalMedium &medium)
{
  using Form = OpticalMedium::Form;
  return {medium.form == Form::coefficients ? UserOptics::Form::coefficients
          : medium.form == Form::segments   ? UserOptics::Form::segments
                                            : UserOptics::Form::intensities,
          medium.function, medium.inputs};
}

detail::UserFunction Access::function(const SurfaceMaterial &material)
{
  return {UserOptics::Form::intensities, material.function, material.inputs};
}

Volume::Volume(std::string field, TransferFunction transfer_function)
    : field(std::move(field)), transfer_function(std::move(transfer_function))
{
}

Volume::Volume(OpticalMedium medium) : medium(std::move(medium)) {}

Surface::Surface(std::string color_field, TransferFunction transfer_function)
{
  this->color_field = std::move(color_field);
  this->transfer_function = std::move(transfer_function);
}

BoundarySurface::BoundarySurface(std::string color_field, TransferFunction transfer_function)
{
  this->color_field = std::move(color_field);
  this->transfer_function = std::move(transfer_function);
}

CutFace::CutFace(std::string color_field, TransferFunction transfer_function)
{
  this->color_field = std::move(color_field);
  this->transfer_function = std::move(transfer_function);
}

Slice::Slice(std::string color_field, const dealii::Point<3> &point,
             const dealii::Tensor<1, 3> &normal, TransferFunction transfer_function)
    : point(point), normal(normal)
{
  this->color_field = std::move(color_field);
  this->transfer_function = std::move(transfer_function);
}

Isosurface::Isosurface(std::string field, std::vector<double> values)
    : field(std::move(field)), values(std::move(values))
{
}

Arrows::Arrows(std::string field)
{
  this->field = std::move(field);
}

Streamlines::Streamlines(std::string field, std::vector<dealii::Point<3>> seeds)
    : seeds(std::move(seeds))
{
  this->field = std::move(field);
}

Spheres::Spheres(std::string name) : name(std::move(name)) {}

void RenderView::add(Layer layer)
{
  layers.push_back(std::move(layer));
}

void RenderView::add(Glyph glyph)
{
  glyphs.push_back(std::move(glyph));
}

void RenderView::add(Clip clip)
{
  clips.push_back(std::move(clip));
}

void RenderView::add(ColorBar color_bar)
{
  color_bars.push_back(std::move(color_bar));
}
} // namespace dealii_raycast
