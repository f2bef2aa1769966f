#pragma once

#include "base/projection.h"

#include <vector>

namespace dealii_raycast::detail
{
struct Band;

using Paint = std::array<std::uint8_t, 3>;

/// Paint in a rectangle of pixels.
struct Stencil
{
  Rect rect;
  std::vector<std::uint8_t> coverage; ///< Row by row, out of 255. Empty if it is all covered.
  Paint paint{};
  bool is_rim = false; ///< Rims lie under all other shapes.
};

/// Shapes to be painted over an image, later ones on top. Rows count downwards.
class Drawing
{
public:
  bool empty() const { return shapes.empty(); }
  const Rect &bounds() const { return extent; }
  int width() const { return extent.x1 - extent.x0; }
  int height() const { return extent.y1 - extent.y0; }

  void add(Stencil shape);

  /// Adds @p other with its origin at (@p x, @p y).
  void add(Drawing other, int x, int y);

  /// This drawing after a quarter turn to the left around its origin.
  Drawing turned() const;

  /// Paints on RGB bytes, or on RGBA bytes with straight alpha.
  void paint(const Band &band) const;

private:
  std::vector<Stencil> shapes;
  Rect extent;
};
} // namespace dealii_raycast::detail
