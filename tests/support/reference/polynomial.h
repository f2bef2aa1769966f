#pragma once

#include "vec.h"

#include <functional>
#include <vector>

namespace reference
{
/// The places, first direction fastest, whose values determine a Polynomial.
std::vector<Vec> interpolation_nodes(unsigned int dim, unsigned int degree);

/// A polynomial on the unit square or cube in the tensor Bernstein basis. T is double or Vec.
template <typename T>
struct Polynomial
{
  struct Jet
  {
    T value{};
    std::array<T, 3> derivatives{};
  };

  /// The one that has these values at the interpolation_nodes().
  static Polynomial through(unsigned int dim, unsigned int degree, std::vector<T> values);
  static Polynomial through(unsigned int dim, unsigned int degree,
                            const std::function<T(const Vec &)> &f);

  T value(const Vec &place) const;
  Jet jet(const Vec &place) const;

  /// The restriction of a three-dimensional one to face 2d + s, where coordinate d is s. The other
  /// two coordinates keep their order.
  Polynomial face(unsigned int number) const;

  unsigned int dim = 3, degree = 0;
  std::vector<T> coefficients; ///< First direction fastest.
};

/// The place in the unit cube of the point @p place of a face.
Vec place_on_face(unsigned int number, const Vec &place);
} // namespace reference
