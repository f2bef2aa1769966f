#pragma once

#include "base/vector.h"

#include <cstddef>
#include <limits>

namespace dealii_raycast::detail
{
/// As an upper limit, it allows every number but infinity.
inline constexpr double largest_double = std::numeric_limits<double>::max();

/// What the value of an option must satisfy. An optional member that is not set always passes.
struct OptionLimits
{
  enum class Kind
  {
    none,
    finite,    ///< Each of its numbers is finite.
    between,   ///< Each of its numbers is from `least` to `most`.
    positive,  ///< It is finite and above zero.
    direction, ///< It is a finite vector that is not zero.
    length     ///< It has at most `most` bytes, or at most so many numbers, all finite.
  };

  Kind kind = Kind::none;
  const char *noun = ""; ///< What a message calls the value.
  double least = 0, most = infinity;
};

/// In these four, @p noun begins a sentence, as "The width" does.
constexpr OptionLimits only_finite(const char *noun)
{
  return {OptionLimits::Kind::finite, noun};
}

constexpr OptionLimits between(double least, double most, const char *noun)
{
  return {OptionLimits::Kind::between, noun, least, most};
}

constexpr OptionLimits positive(const char *noun)
{
  return {OptionLimits::Kind::positive, noun};
}

constexpr OptionLimits not_zero(const char *noun)
{
  return {OptionLimits::Kind::direction, noun};
}

/// @p things is a plural, as "contour values" is.
constexpr OptionLimits at_most(std::size_t count, const char *things)
{
  return {OptionLimits::Kind::length, things, 0, double(count)};
}
} // namespace dealii_raycast::detail
