#pragma once

#include "geometry/shape.h"

namespace dealii_raycast::detail
{
/// The rays that can meet a shape in camera coordinates between the near and the far plane, and
/// those within @p margin ray spacings of them.
Rect footprint(const Shape &shape, const Projection &projection, double margin);

/// About how many rays of the image meet a shape in camera coordinates.
double expected_rays(const Shape &shape, const Projection &projection);

/// The margin of the tracer. It covers roundoff, and the shift of the rays.
inline constexpr double tracing_margin = 1e-3;
} // namespace dealii_raycast::detail
