#pragma once

#include "geometry/element.h"

#include <vector>

namespace dealii_raycast::detail
{
/// How many coefficients a tensor-product polynomial has in each direction.
using NetSize = std::array<unsigned int, 3>;

inline NetSize net_size(unsigned int dim, unsigned int degree)
{
  return {degree + 1, dim > 1 ? degree + 1 : 1, dim > 2 ? degree + 1 : 1};
}

/// The coefficients of a tensor-product polynomial, first direction fastest. Unless said otherwise,
/// they belong to the Bernstein basis on the unit cell. A net keeps its memory when it is reused.
template <typename T>
struct Net
{
  NetSize size{1, 1, 1};
  std::vector<T> c;

  void reshape(const NetSize &new_size)
  {
    size = new_size;
    c.resize(std::size_t(size[0]) * size[1] * size[2]);
  }
  std::size_t stride(unsigned int d) const
  {
    return d == 0 ? 1 : d == 1 ? size[0] : std::size_t(size[0]) * size[1];
  }
};

/// A value with its derivatives in the three reference directions.
template <typename T>
struct Jet
{
  T value{};
  std::array<T, 3> derivative{};
};

// T is double or Vec3 in all that follows.

template <typename T>
T evaluate(const NetSize &size, const T *coefficients, const Vec3 &x);

template <typename T>
Jet<T> evaluate_jet(const NetSize &size, const T *coefficients, const Vec3 &x);

/// Restrict a polynomial to the lower (0) or the upper (1) half of direction @p d.
template <typename T>
void halve(Net<T> &net, unsigned int d, unsigned int side);

/// Write the same polynomial with more coefficients.
template <typename T>
void elevate(Net<T> &net, const NetSize &size);

/// Change to the monomial basis, with the cell stretched to [-1, 1] in each direction.
template <typename T>
void to_monomials(Net<T> &net);

/// For each power, the most that to_monomials() amplifies an error in a line of @p n coefficients.
Span<const double> monomial_amplification(unsigned int n);

template <typename Number>
unsigned int index_of_largest(const std::array<Number, 3> &x)
{
  return x[0] >= x[1] && x[0] >= x[2] ? 0 : x[1] >= x[2] ? 1 : 2;
}

/// Call f(first coefficient, stride) for each line of the net in direction @p d.
template <typename T, typename Function>
void for_each_line(Net<T> &net, unsigned int d, const Function &f)
{
  const std::size_t stride = net.stride(d), block = stride * net.size[d];
  for (std::size_t start = 0; start < net.c.size(); start += block)
    for (std::size_t i = 0; i < stride; ++i)
      f(&net.c[start + i], stride);
}

/// Call f(coefficient, i, j, k) for all coefficients.
template <typename T, typename Function>
void for_each_term(const Net<T> &net, const Function &f)
{
  const T *c = net.c.data();
  for (unsigned int k = 0; k < net.size[2]; ++k)
    for (unsigned int j = 0; j < net.size[1]; ++j)
      for (unsigned int i = 0; i < net.size[0]; ++i)
        f(*c++, i, j, k);
}
} // namespace dealii_raycast::detail
