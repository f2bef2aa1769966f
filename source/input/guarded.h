#pragma once

#include <functional>

namespace dealii_raycast::detail
{
/// Runs the body of a public function: with floating-point traps off, and with an Error turned into
/// a deal.II exception.
void guarded(const std::function<void()> &body);
} // namespace dealii_raycast::detail
