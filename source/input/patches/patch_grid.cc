#include "input/patches/patch_grid.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dealii_raycast::detail
{
namespace
{
/// Evenly spaced nodes amplify the rounding of single precision to about 1e-4 at this degree, in
/// two or three dimensions.
constexpr unsigned int most_even_degree = 10;

/// Symmetric indices from 0 to @p n, as near to the Gauss-Lobatto nodes as they can be.
std::vector<unsigned int> pick_indices(unsigned int n, unsigned int most_degree)
{
  const unsigned int degree = n <= most_degree ? n : most_degree - n % 2;
  std::vector<unsigned int> indices(degree + 1, n);
  indices[0] = 0;
  for (unsigned int i = 1; 2 * i <= degree; ++i)
  {
    indices[i] = std::max(unsigned(std::lround(n * lobatto_nodes(degree)[i])), indices[i - 1] + 1);
    indices[degree - i] = n - indices[i];
  }
  return indices;
}
} // namespace

PatchGrid::PatchGrid(unsigned int dim, unsigned int n_subdivisions)
    : n_samples(n_coefficients(dim, n_subdivisions))
{
  const std::vector<unsigned int> indices =
      pick_indices(n_subdivisions, dim == 1 ? max_degree : most_even_degree);
  degree = indices.size() - 1;
  std::vector<double> nodes;
  nodes.reserve(indices.size());
  for (const unsigned int index : indices)
    nodes.push_back(double(index) / n_subdivisions);
  if (degree > 2)
    along_lines = interpolation(nodes, lobatto_nodes(degree));

  for (std::size_t node = 0; node < n_coefficients(dim, degree); ++node)
  {
    Vec3 &place = places.emplace_back();
    std::uint32_t &pick = picks.emplace_back(0);
    for (std::size_t d = 0, rest = node, stride = 1; d < dim;
         ++d, rest /= degree + 1, stride *= n_subdivisions + 1)
    {
      place[d] = nodes[rest % (degree + 1)];
      pick += stride * indices[rest % (degree + 1)];
    }
  }
  find_corners(CellKind::cube, dim);
}

PatchGrid::PatchGrid(CellKind kind, unsigned int dim, unsigned int degree,
                     const std::vector<Vec3> &points)
    : degree(degree), n_samples(points.size()), picks(points.size())
{
  std::iota(picks.begin(), picks.end(), 0);
  for (const Vec3 &point : points)
    places.push_back(kind.to_cube(point));
  find_corners(kind, dim);
  if (degree > 1)
    at_once = simplex_interpolation(kind, degree, points, lobatto_points(kind, dim, degree));
}

void PatchGrid::find_corners(CellKind kind, unsigned int dim)
{
  const std::vector<Vec3> vertices = lobatto_points(kind, dim, 1);
  for (std::size_t c = 0; c < vertices.size(); ++c)
    corners[c] =
        std::find_if(places.begin(), places.end(),
                     [&](const Vec3 &place) { return kind.from_cube(place) == vertices[c]; }) -
        places.begin();
}

void PatchGrid::interpolate(const double *values, unsigned int width, NodalPolynomial &result) const
{
  double *const target = result.reset(degree);
  if (degree == 1)
    for (std::size_t c = 0; c < result.size() / width; ++c)
      std::copy_n(values + width * corners[c], width, target + width * c);
  else if (at_once)
    for (unsigned int c = 0; c < width; ++c)
      at_once->apply(values + c, target + c, width);
  else
    std::copy_n(values, result.size(), target);
  if (along_lines)
    result.apply(*along_lines);
}
} // namespace dealii_raycast::detail
