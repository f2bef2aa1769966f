#include "polynomial.h"

#include <map>

namespace reference
{
namespace
{
using Row = std::array<double, 17>;

double node(unsigned int i, unsigned int degree)
{
  return degree == 0 ? 0.5 : (1 - std::cos(pi * i / degree)) / 2;
}

/// The basis functions at x, and their slopes.
void basis(unsigned int degree, double x, Row &values, Row &slopes)
{
  values[0] = 1;
  slopes[0] = 0;
  for (unsigned int n = 1; n <= degree; ++n)
  {
    double left = 0;
    values[n] = 0;
    for (unsigned int i = 0; i <= n; ++i)
    {
      const double own = values[i];
      slopes[i] = n * (left - own);
      values[i] = x * left + (1 - x) * own;
      left = own;
    }
  }
}

/// The matrix from values at the nodes to coefficients. The basis is totally positive, so
/// elimination needs no pivoting.
const std::vector<Row> &inverse_vandermonde(unsigned int degree)
{
  static std::map<unsigned int, std::vector<Row>> known;
  std::vector<Row> &inverse = known[degree];
  if (!inverse.empty())
    return inverse;
  std::vector<Row> matrix(degree + 1);
  inverse.resize(degree + 1);
  for (unsigned int i = 0; i <= degree; ++i)
  {
    Row slopes;
    basis(degree, node(i, degree), matrix[i], slopes);
    inverse[i][i] = 1;
  }
  for (unsigned int k = 0; k <= degree; ++k)
  {
    const Row pivot = matrix[k], pivot_inverse = inverse[k];
    for (unsigned int i = 0; i <= degree; ++i)
    {
      const double factor = (matrix[i][k] - (i == k)) / pivot[k];
      for (unsigned int j = 0; j <= degree; ++j)
      {
        matrix[i][j] -= factor * pivot[j];
        inverse[i][j] -= factor * pivot_inverse[j];
      }
    }
  }
  return inverse;
}

template <bool with_derivatives, typename T>
typename Polynomial<T>::Jet evaluate(const Polynomial<T> &polynomial, const Vec &place)
{
  const unsigned int n = polynomial.degree + 1, n_layers = polynomial.dim == 3 ? n : 1;
  std::array<Row, 3> values, slopes;
  basis(n - 1, place.x, values[0], slopes[0]);
  basis(n - 1, place.y, values[1], slopes[1]);
  basis(n_layers - 1, place.z, values[2], slopes[2]);

  typename Polynomial<T>::Jet jet;
  auto &[dx, dy, dz] = jet.derivatives;
  const T *coefficient = polynomial.coefficients.data();
  for (unsigned int k = 0; k < n_layers; ++k)
    for (unsigned int j = 0; j < n; ++j, coefficient += n)
    {
      T line{}, line_slope{};
      for (unsigned int i = 0; i < n; ++i)
      {
        line = line + values[0][i] * coefficient[i];
        if constexpr (with_derivatives)
          line_slope = line_slope + slopes[0][i] * coefficient[i];
      }
      jet.value = jet.value + values[1][j] * values[2][k] * line;
      if constexpr (with_derivatives)
      {
        dx = dx + values[1][j] * values[2][k] * line_slope;
        dy = dy + slopes[1][j] * values[2][k] * line;
        dz = dz + values[1][j] * slopes[2][k] * line;
      }
    }
  return jet;
}
} // namespace

std::vector<Vec> interpolation_nodes(unsigned int dim, unsigned int degree)
{
  std::vector<Vec> nodes;
  for (unsigned int k = 0; k <= (dim == 3 ? degree : 0); ++k)
    for (unsigned int j = 0; j <= degree; ++j)
      for (unsigned int i = 0; i <= degree; ++i)
        nodes.push_back({node(i, degree), node(j, degree), dim == 3 ? node(k, degree) : 0});
  return nodes;
}

Vec place_on_face(unsigned int number, const Vec &place)
{
  const double s = number % 2;
  return number < 2   ? Vec{s, place.x, place.y}
         : number < 4 ? Vec{place.x, s, place.y}
                      : Vec{place.x, place.y, s};
}

template <typename T>
Polynomial<T> Polynomial<T>::through(unsigned int dim, unsigned int degree, std::vector<T> values)
{
  const std::vector<Row> &inverse = inverse_vandermonde(degree);
  const std::size_t n = degree + 1;
  for (std::size_t d = 0, stride = 1; d < dim; ++d, stride *= n)
  {
    std::vector<T> next(values.size());
    for (std::size_t index = 0; index < values.size(); ++index)
      for (std::size_t i = index / stride % n, j = 0; j < n; ++j)
        next[index] = next[index] + inverse[i][j] * values[index - i * stride + j * stride];
    values = std::move(next);
  }
  return {dim, degree, std::move(values)};
}

template <typename T>
Polynomial<T> Polynomial<T>::through(unsigned int dim, unsigned int degree,
                                     const std::function<T(const Vec &)> &f)
{
  std::vector<T> values;
  for (const Vec &place : interpolation_nodes(dim, degree))
    values.push_back(f(place));
  return through(dim, degree, std::move(values));
}

template <typename T>
T Polynomial<T>::value(const Vec &place) const
{
  return evaluate<false>(*this, place).value;
}

template <typename T>
typename Polynomial<T>::Jet Polynomial<T>::jet(const Vec &place) const
{
  return evaluate<true>(*this, place);
}

template <typename T>
Polynomial<T> Polynomial<T>::face(unsigned int number) const
{
  const std::size_t n = degree + 1, stride = number < 2 ? 1 : number < 4 ? n : n * n;
  Polynomial restriction{2, degree, {}};
  restriction.coefficients.reserve(n * n);
  for (std::size_t index = 0; index < coefficients.size(); ++index)
    if (index / stride % n == number % 2 * degree)
      restriction.coefficients.push_back(coefficients[index]);
  return restriction;
}

template struct Polynomial<double>;
template struct Polynomial<Vec>;
} // namespace reference
