// Compares two stores for segments: runs sorted along the Z curve, which the pipeline uses, and a
// pointer quadtree with rectangles at its leaves, as in section 3.5 of Burstedde's paper.
//
// Both get the traced segments of each subtree of the cube, already in their own form, and unite
// them family by family up to the root, with the same allocator and the same rule for
// merging the segments of a ray.

#include "composite/footprints.h"
#include "composite/ray_merger.h"
#include "pipeline/formula_mesh.h"
#include "trace/tracer.h"

#include <cstdio>
#include <iterator>
#include <numeric>
#include <utility>

namespace
{
using namespace dealii_raycast::testing;

constexpr int image_side = 1024;

/// A rectangle of pixels, each with a sorted list. The lists lie row by row in one array.
struct Patch
{
  Rect rect;
  LargeVector<std::uint32_t> starts = {0};
  FragmentRun fragments;

  Span<const Fragment> at(int x, int y) const
  {
    if (x < rect.x0 || x >= rect.x1 || y < rect.y0 || y >= rect.y1)
      return {};
    const std::size_t i = std::size_t(y - rect.y0) * (rect.x1 - rect.x0) + (x - rect.x0);
    return {fragments.data() + starts[i], starts[i + 1] - starts[i]};
  }
};

/// The union of two patches within @p rect.
Patch unite(const Patch &a, const Patch &b, const Rect &rect)
{
  Patch both{rect, {0}, {}};
  both.starts.reserve(rect.area() + 1);
  both.fragments.reserve(
      std::min<std::size_t>(a.fragments.size() + b.fragments.size(), 2 * rect.area()));
  for (int y = rect.y0; y < rect.y1; ++y)
    for (int x = rect.x0; x < rect.x1; ++x)
    {
      const Span<const Fragment> p = a.at(x, y), q = b.at(x, y);
      const std::size_t first = both.fragments.size();
      std::merge(p.begin(), p.end(), q.begin(), q.end(), std::back_inserter(both.fragments));
      if (!p.empty() && !q.empty())
        both.fragments.resize(first +
                              merge_touching({&both.fragments[first], p.size() + q.size()}));
      both.starts.push_back(std::uint32_t(both.fragments.size()));
    }
  return both;
}

class Tree
{
public:
  explicit Tree(const Rect &square) : square(square) {}

  /// A leaf takes the patch if it is free, or if the union with its own is a rectangle.
  void insert(Patch patch)
  {
    if (children.empty())
    {
      const Rect both = hull(payload.rect, patch.rect);
      const std::int64_t covered =
          payload.rect.area() + patch.rect.area() - intersection(payload.rect, patch.rect).area();
      if (covered == both.area())
      {
        payload = payload.rect.empty() ? std::move(patch) : unite(payload, patch, both);
        return;
      }
      refine();
    }
    for (Tree &child : children)
      if (const Rect part = intersection(patch.rect, child.square);
          part.area() == patch.rect.area())
        return child.insert(std::move(patch));
      else if (!part.empty())
        child.insert(unite(patch, {}, part));
  }

  void absorb(Tree &&other)
  {
    if (children.empty() && !other.children.empty())
      std::swap(*this, other);
    for (std::size_t i = 0; i < other.children.size(); ++i)
      children[i].absorb(std::move(other.children[i]));
    if (!other.payload.rect.empty())
      insert(std::move(other.payload));
  }

  /// The fragments, and the bytes of a message that holds the tree.
  void count(std::size_t &n, std::size_t &bytes) const
  {
    n += payload.fragments.size();
    bytes += 1 + (payload.rect.empty() ? 0 : sizeof(Rect)) + 4 * payload.rect.area() +
             (sizeof(Fragment) - sizeof(Fragment::ray)) * payload.fragments.size();
    for (const Tree &child : children)
      child.count(n, bytes);
  }

private:
  void refine()
  {
    const int half = (square.x1 - square.x0) / 2;
    children.reserve(4);
    for (const int y : {square.y0, square.y0 + half})
      for (const int x : {square.x0, square.x0 + half})
        children.emplace_back(Rect{x, y, x + half, y + half});
    insert(std::exchange(payload, {}));
  }

