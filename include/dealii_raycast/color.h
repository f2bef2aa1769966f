#pragma once

namespace dealii_raycast
{
/// One number for each of red, green and blue. As a colour, 0 is dark and 1 is full, and there is
/// no gamma step. Media also use it for their coefficients, which may have any size and sign.
struct Color
{
  double r = 0, g = 0, b = 0;

  /// Channel 0, 1 or 2.
  double &operator[](unsigned int channel) { return channel == 0 ? r : channel == 1 ? g : b; }
  double operator[](unsigned int channel) const { return channel == 0 ? r : channel == 1 ? g : b; }
};

namespace detail
{
/// The library's way into the private parts of the public classes.
struct Access;
} // namespace detail
} // namespace dealii_raycast
