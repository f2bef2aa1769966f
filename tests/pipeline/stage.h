#pragma once

#include "formula_mesh.h"
#include "pipeline/pipeline.h"

namespace dealii_raycast::testing
{
using Repartition = PipelineSettings::Repartition;

/// A mesh on all ranks with views of it, and the pictures that they must give.
class Stage
{
public:
  Stage(const Recipe &recipe, std::vector<Scene> scenes);

  PipelineResult render(const PipelineSettings &settings = {});

  /// Render, and expect that the tiles cover each pixel once and agree to 1e-4 with a slow method
  /// that has no pipeline: one trace of all cells, one sort, and a loop over the rays.
  RenderStatistics expect_right(const PipelineSettings &settings = {});

  const Team team{MPI_COMM_WORLD};
  FormulaMesh mesh;
  std::vector<Scene> scenes;
  std::vector<Backdrop> backdrops;
  PipelineLimits limits;
  std::unique_ptr<Tasks> tasks = std::make_unique<Tasks>();

private:
  Recipe recipe;
  std::vector<std::vector<Pixel>> expected;
};

/// Call @p visit with the column, the row and the value of each pixel that this rank has.
void for_each_pixel(const DistributedImage &image,
                    const std::function<void(int, int, const Pixel &)> &visit);

/// A medium that reads all of a cell's data, so that the picture is wrong if it is.
SceneVolume cell_data_volume();
} // namespace dealii_raycast::testing