  Rect square;
  Patch payload;
  std::vector<Tree> children;
};

Tree to_tree(FragmentRun run)
{
  const auto place = [](const Fragment &f)
  {
    const auto [x, y] = morton_pixel(f.ray);
    return Rect{int(x), int(y), int(x) + 1, int(y) + 1};
  };
  Patch patch;
  for (const Fragment &fragment : run)
    patch.rect = hull(patch.rect, place(fragment));
  const auto index = [&, r = patch.rect](const Fragment &f)
  { return (place(f).y0 - r.y0) * (r.x1 - r.x0) + place(f).x0 - r.x0; };
  std::stable_sort(run.begin(), run.end(),
                   [&](const Fragment &a, const Fragment &b) { return index(a) < index(b); });
  patch.starts.resize(patch.rect.area() + 1);
  for (const Fragment &fragment : run)
    ++patch.starts[index(fragment) + 1];
  std::partial_sum(patch.starts.begin(), patch.starts.end(), patch.starts.begin());
  patch.fragments = std::move(run);

  Tree tree({0, 0, image_side, image_side});
  tree.insert(std::move(patch));
  return tree;
}

/// Replace each eight by their union until one is left. Returns the least time of three tries.
template <typename Store, typename Unite>
double reduce(std::vector<Store> &stores, const Unite &unite_family)
{
  double best = infinity;
  const std::vector<Store> leaves = stores;
  for (int trial = 0; trial < 3; ++trial)
  {
    stores = leaves;
    const double start = MPI_Wtime();
    while (stores.size() > 1)
    {
      std::vector<Store> parents;
      for (std::size_t i = 0; i < stores.size(); i += 8)
        parents.push_back(unite_family(Span<Store>(&stores[i], 8)));
      stores = std::move(parents);
    }
    best = std::min(best, MPI_Wtime() - start);
  }
  return best;
}

void compare(int level)
{
  const Scene scene = waves_scene(image_side, image_side);
  const Tracer tracer(scene);
  const ElementSet cells = FormulaMesh(cube(level), MPI_COMM_SELF).extract_all();
  std::vector<FragmentRun> runs;
  std::vector<Tree> trees;
  for (std::size_t i = 0; i < cells.size(); ++i)
  {
    runs.push_back(merge(slices_of(tracer.trace(cells, i, i + 1, Tasks()).runs)));
    trees.push_back(to_tree(runs.back()));
  }
  const std::size_t n_in = n_fragments(slices_of(runs));

  const double run_seconds = reduce(runs,
                                    [](Span<FragmentRun> family) {
                                      return merge({family.begin(), family.end()});
                                    });
  const double tree_seconds = reduce(trees,
                                     [](Span<Tree> family)
                                     {
                                       for (Tree &sibling : family.subspan(1, 7))
                                         family[0].absorb(std::move(sibling));
                                       return std::move(family[0]);
                                     });
  std::size_t n_in_tree = 0, tree_bytes = 0;
  trees[0].count(n_in_tree, tree_bytes);
  std::printf("| %zu | %zu | %zu, %zu | %.3f | %.3f | %.1f | %.1f |\n", cells.size(), n_in,
              runs[0].size(), n_in_tree, run_seconds, tree_seconds,
              double(runs[0].size() * sizeof(Fragment)) / 1e6, double(tree_bytes) / 1e6);
}
} // namespace

int main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  std::puts("| Subtrees | Segments in | Segments out (runs, tree) | Runs, s | Tree, s | Runs, MB | "
            "Tree, MB |\n|--:|--:|--:|--:|--:|--:|--:|");
  for (const int level : {1, 2, 3})
    compare(level);
  MPI_Finalize();
}
