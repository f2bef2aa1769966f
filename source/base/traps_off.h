#pragma once

#include <cfenv>

namespace dealii_raycast::detail
{
/// Turns this thread's floating-point traps off. At its end, traps and flags are as they were.
class TrapsOff
{
public:
  TrapsOff() { std::feholdexcept(&saved); }
  TrapsOff(const TrapsOff &) = delete;
  TrapsOff &operator=(const TrapsOff &) = delete;
  ~TrapsOff() { std::fesetenv(&saved); }

private:
  std::fenv_t saved{};
};
} // namespace dealii_raycast::detail
