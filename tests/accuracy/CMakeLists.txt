# Only solution.cc and test_jumps.cc include deal.II's meshes and elements, so the rest compiles quickly.
raycast_add_program(test_accuracy DEAL_II OPTIMIZE -O0 LINK raycast_problems raycast_dealii_main
  SOURCES solution.cc harness.cc distorted_grid.cc random_case.cc
          test_distortion.cc test_extremes.cc test_jumps.cc test_layers.cc test_random.cc
          test_ranks.cc test_reference.cc test_seams.cc test_surfaces.cc test_volumes.cc)

raycast_add_run(test_accuracy COMMAND test_accuracy
                --gtest_filter=-Distortion.*:Reference.*:RankCounts.*:Random.* RANKS 1 3 7 TIMEOUT 300)
raycast_add_run(test_accuracy_distortion COMMAND test_accuracy --gtest_filter=Distortion.* RANKS 3
                TIMEOUT 300)
raycast_add_run(test_accuracy_reference COMMAND test_accuracy --gtest_filter=Reference.* RANKS 1)
raycast_add_run(test_accuracy_random COMMAND test_accuracy --gtest_filter=Random.* RANKS 5 TIMEOUT 300)
raycast_add_run(test_accuracy_ranks COMMAND test_accuracy --gtest_filter=RankCounts.* RANKS 16 TIMEOUT 300)
