#pragma once

#include "base/image.h"
#include "comm/team.h"
#include "input/catalogue.h"
#include "input/input.h"
#include "output/annotations.h"

#include <dealii_raycast/raycast_out_base.h>

#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace dealii_raycast::detail
{
/// An Input and a mapping, without their dimensions. It is made before the ranks can share a fault,
/// so its functions must be small enough to need no memory of their own.
struct RenderInput
{
  std::function<Team()> make_team;
  std::function<Catalogue()> catalogue; ///< Checks the input.
  std::function<std::unique_ptr<InputCells>(const FieldRequest &, const Team &, const Tasks &)>
      make_source;
};

/// Where in a series a frame goes.
struct SeriesStep
{
  const TimeSeries &series;
  unsigned int step = 0;
  double time = 0;
};

struct Picture
{
  std::string name;
  DistributedImage image;
  Annotations annotations;
  Camera camera;
};

/// What a render leaves behind.
struct RenderResult
{
  Team team;
  std::vector<Picture> pictures;
  RenderStatistics statistics;
};

/// The state of a RaycastOutBase.
class Renderer
{
public:
  /// Collective. Throws the same Error on all ranks, and then leaves no result.
  void render(const RenderInput &input, const std::optional<SeriesStep> &step);

  std::deque<RenderView> views; ///< References to them stay valid as more are added.
  std::optional<ViewFile> file;
  PipelineSettings pipeline;
  std::optional<RenderResult> result;

private:
  /// The result has no team yet.
  RenderResult render(const Team &team, const RenderInput &input,
                      const std::optional<SeriesStep> &step);
};
} // namespace dealii_raycast::detail
