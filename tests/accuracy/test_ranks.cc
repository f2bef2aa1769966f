// The number of ranks does not show in the picture.

#include "harness.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <iterator>

namespace dealii_raycast::testing
{
namespace
{
struct Output
{
  std::vector<reference::Picture> pictures;
  std::string file;
};

Output render_on(unsigned int n_ranks, const Problem &problem, const std::vector<Scene> &scenes)
{
  Output output;
  on_first_ranks(n_ranks,
                 [&](MPI_Comm communicator) {
                   output.pictures =
                       Solution::make(problem, communicator)->render(scenes, {}, "ranks.ppm");
                 });
  if (is_root())
  {
    std::ifstream file("ranks.ppm", std::ios::binary);
    output.file.assign(std::istreambuf_iterator<char>(file), {});
  }
  return output;
}

void expect_same(const Output &a, const Output &b)
{
  ASSERT_EQ(a.pictures.size(), b.pictures.size());
  for (std::size_t view = 0; view < a.pictures.size(); ++view)
  {
    const auto &first = a.pictures[view].pixels, &second = b.pictures[view].pixels;
    ASSERT_FALSE(first.empty());
    ASSERT_EQ(first.size(), second.size());
    unsigned int n_different = 0;
    for (std::size_t i = 0; i < first.size(); ++i)
      n_different += !(max_norm(first[i].color - second[i].color) <= 1e-4) ||
                     !(first[i].depth == second[i].depth ||
                       std::abs(first[i].depth - second[i].depth) <= 1e-4);
    EXPECT_EQ(n_different, 0U) << "view " << view;
  }
  ASSERT_GT(a.file.size(), 3 * a.pictures[0].pixels.size());
  const auto within_a_step = [](unsigned char x, unsigned char y) { return std::abs(x - y) <= 1; };
  EXPECT_TRUE(
      std::equal(a.file.begin(), a.file.end(), b.file.begin(), b.file.end(), within_a_step));
}

void expect_same_on_all_counts(const Problem &problem)
{
  reference::Surface level{reference::Surface::isosurface, smooth_knots},
      plane{reference::Surface::slice, smooth_knots};
  level.levels = {0.6};
  level.opacity = plane.opacity = 0.5;
  level.lit = true;
  plane.normal = {0, 0, 1};
  std::vector<Scene> scenes = {volume_scene(),
                               volume_scene({{0.6, 0.4, 0.3}, {0, 0, 0}, {0, 0, 1}, 100}),
                               volume_scene(standard_camera, peak_knots), volume_scene()};
  scenes[3].surfaces = {level, plane};
  for (Scene &scene : scenes)
    scene.width = scene.height = 101;

  const Output alone = render_on(1, problem, scenes);
  for (const unsigned int n_ranks : {2, 3, 7, 16})
  {
    SCOPED_TRACE(std::to_string(n_ranks) + " ranks");
    const Output together = render_on(n_ranks, problem, scenes);
    if (is_root())
      expect_same(alone, together);
  }
}

TEST(RankCounts, CurvedAdaptiveShell)
{
  if (world_size() < 16)
    GTEST_SKIP() << "This needs 16 ranks.";
  expect_same_on_all_counts(adaptive_shell());
}

TEST(RankCounts, MoreRanksThanCells)
{
  if (world_size() < 16)
    GTEST_SKIP() << "This needs 16 ranks.";
  Problem problem = cube();
  problem.n_trees = 2;
  problem.n_refinements = 0;
  problem.keep_tree = [](const Vec &centre) { return centre.x < 0 || centre.y < 0; };
  expect_same_on_all_counts(problem);
}
} // namespace
} // namespace dealii_raycast::testing
