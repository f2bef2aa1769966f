#pragma once

#include <dealii_raycast/color.h>

#include <deal.II/base/tensor.h>

#include <functional>

namespace dealii_raycast
{
/// The light that comes from behind everything. No function communicates.
class Background
{
public:
  /// Gets a unit vector along the ray, away from the camera. It must be thread-safe.
  using Skybox = std::function<Color(const dealii::Tensor<1, 3> &direction)>;

  /// Black.
  Background() = default;
  Background(const Color &color) : color(color) {}

  /// PNG files and images in memory get an alpha channel. Other formats show black.
  static Background transparent();

  static Background skybox(Skybox function);

  /// A skybox of red, green and blue squares.
  static Background checkerboard();

private:
  friend struct detail::Access;

  Color color;
  bool is_transparent = false;
  Skybox sky;
};
} // namespace dealii_raycast
