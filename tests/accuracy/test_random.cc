// Random meshes, cameras and layers against the reference renderer. scripts/property-tests runs
// more.

#include "harness.h"
#include "random_case.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <iostream>

namespace dealii_raycast::testing
{
namespace
{
unsigned int from_environment(const char *name, unsigned int otherwise)
{
  const char *text = std::getenv(name);
  return text != nullptr ? std::stoul(text) : otherwise;
}

struct Tally
{
  unsigned int n_cases = 0, n_failed = 0, n_folded = 0, n_pixels = 0, n_covered = 0;
};

/// Returns, on rank 0, whether the mesh was folded. Such a mesh is rendered, but has no right
/// picture.
bool check(const RandomCase &random, unsigned int seed, MPI_Comm communicator, Tally &tally)
{
  const auto solution = Solution::make(random.problem, communicator);
  const auto pictures = solution->render({random.scene}, random.pipeline, "");
  auto cells = solution->gather_cells();
  if (!is_root())
    return false;
  const reference::Mesh mesh = reference_mesh(std::move(cells), random.problem, random.scene);
  if (!mesh.is_regular())
  {
    ++tally.n_folded;
    return true;
  }
  const reference::Comparison result = compare(pictures[0], mesh, random.scene, random.pixels);
  EXPECT_EQ(result.n_wrong, 0U) << result.report;
  save_pictures("seed." + std::to_string(seed), pictures[0], mesh, random.scene);
  ++tally.n_cases;
  tally.n_failed += result.n_wrong > 0;
  tally.n_pixels += result.n_pixels;
  tally.n_covered += result.n_covered;
  return false;
}

void expect_agreement(const RandomCase &random, unsigned int seed, bool is_folded = false)
{
  SCOPED_TRACE("Seed " + std::to_string(seed) + ": " + random.description());
  Tally tally;
  on_first_ranks(random.n_ranks, [&](MPI_Comm communicator)
                 { EXPECT_EQ(check(random, seed, communicator, tally), is_folded && is_root()); });
}

TEST(Random, SurfacesThroughTheEyeAreNotSeen)
{
  // The eye lies on a curved boundary, and where an isosurface ends at the jump between two cells.
  for (const unsigned int seed : {361, 983})
    expect_agreement(random_case(seed, 0, world_size()), seed);
}

TEST(Random, SurfacesCloseToTheWallsOfLargeTetrahedra)
{
  // They lie just outside the mesh, just before another surface, or have a kink in a face.
  for (const unsigned int seed : {82, 195, 232, 448, 512, 594, 930, 1055, 1145, 1440})
    expect_agreement(random_simplex_case(seed, 0, world_size()), seed);
  expect_agreement(random_simplex_case(1026, 1, world_size()), 1026);
}

TEST(Random, ARayAlongACollapsedEdge)
{
  expect_agreement(random_simplex_case(387, 0, world_size()), 387);
}

TEST(Random, ASimplexThatIsInsideOutFoldsTheMesh)
{
  for (const unsigned int seed : {76, 288})
    expect_agreement(random_simplex_case(seed, 0, world_size()), seed, true);
}

/// @p make is random_case() or one like it.
void check_seeds(RandomCase (*make)(unsigned int, unsigned int, unsigned int))
{
  const unsigned int first = from_environment("RAYCAST_FIRST_SEED", 1),
                     n_seeds = from_environment("RAYCAST_N_SEEDS", 60);
  Tally tally;
  for (unsigned int seed = first; seed < first + n_seeds; ++seed)
    for (unsigned int attempt = 0, folded = 1; folded != 0; ++attempt)
    {
      const RandomCase random = make(seed, attempt, world_size());
      const std::string command = "scripts/property-tests " + std::to_string(seed) + " 1 " +
                                  std::to_string(world_size()) + "  # " + random.description();
      SCOPED_TRACE(command);
      if (is_root())
        std::ofstream("last-case.txt") << command << '\n'; // For a case that crashes or hangs.
      folded = 0;
      on_first_ranks(random.n_ranks, [&](MPI_Comm communicator)
                     { folded = check(random, seed, communicator, tally); });
      MPI_Bcast(&folded, 1, MPI_UNSIGNED, 0, MPI_COMM_WORLD);
    }
  if (!is_root())
    return;
  EXPECT_EQ(tally.n_cases, n_seeds);
  EXPECT_TRUE(n_seeds < 20 || 4 * tally.n_covered > tally.n_pixels) << "The cases show too little.";
  std::cout << "Seeds " << first << " to " << first + n_seeds - 1 << ": " << tally.n_failed
            << " of " << tally.n_cases << " cases disagree; " << tally.n_covered << " of "
            << tally.n_pixels << " checked pixels show the mesh; " << tally.n_folded
            << " folded meshes were replaced.\n";
}

TEST(Random, AgreesWithTheReference)
{
  check_seeds(random_case);
}

TEST(Random, AgreesWithTheReferenceOnSimplices)
{
  check_seeds(random_simplex_case);
}

TEST(Random, AgreesWithTheReferenceThroughDataOut)
{
  check_seeds(
      [](unsigned int seed, unsigned int attempt, unsigned int max_ranks)
      {
        // Single precision cannot hold a small mesh far from the origin, and DataOut has no
        // quadratic wedges. Those cases go the direct way.
        RandomCase random =
            (seed % 3 == 0 ? random_simplex_case : random_case)(seed, attempt, max_ranks);
        random.problem.through_data_out =
            norm(random.scene.camera.focal_point) <
                norm(random.scene.camera.position - random.scene.camera.focal_point) &&
            (random.problem.cells != Problem::Cells::wedges ||
             std::max(random.problem.element_degree, random.problem.mapping_degree) == 1);
        return random;
      });
}
} // namespace
} // namespace dealii_raycast::testing
