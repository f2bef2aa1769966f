#include "stage.h"

#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <thread>
#include <utility>

namespace dealii_raycast::testing
{
namespace
{
const std::vector<PipelineSettings> some_settings = {{},
                                                     {Repartition::never, 0, 1},
                                                     {Repartition::always, 0, 1000},
                                                     {Repartition::never, 2, 2},
                                                     {Repartition::always, 4, 4}};

void expect_right_in_all_settings(Stage &stage)
{
  for (const PipelineSettings &settings : some_settings)
    stage.expect_right(settings);
}

SceneSurface surface(const SurfacePlace &place, double opacity)
{
  SceneSurface made;
  made.place = place;
  made.opacity = opacity;
  made.color_field = 0;
  made.table = waves_scene(1, 1).volumes[0].table;
  return made;
}

/// Views of different sizes and kinds: plain, from inside with cell data, and warped with surfaces.
std::vector<Scene> mixed_views()
{
  std::vector<Scene> views = {waves_scene(53, 37), waves_scene(17, 30, {0.6, 0.1, 0.1}, {-1, 0, 0}),
                              waves_scene(24, 20)};
  views[1].volumes = {cell_data_volume()};
  views[2].projection.samples = 3;
  views[2].warp.terms = {{1, {0, 0, 0.7}}};
  views[2].surfaces = {surface(OnBoundary(), 0.3)};
  return views;
}

void mix_backdrops(Stage &stage)
{
  stage.backdrops[1].transparent = true;
  stage.backdrops[2].skybox = [](const Vec3 &d) { return Rgb{d.x * d.x, d.y * d.y, d.z * d.z}; };
}

class TwoThreads final : public Tasks
{
  unsigned int n_threads() const override { return 2; }
  void for_each(std::size_t n, const std::function<void(std::size_t)> &job) const override
  {
    std::atomic<std::size_t> next{0};
    const auto work = [&]
    {
      for (std::size_t i = next++; i < n; i = next++)
        job(i);
    };
    std::thread other(work);
    work();
    other.join();
  }
};

/// The length of a ray within [-1, 1]^3.
double chord(const Vec3 &origin, const Vec3 &direction)
{
  double enter = 0, leave = infinity;
  for (unsigned int d = 0; d < 3; ++d)
  {
    const double a = (-1 - origin[d]) / direction[d], b = (1 - origin[d]) / direction[d];
    enter = std::max(enter, std::min(a, b));
    leave = std::min(leave, std::max(a, b));
  }
  return std::max(leave - enter, 0.) * norm(direction);
}

void expect_beer_lambert(Stage &stage, const PipelineSettings &settings)
{
  const Projection &p = stage.scenes[0].projection;
  stage.scenes[0].volumes[0].table.knots = {{0, {1, 1, 1}, 0.7}};
  stage.backdrops[0].color = {0, 0, 0};
  double worst = 0;
  std::array<std::uint64_t, 2> n_pixels_and_lit{};
  for_each_pixel(stage.render(settings).images[0],
                 [&](int x, int y, const Pixel &pixel)
                 {
                   const double exact = 1 - std::exp(-0.7 * chord(p.eye, p.direction(x, y)));
                   worst = std::max(worst, std::abs(pixel.color[1] - exact));
                   ++n_pixels_and_lit[0];
                   n_pixels_and_lit[1] += exact > 0 ? 1 : 0;
                 });
  stage.team.sum(Span<std::uint64_t>(n_pixels_and_lit));
  EXPECT_LT(worst, 1e-4);
  EXPECT_EQ(n_pixels_and_lit[0], std::uint64_t(p.width) * p.height);
  EXPECT_GT(n_pixels_and_lit[1], 100U);
}

TEST(Pipeline, AConstantMediumFollowsBeerLambert)
{
  Stage stage(cube(3), {waves_scene(61, 47)});
  for (const PipelineSettings &settings : some_settings)
    expect_beer_lambert(stage, settings);
}

TEST(Pipeline, TheWidestImageUsesAllKeys)
{
  Stage stage(cube(2), {waves_scene(65536, 2, {3.4, 2.3, 2.9}, {}, 5e-4)});
  expect_beer_lambert(stage, {Repartition::always, 1, 3});
}

TEST(Pipeline, CurvedAdaptiveMeshWithMixedViews)
{
  Stage stage(curved_adaptive(), mixed_views());
  mix_backdrops(stage);
  expect_right_in_all_settings(stage);
}

TEST(Pipeline, NonConvexMeshInSmallPiecesWithSharedBounds)
{
  Stage stage(ring(), {waves_scene(48, 40, {3.4, 2.3, 0.5}), waves_scene(9, 9)});
  const RenderStatistics whole = stage.expect_right({Repartition::always, 1, 4});
  stage.limits = {3000, 16, 2};
  const RenderStatistics pieces = stage.expect_right({Repartition::always, 1, 4});
  if (stage.team.size() > 1)
  {
    EXPECT_GT(pieces.phase("composite").messages.total, whole.phase("composite").messages.total);
  }
  if (stage.team.size() > 3)
  {
    EXPECT_GT(pieces.phase("repartition").messages.total,
              whole.phase("repartition").messages.total);
  }
  stage.expect_right({Repartition::never, 0, 1000});
}

TEST(Pipeline, QuadtreesCarrySurfaces)
{
  Scene scene = waves_scene(50, 50);
  scene.volumes.clear();
  scene.surfaces = {surface(OnCells(), 0.6)};
  Stage stage(sheet(), {scene});
  expect_right_in_all_settings(stage);
}

TEST(Pipeline, ManyTreesOfOneCell)
{
  Stage stage(lattice(14, 0), {waves_scene(40, 40, {3.4, 2.3, 2.9}, {0.5, 0, 0}, 20)});
  expect_right_in_all_settings(stage);
}

TEST(Pipeline, MoreRanksThanCells)
{
  Stage stage(cube(0), {waves_scene(33, 31), waves_scene(1, 1)});
  expect_right_in_all_settings(stage);
}

TEST(Pipeline, MeshWithoutAForestOnThreads)
{
  for (const bool has_forest : {false, true})
  {
    Recipe recipe = curved_adaptive();
    recipe.has_forest = has_forest;
    Stage stage(recipe, mixed_views());
    mix_backdrops(stage);
    stage.tasks = std::make_unique<TwoThreads>();
    const RenderStatistics statistics = stage.expect_right({Repartition::always, 2, 1000});
    EXPECT_EQ(statistics.repartitioned, has_forest && stage.team.size() > 1);
  }
}

TEST(Pipeline, ALateSenderChangesNoBit)
{
  Stage stage(cube(2), {waves_scene(300, 300), waves_scene(200, 100)});
  stage.limits.fragments_per_message = 2000;
  std::array<std::vector<float>, 2> reds;
  for (const bool delay : {false, true})
  {
    // While a rank sleeps in its first tile, its long messages wait too.
    bool sleeps = delay && stage.team.rank() % 3 == 0;
    stage.backdrops[0].skybox = [&](const Vec3 &)
    {
      if (std::exchange(sleeps, false))
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
      return Rgb{0.5, 0.5, 0.5};
    };
    for (const DistributedImage &image : stage.render({Repartition::always, 0, 4}).images)
      for_each_pixel(image, [&](int, int, const Pixel &p) { reds[delay].push_back(p.color[0]); });
  }
  EXPECT_EQ(reds[0], reds[1]);
  stage.backdrops[0].skybox = {};
  stage.expect_right({Repartition::always, 0, 2});
}

TEST(Cull, NothingInViewGivesTheBackgroundAndReadsNoCell)
{
  Stage stage(cube(3), {waves_scene(20, 20, {3, 0, 0}, {9, 0, 0})});
  stage.mesh.on_extract = [](Span<const std::uint32_t> cells) { EXPECT_TRUE(cells.empty()); };
  for (const PipelineSettings &settings : some_settings)
    EXPECT_EQ(stage.expect_right(settings).n_visible_cells, 0U);
}

TEST(Cull, CellsThatNoRayMeetsAreNotRead)
{
  // Each of the four rays runs down one column of 16 cells.
  Scene scene = waves_scene(2, 2, {5, 0, 0});
  scene.projection.perspective = false;
  scene.projection.pixel_size = 1.125;
  Stage stage(cube(4), {scene});
  const RenderStatistics statistics = stage.expect_right();
  EXPECT_EQ(statistics.n_cells, 4096U);
  EXPECT_EQ(statistics.n_visible_cells, 64U);
  EXPECT_EQ(statistics.phase("extract").cells.total, 64);
  EXPECT_EQ(statistics.phase("trace").segments.total, 64);
}

TEST(Cull, SlicesAndClipsRuleOutCells)
{
  Scene slice = waves_scene(96, 96), clipped = slice;
  slice.volumes.clear();
  slice.surfaces = {surface(OnPlane{{{0, 0, 0.5}, {0, 0, 1}}}, 1)};
  clipped.clips = {{{{{0.1, 0, 0}, {1, 0, 0}}}}};

  // The slice lies between two layers of cells, and the clip cuts the fifth.
  EXPECT_EQ(Stage(cube(3), {slice}).expect_right().n_visible_cells, 2 * 64U);
  EXPECT_EQ(Stage(cube(3), {clipped}).expect_right().n_visible_cells, 5 * 64U);
}

TEST(Repartition, ItHappensOnlyWhereItPays)
{
  Stage small(cube(2), {waves_scene(16, 16)});
  EXPECT_FALSE(small.render().statistics.repartitioned);

  // The camera sits in the first octant, and looks away from the others. A cell is never divided,
  // so the near plane keeps out those that would fill the picture.
  Stage corner(cube(5), {waves_scene(512, 512, {-0.5, -0.5, -0.5}, {-1, -1, -0.9}, 60)});
  corner.scenes[0].projection.near = 0.25;
  const RenderStatistics statistics = corner.render().statistics;
  EXPECT_EQ(statistics.repartitioned, corner.team.size() > 1);
  EXPECT_LT(statistics.phase("trace").segments.imbalance(), 1.2);
}

TEST(Coarsen, EachCycleOnACubeHalvesTheSegments)
{
  // A ray crosses about n cells of an n^3 grid, wherever the cycles start.
  Stage stage(cube(4), {waves_scene(96, 96)});
  const RenderStatistics statistics = stage.expect_right({Repartition::never, 2, {}});
  const std::vector<std::uint64_t> &n = statistics.segments_per_cycle;
  ASSERT_EQ(n.size(), 3U);
  for (std::size_t cycle = 1; cycle < n.size(); ++cycle)
  {
    EXPECT_NEAR(double(n[cycle]) / double(n[cycle - 1]), 0.5, 0.2);
    EXPECT_EQ(statistics.phase("coarsen " + std::to_string(cycle)).segments.total, n[cycle]);
  }
  EXPECT_LT(stage.expect_right({Repartition::never, 100, {}}).segments_per_cycle.size(), 6U);
}

TEST(Composite, WritersAreAsManyAsAskedForAndBalanced)
{
  Stage stage(cube(3), {waves_scene(128, 128)});
  for (const unsigned int n_writers : {1U, 2U, 1000U})
  {
    const PipelineResult frame = stage.render({Repartition::never, 0, n_writers});
    std::array<std::uint64_t, 1> n_with_tiles = {frame.images[0].tiles.empty() ? 0U : 1U};
    stage.team.sum(Span<std::uint64_t>(n_with_tiles));
    EXPECT_EQ(n_with_tiles[0], std::min(n_writers, stage.team.size()));
    EXPECT_EQ(frame.statistics.n_writers, n_with_tiles[0]);
    const RenderStatistics::Spread segments = frame.statistics.phase("composite").segments;
    EXPECT_LT(segments.most, 2 * segments.total / frame.statistics.n_writers);
  }
}
} // namespace
} // namespace dealii_raycast::testing
