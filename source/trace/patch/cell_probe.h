#pragma once

#include "geometry/shape.h"

#include <optional>

namespace dealii_raycast::detail
{
/// Evaluates an element's fields in double precision at one point of its unit cell. They must have
/// no hole there.
class CellProbe
{
public:
  CellProbe(const Element &element, const Shape &shape, const Vec3 &reference)
      : element(element), shape(shape), reference(reference)
  {
  }

  double value(unsigned int slot) const
  {
    const FieldNet field = element.field(slot);
    return evaluate(net_size(element.dim(), field.degree), field.coefficients.data(), reference);
  }

  /// In the shape's coordinates, and zero where it is singular. On a sheet, the tangential part.
  Vec3 gradient(unsigned int slot)
  {
    if (!dual)
    {
      Axes tangents = shape.at(reference).derivative;
      if (shape.dim == 2)
        tangents[2] = cross(tangents[0], tangents[1]);
      dual = std::isfinite(1 / determinant(tangents)) ? dual_axes(tangents) : Axes{};
    }
    const FieldNet field = element.field(slot);
    const auto slope =
        evaluate_jet(net_size(element.dim(), field.degree), field.coefficients.data(), reference)
            .derivative;
    return combine(*dual, {slope[0], slope[1], slope[2]});
  }

private:
  const Element &element;
  const Shape &shape;
  Vec3 reference;
  std::optional<Axes> dual; ///< The gradients of the reference coordinates.
};
} // namespace dealii_raycast::detail
