#pragma once

namespace dealii_raycast::detail
{
/// The index of the lowest bit that is set. There must be one.
inline unsigned int lowest_bit(unsigned int bits)
{
  return static_cast<unsigned int>(__builtin_ctz(bits));
}

/// Call @p f with the index of each bit that is set, from the lowest.
template <typename Function>
void for_each_bit(unsigned int bits, const Function &f)
{
  for (; bits != 0; bits &= bits - 1)
    f(lowest_bit(bits));
}
} // namespace dealii_raycast::detail
