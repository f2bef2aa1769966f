#pragma once

#include "support/problem.h"
#include "support/reference/scene.h"

#include <dealii_raycast/pipeline_settings.h>

#include <string>

namespace dealii_raycast::testing
{
struct RandomCase
{
  Problem problem;
  reference::Scene scene;
  PipelineSettings pipeline;
  unsigned int n_ranks = 1;
  std::vector<unsigned int> pixels; ///< Those to check.

  std::string description() const;
};

/// The same on every machine. @p max_ranks changes nothing but the number of ranks. A seed whose
/// mesh turns out to be folded is tried again with the next @p attempt.
RandomCase random_case(unsigned int seed, unsigned int attempt, unsigned int max_ranks);

/// The same on triangles, tetrahedra or wedges, straight or curved.
RandomCase random_simplex_case(unsigned int seed, unsigned int attempt, unsigned int max_ranks);
} // namespace dealii_raycast::testing
