#pragma once

#include "support/reference/scene.h"

#include <dealii_raycast/render_view.h>
#include <dealii_raycast/rendered_image.h>

#include <string>

/// @file
/// Between the plain types of the reference renderer and those of the public API.

namespace dealii_raycast::testing
{
inline const std::string displacement_name = "displacement";

inline std::string field_name(unsigned int index)
{
  return "u" + std::to_string(index);
}

template <int dim>
dealii::Point<dim> to_point(const reference::Vec &v)
{
  dealii::Point<dim> point;
  for (unsigned int d = 0; d < dim; ++d)
    point[d] = v[d];
  return point;
}

template <int dim>
reference::Vec to_vec(const dealii::Point<dim> &point)
{
  reference::Vec v;
  for (unsigned int d = 0; d < dim; ++d)
    v[d] = point[d];
  return v;
}

RenderView to_view(const reference::Scene &scene);

reference::Picture to_picture(const RenderedImage &image);
} // namespace dealii_raycast::testing
