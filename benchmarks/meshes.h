#pragma once

#include "support/problem.h"

#include <string>

namespace dealii_raycast::benchmark
{
/// A mesh of the everyday benchmark, with its field. Throws std::invalid_argument if there is none
/// of that name.
testing::Problem everyday_mesh(const std::string &name);
} // namespace dealii_raycast::benchmark
