#pragma once

#include "geometry/shape.h"

namespace dealii_raycast::detail
{
inline constexpr unsigned int max_path_degree = 6;

/// The number of monomials in three variables up to a total degree.
inline constexpr unsigned int n_monomials(unsigned int degree)
{
  return (degree + 1) * (degree + 2) * (degree + 3) / 6;
}

/// The place of x^i y^j z^k among the monomials, which are ordered by their total degree.
inline constexpr unsigned int monomial_index(unsigned int i, unsigned int j, unsigned int k)
{
  const unsigned int n = i + j + k;
  return n * (n + 1) * (n + 2) / 6 + (j + k) * (j + k + 1) / 2 + k;
}

/// Entry [a - 1][n] is the index of the monomial that comes to place n when the variables are
/// turned so that variable a is the first.
inline constexpr auto turned_monomials = []
{
  std::array<std::array<std::uint8_t, n_monomials(max_path_degree)>, 2> sources{};
  for (unsigned int i = 0; i <= max_path_degree; ++i)
    for (unsigned int j = 0; i + j <= max_path_degree; ++j)
      for (unsigned int k = 0; i + j + k <= max_path_degree; ++k)
      {
        sources[0][monomial_index(i, j, k)] = std::uint8_t(monomial_index(k, i, j));
        sources[1][monomial_index(i, j, k)] = std::uint8_t(monomial_index(j, k, i));
      }
  return sources;
}();

/// A parallelepiped, with coordinates from -1 to 1.
struct BoxFrame
{
  Vec3 center;
  Axes dual;          ///< The gradients of the coordinates.
  double depth_reach; ///< Half of its extent in depth.

  BoxFrame() = default;
  BoxFrame(const Vec3 &center, const Axes &half_edges)
      : center(center), dual(dual_axes(half_edges)),
        depth_reach(std::abs(half_edges[0].z) + std::abs(half_edges[1].z) +
                    std::abs(half_edges[2].z))
  {
  }
};

/// An affine shape itself. A two-dimensional one is extruded from its sheet_face.
BoxFrame affine_frame(const Shape &shape);

/// A curved shape as a small change to an affine one. With the reference cell as [-1, 1]^3, the
/// point xi lies at the box coordinates z with middle + half z = xi + excess(xi).
struct Distortion
{
  /// Returns false if the shape is too far from affine for its inverse to be fitted.
  bool analyze(const Shape &shape);

  BoxFrame frame; ///< Holds the shape.
  std::array<float, 3> middle{}, half{};
  std::array<Net<float>, 3> excess; ///< Monomials.

  double size = 0;    ///< Bounds the excess. It is large for a thin shape that bends a little.
  double bending = 0; ///< The same in space, relative to the shape's diameter.
  Axes tangents;      ///< At the centre, on [-1, 1].

  /// The direction whose halving leaves the least excess.
  unsigned int best_split(unsigned int dim) const;

private:
  Net<Vec3> monomials;
};

/// A polynomial of the box coordinates, by monomial_index(). Vectors can be read past its last
/// term.
struct alignas(64) BoxTerms : std::array<float, (n_monomials(max_path_degree) + 15) / 16 * 16>
{
};

/// The least-squares problem for BoxTerms of one degree. The nodes of a lower degree come first.
struct FitRule
{
  static constexpr unsigned int max_nodes = 176;

  unsigned int n_terms = 0, n_nodes = 0;
  alignas(64) std::array<std::array<float, max_nodes>, n_monomials(max_path_degree)> values{};
  std::array<BoxTerms, max_nodes> weights{};

  const float *nodes(unsigned int d) const { return values[1 + d].data(); }

  /// For a degree from 2 to max_path_degree.
  static const FitRule &of(unsigned int degree);
};

/// At the first nodes of the fit rules, how far the reference coordinates are from the affine
/// guess.
struct NodeSolutions
{
  alignas(64) std::array<std::array<float, FitRule::max_nodes>, 3> shift{};
  unsigned int n_solved = 0;
};

/// The reference coordinates of a curved shape as polynomials of its box coordinates. Along a ray
/// they become polynomials of the depth, so that no ray needs Newton's method in space.
struct InverseMap
{
  std::array<BoxTerms, 3> c{};
  NodeSolutions solutions;
  unsigned int degree = 0;
};
} // namespace dealii_raycast::detail
