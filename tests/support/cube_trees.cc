#include "support/cube_trees.h"

#include <map>
#include <random>

namespace dealii_raycast::testing
{
namespace
{
/// Renumbers a hexahedron's corners, so that the directions in the mask @p reversed run backward,
/// and direction @p first comes first. The cell keeps its handedness.
std::vector<unsigned int> turn(const std::vector<unsigned int> &corners, unsigned int reversed,
                               unsigned int first)
{
  const unsigned int mirrored = (reversed ^ reversed >> 1 ^ reversed >> 2) & 1;
  const unsigned int second = (first + 1 + mirrored) % 3, third = 3 - first - second;
  std::vector<unsigned int> turned(8);
  for (unsigned int c = 0; c < 8; ++c)
    turned[c] = corners[((c & 1) << first | (c >> 1 & 1) << second | (c >> 2) << third) ^ reversed];
  return turned;
}
} // namespace

CubeTrees cube_trees(const Problem &problem)
{
  const unsigned int n = problem.n_trees, dim = problem.dim;
  const auto place = [&](double i, double j, double k) {
    return Vec{(2 * i - n) / n, (2 * j - n) / n, dim == 3 ? (2 * k - n) / n : 0};
  };

  CubeTrees cube;
  std::map<std::array<unsigned int, 3>, unsigned int> numbers;
  const auto vertex = [&](unsigned int i, unsigned int j, unsigned int k)
  {
    const auto [entry, is_new] = numbers.emplace(std::array{i, j, k}, cube.vertices.size());
    if (is_new)
      cube.vertices.push_back(problem.move_vertex ? problem.move_vertex(place(i, j, k))
                                                  : place(i, j, k));
    return entry->second;
  };

  // deal.II expects the trees of a p4est forest to agree on the direction of each edge.
  // So in a distributed mesh, whole slabs of trees are reversed.
  std::mt19937 random(problem.orientation_seed);
  std::vector<unsigned int> slabs(n);
  for (unsigned int &reversed : slabs)
    reversed = random() % 8;

  for (unsigned int tree = 0; tree < (dim == 3 ? n * n * n : n * n); ++tree)
  {
    const unsigned int i = tree % n, j = tree / n % n, k = tree / n / n;
    if (problem.keep_tree && !problem.keep_tree(place(i + 0.5, j + 0.5, k + 0.5)))
      continue;
    std::vector<unsigned int> corners(1U << dim);
    for (unsigned int c = 0; c < corners.size(); ++c)
      corners[c] = vertex(i + (c & 1), j + (c >> 1 & 1), k + (c >> 2));
    if (dim == 3 && problem.orientation_seed != 0)
    {
      const bool by_slab = problem.storage == Problem::Storage::distributed;
      const unsigned int reversed =
          by_slab ? (slabs[i] & 1) | (slabs[j] & 2) | (slabs[k] & 4) : random() % 8;
      corners = turn(corners, reversed, random() % 3);
    }
    cube.trees.push_back(corners);
  }
  return cube;
}
} // namespace dealii_raycast::testing
