#pragma once

#include "geometry/shape.h"
#include "trace/view_plan.h"

namespace dealii_raycast::detail
{
/// Evaluates an element exactly at one point of its reference cell. Vectors are in camera
/// coordinates, and derivatives belong to the warped geometry.
class CellProbe
{
public:
  CellProbe(const Element &element, const Shape &shape, const Vec3 &reference)
      : element(element), shape(shape), reference(reference)
  {
  }

  /// The field must have no hole here.
  double value(unsigned int slot) const
  {
    const FieldNet field = element.field(slot);
    return evaluate(net_size(element.dim(), field.degree), field.coefficients.data(), reference);
  }

  /// On a two-dimensional element, the tangential part.
  Vec3 gradient(unsigned int slot)
  {
    const FieldNet field = element.field(slot);
    const auto slope =
        evaluate_jet(net_size(element.dim(), field.degree), field.coefficients.data(), reference)
            .derivative;
    return combine(dual(), {slope[0], slope[1], slope[2]});
  }

  /// The derivatives of the position. In two dimensions, the third is normal to the others.
  const Axes &tangents();

  /// The gradients of the reference coordinates. They are zero where the map is singular.
  const Axes &dual();

  const Element &element;
  const Shape &shape;
  const Vec3 reference;

private:
  std::optional<Axes> jacobian, inverse;
};

/// Empty a batch for the samples of @p optics in an element.
void start_batch(SampleBatch &batch, const UserOptics &optics, const Element &element);

/// Append the point, the direction and the fields at a place on a ray.
void append_sample(SampleBatch &batch, const UserOptics &optics, CellProbe &probe, const Ray &ray,
                   double depth, const ViewPlan &plan);
} // namespace dealii_raycast::detail
