#pragma once

#include "scene.h"
#include "solid.h"

namespace reference
{
/// What the ray through a point of the picture sees, to about 1e-7. Whole numbers are the centres
/// of pixels, and row 0 is the top one.
Sample shade(const Solid &solid, const Scene &scene, double column, double row);
} // namespace reference
