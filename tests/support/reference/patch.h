#pragma once

#include "polynomial.h"

namespace reference
{
/// All places of the unit square where both x and y of a two-dimensional polynomial vanish. With a
/// patch in the coordinates of a ray that runs along z, these are its intersections.
std::vector<Vec> zeros(const Polynomial<Vec> &patch);
} // namespace reference
