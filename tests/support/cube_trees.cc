#include "support/cube_trees.h"

#include <algorithm>
#include <map>
#include <random>
#include <set>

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

/// Five tetrahedra that fill a hexahedron: one of the four corners whose bits have the given
/// parity, and one at each other corner. Neighbours of opposite parity agree on their diagonals.
std::vector<std::array<unsigned int, 4>> tetrahedra(const std::vector<unsigned int> &corners,
                                                    unsigned int parity)
{
  std::vector<std::array<unsigned int, 4>> all = {
      {corners[parity], corners[parity ^ 3], corners[parity ^ 5], corners[parity ^ 6]}};
  for (const unsigned int c : {parity ^ 1, parity ^ 2, parity ^ 4, parity ^ 7})
    all.push_back({corners[c], corners[c ^ 1], corners[c ^ 2], corners[c ^ 4]});
  return all;
}

/// Swaps two tips if the tetrahedron is left-handed.
std::array<unsigned int, 4> right_handed(std::array<unsigned int, 4> tips, const CubeTrees &cube)
{
  const auto edge = [&](unsigned int i) { return cube.vertices[tips[i]] - cube.vertices[tips[0]]; };
  if (dot(cross(edge(1), edge(2)), edge(3)) < 0)
    std::swap(tips[2], tips[3]);
  return tips;
}

/// Adds the simplices or the wedges that fill a square or a cube. @p turns chooses the vertex that
/// each begins with.
void add_parts(const std::vector<unsigned int> &corners, const Problem &problem,
               unsigned int parity, unsigned int turns, CubeTrees &cube)
{
  if (problem.dim == 3 && problem.cells == Problem::Cells::simplices)
  {
    for (std::array<unsigned int, 4> tips : tetrahedra(corners, parity))
    {
      std::rotate(tips.begin(), tips.begin() + turns % 4, tips.end());
      tips = right_handed(tips, cube);
      cube.trees.emplace_back(tips.begin(), tips.end());
    }
    return;
  }
  for (std::array<unsigned int, 3> triangle : {std::array{0U, 1U, 2U}, std::array{3U, 2U, 1U}})
  {
    std::rotate(triangle.begin(), triangle.begin() + turns % 3, triangle.end());
    std::vector<unsigned int> &cell = cube.trees.emplace_back();
    for (unsigned int layer = 0; layer < corners.size(); layer += 4)
      for (const unsigned int c : triangle)
        cell.push_back(corners[layer + c]);
  }
}

/// Adds a tree at each corner of each tetrahedron. Its other vertices are the centres of the edges,
/// the faces and the tetrahedron at that corner.
void add_quarters(const std::vector<std::array<unsigned int, 4>> &tetrahedra, CubeTrees &cube)
{
  std::map<std::set<unsigned int>, unsigned int> centres;
  const auto centre = [&](const std::set<unsigned int> &part)
  {
    if (part.size() == 1)
      return *part.begin();
    const auto [entry, is_new] = centres.emplace(part, cube.vertices.size());
    if (is_new)
    {
      Vec sum;
      for (const unsigned int vertex : part)
        sum = sum + cube.vertices[vertex];
      cube.vertices.push_back((1. / part.size()) * sum);
    }
    return entry->second;
  };

  for (const std::array<unsigned int, 4> &tetrahedron : tetrahedra)
  {
    const std::array<unsigned int, 4> tips = right_handed(tetrahedron, cube);

    // Each of the permutations i -> i ^ tip is even, and so keeps the handedness.
    for (unsigned int tip = 0; tip < 4; ++tip)
    {
      std::vector<unsigned int> corners(8);
      for (unsigned int c = 0; c < 8; ++c)
      {
        std::set<unsigned int> part = {tips[tip]};
        for (unsigned int d = 0; d < 3; ++d)
          if (c >> d & 1)
            part.insert(tips[tip ^ (d + 1)]);
        corners[c] = centre(part);
      }
      cube.trees.push_back(corners);
    }
  }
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

  std::vector<std::array<unsigned int, 4>> all_tetrahedra;
  for (unsigned int tree = 0; tree < (dim == 3 ? n * n * n : n * n); ++tree)
  {
    const unsigned int i = tree % n, j = tree / n % n, k = tree / n / n;
    if (problem.keep_tree && !problem.keep_tree(place(i + 0.5, j + 0.5, k + 0.5)))
      continue;
    std::vector<unsigned int> corners(1U << dim);
    for (unsigned int c = 0; c < corners.size(); ++c)
      corners[c] = vertex(i + (c & 1), j + (c >> 1 & 1), k + (c >> 2));
    if (problem.cells != Problem::Cells::cubes)
    {
      add_parts(corners, problem, (i + j + k) % 2, problem.orientation_seed != 0 ? random() : 0,
                cube);
      continue;
    }
    if (problem.through_tetrahedra)
    {
      for (const auto &tetrahedron : tetrahedra(corners, (i + j + k) % 2))
        all_tetrahedra.push_back(tetrahedron);
      continue;
    }
    if (dim == 3 && problem.orientation_seed != 0)
    {
      const bool by_slab = problem.storage == Problem::Storage::distributed;
      const unsigned int reversed =
          by_slab ? (slabs[i] & 1) | (slabs[j] & 2) | (slabs[k] & 4) : random() % 8;
      corners = turn(corners, reversed, random() % 3);
    }
    cube.trees.push_back(corners);
  }
  add_quarters(all_tetrahedra, cube);
  return cube;
}
} // namespace dealii_raycast::testing
