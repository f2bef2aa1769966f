// These tests run without MPI_Init.

#include "composite/inbox.h"
#include "composite/outbox.h"
#include "composite/routes.h"
#include "composite/shade_tile.h"
#include "forest/node.h"
#include "formula_mesh.h"
#include "pipeline/pipeline.h"

#include <gtest/gtest.h>

#include <iomanip>
#include <locale>
#include <random>
#include <sstream>

namespace dealii_raycast::testing
{
namespace
{
/// The unit cube with a field of one.
class OneCell final : public CellSource
{
  ElementLayout layout() const override { return {3, 1, 0}; }
  std::size_t n_cells() const override { return 1; }
  HostForest forest() const override { return {}; }
  const LargeVector<Box> &boxes(const Warp &) override { return box; }
  void release_boxes() override {}
  ElementSet extract(Span<const std::uint32_t>) override
  {
    return {
        layout(), {0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1}, {0, 23}};
  }

  LargeVector<Box> box = {{{0, 0, 0}, {1, 1, 1}}};
};

Fragment slab(std::uint32_t ray, double near, float transmission)
{
  Fragment fragment;
  fragment.ray = ray;
  fragment.near = near;
  fragment.far = near + 1;
  fragment.optics = {{transmission, transmission, transmission}, {0.1F, 0.2F, 0.3F}};
  return fragment;
}

TEST(Serial, ThePipelineRunsWithoutMpi)
{
  const Team team(MPI_COMM_WORLD);
  ASSERT_FALSE(team.uses_mpi());
  OneCell cell;
  const PipelineResult frame = run_pipeline(
      team, cell, {waves_scene(1, 1, {5, 0.5, 0.5}, {0, 0.5, 0.5})}, {{{1, 1, 1}, false, {}}},
      {PipelineSettings::Repartition::always, 2, 4}, Tasks());
  EXPECT_NEAR(frame.images[0].tiles[0].pixels[0].color[0], 0.9 + 0.1 * std::exp(-3.), 1e-4);
}

TEST(Node, TheOrderIsThatOfInterleavedBits)
{
  std::mt19937 random(1);
  const auto draw = [&]
  {
    const std::uint32_t index = random() % 512;
    Node node{0, 3, {}};
    for (unsigned int bit = 0; bit < 9; ++bit)
      node.corner[bit % 3] |= (index >> bit & 1) << (Node::depth - 3 + bit / 3);
    return std::pair(index, node);
  };
  for (int trial = 0; trial < 5000; ++trial)
  {
    const auto [i, a] = draw();
    const auto [j, b] = draw();
    EXPECT_EQ(starts_before(a, b), i < j);
    EXPECT_EQ(common_level(a, b), int(i == j) + int(i / 8 == j / 8) + int(i / 64 == j / 64));
  }
}

TEST(RayMerger, ItGivesWhatASortGives)
{
  std::mt19937 random(2);
  std::vector<FragmentRun> runs(9);
  FragmentRun all;
  for (int i = 0; i < 2000; ++i)
  {
    all.push_back(slab(UINT32_MAX - random() % 300, 2. * i, 0.5));
    runs[random() % 8].push_back(all.back());
  }
  std::sort(all.begin(), all.end());
  for (FragmentRun &run : runs)
    std::sort(run.begin(), run.end());

  const std::uint64_t cut = UINT32_MAX - 100;
  const std::vector<Slices> parts = split(slices_of(runs), {{0, cut}, {cut, RayMerger::no_ray}});
  FragmentRun merged = merge(parts[0]);
  EXPECT_EQ(merged.back().ray, cut - 1);
  for (const Fragment &fragment : merge(parts[1]))
    merged.push_back(fragment);
  EXPECT_TRUE(std::equal(all.begin(), all.end(), merged.begin(), merged.end(),
                         [](const Fragment &a, const Fragment &b) { return !(a < b || b < a); }));
}

TEST(Outbox, LongSlicesAreNotCopiedAndAnInboxGetsAllInOrder)
{
  std::vector<FragmentRun> runs(3);
  for (std::uint32_t ray = 0; ray < 10000; ++ray)
    runs[0].push_back(slab(ray, 0, 0.5));
  for (std::uint32_t ray = 5000; ray < 5100; ++ray)
  {
    runs[1].push_back(slab(ray, 3, 0.5));
    runs[2].push_back(slab(ray, 2, 0.5));
  }
  const Outbox outbox(slices_of(runs), 4000);
  const Slices &messages = outbox.messages();
  ASSERT_EQ(messages.size(), 4U);
  EXPECT_EQ(messages[1].data(), &runs[0][4000]);
  EXPECT_EQ(messages[2].size(), 100U) << "The short slices touch.";
  EXPECT_EQ(messages[3].data(), &runs[0][8000]);

  Inbox inbox;
  for (const Span<const Fragment> &message : messages)
    inbox.add({message.begin(), message.end()});
  EXPECT_EQ(n_fragments(inbox.take_before(5050)), 5100U);
  inbox.free_taken();
  EXPECT_EQ(merge(inbox.take_before(RayMerger::no_ray)).size(), 5000U);
}

TEST(ShadeTile, RaysMeetTheBackdropBeforeTheyAreAveraged)
{
  // Only the left half of the sky shines, and only one ray on that side is dimmed.
  Projection projection = waves_scene(1, 1).projection;
  projection.samples = 2;
  Backdrop sky;
  sky.skybox = [&](const Vec3 &d) { return Rgb{dot(d, projection.right) < 0 ? 1. : 0., 0, 0}; };
  std::vector<FragmentRun> runs = {{slab(0, 3, 0.2F), slab(1, 2, 0.6F)}};
  for (Fragment &fragment : runs[0])
  {
    fragment.far = fragment.near;
    fragment.tag = Fragment::is_hit;
  }
  const Pixel pixel = shade_tile({0, 0, 1, 1}, slices_of(runs), projection, sky).pixels[0];
  EXPECT_NEAR(pixel.color[0], (0.2 + 0.1 + 0.1 + 1) / 4, 1e-6);
  EXPECT_EQ(pixel.depth, 2);
  EXPECT_EQ(pixel.alpha, 1);

  sky.transparent = true;
  EXPECT_NEAR(shade_tile({0, 0, 1, 1}, slices_of(runs), projection, sky).pixels[0].alpha,
              (0.8 + 0.4) / 4, 1e-6);
}

TEST(Routes, BothEndsAgreeOnRandomFootprintsOfAHugeImage)
{
  std::mt19937 random(4);
  const std::vector<Scene> scenes = {waves_scene(16384, 16384), waves_scene(700, 3)};
  const unsigned int n_ranks = 50;
  Footprints footprints;
  for (unsigned int rank = 0; rank < n_ranks; ++rank)
  {
    footprints.takes_part.push_back(random() % 5 > 0);
    footprints.owners.push_back({rank, std::min<unsigned int>(rank + random() % 3, n_ranks - 1)});
  }
  for (const Scene &scene : scenes)
    for (unsigned int block = 0; block < n_ranks; ++block)
    {
      const int x = int(random() % scene.projection.width),
                y = int(random() % scene.projection.height);
      footprints.all_rays.push_back(intersection(
          {x, y, x + int(random() % 3000), y + int(random() % 3000)}, scene.projection.all_rays()));
    }

  footprints.n_fragments = std::uint64_t(1) << 33;
  const Tiling tiling(scenes, footprints, n_ranks, 37);
  std::set<std::array<unsigned int, 3>> sent, expected, needed;
  std::int64_t n_pixels = 0;
  for (unsigned int rank = 0; rank < n_ranks; ++rank)
  {
    const Routes routes = find_routes(footprints, tiling, scenes.size(), rank);
    for (const Route &route : routes.to)
      sent.insert({route.view, rank, route.rank});
    for (const Route &route : routes.from)
      expected.insert({route.view, route.rank, rank});

    for (unsigned int view = 0; view < scenes.size(); ++view)
      for (const Tile &tile : tiling.tiles(view, rank))
      {
        n_pixels += tile.pixels.area();
        for (unsigned int block = 0; block < n_ranks; ++block)
          for (unsigned int owner = block; owner <= footprints.owners[block].last; ++owner)
            if (owner != rank && footprints.takes_part[owner] &&
                !intersection(tile.pixels, footprints.rays(view)[block]).empty())
              needed.insert({view, owner, rank});
      }
  }
  EXPECT_EQ(sent, needed);
  EXPECT_EQ(expected, needed);
  EXPECT_EQ(n_pixels, 16384 * 16384 + 2100);
}

TEST(Statistics, PrintingIgnoresAndKeepsTheStateOfTheStream)
{
  struct Comma : std::numpunct<char>
  {
    char do_decimal_point() const override { return ','; }
    std::string do_grouping() const override { return "\3"; }
  };

  RenderStatistics statistics;
  statistics.n_cells = 262144;
  statistics.phases.emplace_back().name = "trace";
  statistics.phases[0].seconds = {0.125, 0.25, 1.5, 0.5};
  statistics.phases[0].segments = {16e6, 18e6, 22.5e6, 36e6};
  std::ostringstream plain, odd;
  plain << statistics;

  const std::locale before = std::locale::global(std::locale(std::locale(), new Comma));
  odd.imbue(std::locale());
  odd << std::hex << std::setprecision(1) << std::setw(2000);
  statistics.print(odd);
  std::locale::global(before);

  EXPECT_EQ(odd.str(), plain.str());
  EXPECT_EQ(odd.precision(), 1);
  EXPECT_NE(odd.flags() & std::ios::hex, 0);
  for (const char *text : {"262144", "0.125s", "1.500s", "36.0M", "1.25"})
    EXPECT_NE(plain.str().find(text), std::string::npos) << text;
}
} // namespace
} // namespace dealii_raycast::testing
