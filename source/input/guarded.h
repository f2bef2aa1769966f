#pragma once

#include "base/error.h"
#include "base/traps_off.h"

namespace dealii_raycast::detail
{
[[noreturn]] void throw_as_dealii_exception(const Error &error);

/// Runs the body of a public function: with floating-point traps off, and with an Error turned into
/// a deal.II exception.
template <typename Body>
void guarded(const Body &body)
{
  const TrapsOff traps_off;
  try
  {
    body();
  }
  catch (const Error &error)
  {
    throw_as_dealii_exception(error);
  }
}
} // namespace dealii_raycast::detail
