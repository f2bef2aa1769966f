#include "formula_mesh.h"

#include "forest/forest.h"
#include "forest/p4est_traits.h"
#include "geometry/bounds.h"

#include <numeric>

namespace dealii_raycast::testing
{
namespace
{
constexpr double unit = 1. / (1 << Node::depth);

/// The box of the points q of a leaf.
Box span_of(const Recipe &recipe, const Node &leaf)
{
  Box box;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const double p = recipe.trees[leaf.tree][d] + leaf.corner[d] * unit;
    const double side = d < recipe.dim ? std::ldexp(1., -leaf.level) : 0;
    box.lower[d] = recipe.scale * p + recipe.shift[d];
    box.upper[d] = recipe.scale * (p + side) + recipe.shift[d];
  }
  return box;
}

Vec3 corner_of(const Box &box, unsigned int i)
{
  return {(i & 1) != 0 ? box.upper.x : box.lower.x, (i & 2) != 0 ? box.upper.y : box.lower.y,
          (i & 4) != 0 ? box.upper.z : box.lower.z};
}

void append_point(const Vec3 &p, LargeVector<double> &numbers)
{
  numbers.insert(numbers.end(), {p.x, p.y, p.z});
}

void append_geometry(const Recipe &recipe, const Box &q, LargeVector<double> &numbers)
{
  numbers.push_back(recipe.bend == 0 ? 0 : 2);
  if (recipe.bend == 0)
  {
    append_point(q.lower, numbers);
    for (unsigned int d = 0; d < recipe.dim; ++d)
      append_point(corner_of(q, 1 << d) - q.lower, numbers);
    return;
  }

  // On [a, b], the Bernstein coefficients of t are a, (a + b) / 2, b, and those of t^2 are aa, ab,
  // bb.
  for (std::size_t i = 0; i < n_coefficients(recipe.dim, 2); ++i)
  {
    Vec3 t, square;
    for (unsigned int d = 0, rest = i; d < 3; ++d, rest /= 3)
    {
      const double first = rest % 3 < 2 ? q.lower[d] : q.upper[d];
      const double second = rest % 3 < 1 ? q.lower[d] : q.upper[d];
      t[d] = 0.5 * (first + second);
      square[d] = first * second;
    }
    append_point(t + recipe.bend * Vec3{square.y, square.z, square.x}, numbers);
  }
}

template <typename Raw>
int refines(Raw *forest, p4est_topidx_t tree, typename P4estTraits<Raw>::Quadrant *quadrant)
{
  using Traits = P4estTraits<Raw>;
  const Recipe &recipe = *static_cast<const Recipe *>(forest->user_pointer);
  Node node{tree, quadrant->level, {}};
  for (std::size_t d = 0; d < Traits::coordinates.size(); ++d)
    node.corner[d] = quadrant->*Traits::coordinates[d] << (Node::depth - Traits::max_level);
  const bool is_near = norm(span_of(recipe, node).center() - Vec3{0.5, 0.4, 0}) < 0.6;
  return is_near && node.level < recipe.finest_level ? 1 : 0;
}
} // namespace

Recipe cube(int level)
{
  return lattice(1, level);
}

Recipe lattice(int n, int level)
{
  Recipe recipe;
  recipe.trees.clear();
  for (int i = 0; i < n * n * n; ++i)
    recipe.trees.push_back({i % n, i / n % n, i / n / n});
  recipe.scale = 2. / n;
  recipe.level = level;
  return recipe;
}

Recipe curved_adaptive()
{
  return {3, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, 1, {-1, -1, -0.5}, 0.2, 1, 3};
}

Recipe ring()
{
  return {3,
          {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {2, 1, 0}, {2, 2, 0}, {1, 2, 0}, {0, 2, 0}, {0, 1, 0}},
          0.7,
          {-1.05, -1.05, -0.35},
          -0.15,
          2};
}

Recipe sheet()
{
  return {2, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}}, 1, {-1, -1, 0}, 0.3, 3, 5};
}

FormulaMesh::FormulaMesh(Recipe given, MPI_Comm communicator)
    : recipe(std::move(given)), occupied(recipe.trees.begin(), recipe.trees.end())
{
  if (p4est_package_id < 0)
    p4est_init(nullptr, SC_LP_SILENT);

  // The pipeline never asks how trees are joined, so a row of them will do.
  const int n_trees = int(recipe.trees.size());
  if (recipe.dim == 2)
  {
    auto *const row = p4est_connectivity_new_brick(n_trees, 1, 0, 0);
    auto *const made = p4est_new_ext(communicator, row, 0, recipe.level, 1, 0, nullptr, &recipe);
    p4est_refine(made, 1, refines<p4est_t>, nullptr);
    p4est_partition(made, 0, nullptr);
    host = made;
    destroy = [=] { p4est_destroy(made), p4est_connectivity_destroy(row); };
  }
  else
  {
    auto *const row = p8est_connectivity_new(0, n_trees, 0, 0, 0, 0);
    for (int face = 0; face < 6 * n_trees; ++face)
    {
      row->tree_to_tree[face] = face / 6;
      row->tree_to_face[face] = std::int8_t(face % 6);
    }
    auto *const made = p8est_new_ext(communicator, row, 0, recipe.level, 1, 0, nullptr, &recipe);
    p8est_refine(made, 1, refines<p8est_t>, nullptr);
    p8est_partition(made, 0, nullptr);
    host = made;
    destroy = [=] { p8est_destroy(made), p8est_connectivity_destroy(row); };
  }
  const Team team(communicator);
  leaves = Forest::view(host, team)->local_leaves();
}

