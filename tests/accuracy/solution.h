#pragma once

#include "support/problem.h"
#include "support/reference/cell.h"
#include "support/reference/scene.h"

#include <dealii_raycast/pipeline_settings.h>

#include <mpi.h>

#include <memory>
#include <string>

namespace dealii_raycast::testing
{
/// A Problem set up with deal.II. All functions are collective, and return their results on rank 0.
class Solution
{
public:
  static std::unique_ptr<Solution> make(const Problem &problem, MPI_Comm communicator);
  virtual ~Solution() = default;

  /// Renders the scenes in one pass, through the public API. Writes the first to @p ppm_file, if
  /// named.
  virtual std::vector<reference::Picture> render(const std::vector<reference::Scene> &scenes,
                                                 const PipelineSettings &pipeline,
                                                 const std::string &ppm_file) const = 0;

  virtual std::vector<reference::Cell> gather_cells() const = 0;
};
} // namespace dealii_raycast::testing
