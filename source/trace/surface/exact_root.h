#pragma once

#include "geometry/shape.h"
#include "trace/patch/view_plan.h"

#include <optional>

namespace dealii_raycast::detail
{
/// The depth at which an element's field has a level on a ray, in double precision, from a point
/// @p x of its unit cell that is close to that place. There is none if it lies outside the cell.
std::optional<double> exact_root(const FieldNet &field, double level, const Shape &shape,
                                 const Ray &ray, Vec3 x);
} // namespace dealii_raycast::detail