FormulaMesh::~FormulaMesh()
{
  destroy();
}

const LargeVector<Box> &FormulaMesh::boxes(const Warp &warp)
{
  for (const auto &[known, boxes] : kept_boxes)
    if (known.terms.empty() && warp.terms.empty())
      return boxes;

  LargeVector<Box> boxes;
  boxes.reserve(leaves.size());
  ElementSet one{layout(), {}, {0}};
  for (const Node &leaf : leaves)
  {
    one.numbers.clear();
    one.offsets.resize(1);
    append(leaf, one);
    boxes.push_back(bounding_box(one[0], warp));
  }
  return kept_boxes.emplace_back(warp, std::move(boxes)).second;
}

ElementSet FormulaMesh::extract(Span<const std::uint32_t> cells)
{
  if (on_extract)
    on_extract(cells);
  ElementSet set{layout(), {}, {0}};
  set.numbers.reserve(cells.size() * (recipe.bend == 0 ? 40 : 110));
  set.offsets.reserve(cells.size() + 1);
  for (const std::uint32_t cell : cells)
    append(leaves[cell], set);
  return set;
}

ElementSet FormulaMesh::extract_all()
{
  std::vector<std::uint32_t> cells(leaves.size());
  std::iota(cells.begin(), cells.end(), 0);
  return extract(cells);
}

void FormulaMesh::append_boundary(const Node &leaf, LargeVector<double> &numbers) const
{
  const std::size_t mask = numbers.size();
  numbers.push_back(0);
  for (unsigned int face = 0; face < 2 * recipe.dim; ++face)
  {
    const unsigned int d = face / 2, side = face % 2;
    std::array<int, 3> neighbour = recipe.trees[leaf.tree];
    neighbour[d] += side == 0 ? -1 : 1;
    if (leaf.corner[d] + (side << (Node::depth - leaf.level)) == side << Node::depth &&
        occupied.count(neighbour) == 0)
    {
      numbers[mask] += 1 << face;
      numbers.push_back(face);
    }
  }
}

void FormulaMesh::append(const Node &leaf, ElementSet &set) const
{
  LargeVector<double> &numbers = set.numbers;
  const Box q = span_of(recipe, leaf);
  append_geometry(recipe, q, numbers);
  append_boundary(leaf, numbers);

  const auto sines = [](const Vec3 &p) {
    return Vec3{std::sin(4 * p.x), std::sin(4 * p.y + 0.5), std::sin(4 * p.z + 1)};
  };
  const Box waves{sines(q.lower), sines(q.upper)};
  numbers.push_back(1);
  for (unsigned int i = 0; i < 1U << recipe.dim; ++i)
  {
    const Vec3 s = corner_of(waves, i);
    numbers.push_back(0.5 + 0.5 * s.x * s.y * s.z);
  }
  numbers.push_back(1);
  for (unsigned int i = 0; i < 1U << recipe.dim; ++i)
    numbers.push_back(corner_of(q, i).x);

  if (recipe.has_cell_data)
  {
    const int length = 1 + int(std::abs(97 * q.lower.x + 31 * q.lower.y + 13 * q.lower.z)) % 4;
    numbers.push_back(length);
    for (int i = 0; i < length; ++i)
      numbers.push_back(std::abs(q.lower[i % 3]));
  }
  set.close_element();
}

Scene waves_scene(unsigned int width, unsigned int height, const Vec3 &eye, const Vec3 &focal,
                  double degrees)
{
  Scene scene;
  Projection &p = scene.projection;
  p.eye = eye;
  p.forward = normalized(focal - eye);
  p.right = normalized(cross(p.forward, {0, 0, 1}));
  p.up = cross(p.right, p.forward);
  p.width = width;
  p.height = height;
  p.pixel_size = 2 * std::tan(degrees * std::acos(-1.) / 360) / height;
  scene.tolerance = 2e-3;
  scene.domain_size = std::sqrt(12.);
  scene.volumes.emplace_back().table.knots = {
      {0, {0.1, 0.2, 0.9}, 0}, {0.5, {0.9, 0.9, 0.8}, 0.6}, {1, {0.9, 0.1, 0.1}, 3}};
  return scene;
}
} // namespace dealii_raycast::testing
