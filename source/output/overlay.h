#pragma once

#include "output/annotations.h"
#include "output/drawing.h"

namespace dealii_raycast::detail
{
/// The @p annotations laid out within an image of the given size, to stand out on @p background.
/// What does not fit is made smaller, then loses its text, and at last is left out.
Drawing make_overlay(const Annotations &annotations, unsigned int width, unsigned int height,
                     const Rgb &background);
} // namespace dealii_raycast::detail
