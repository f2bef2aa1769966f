#pragma once

#include "cell.h"

namespace reference
{
/// Moves the fine side of each hanging face and edge onto the coarse cell. The rest of the fine
/// cell follows by transfinite interpolation.
void fit_hanging_cells(std::vector<Cell> &cells);
} // namespace reference
