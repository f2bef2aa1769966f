#pragma once

#include "api/view_checks.h"
#include "base/image.h"
#include "extract/input.h"
#include "output/annotations.h"
#include "parallel/team.h"

#include <dealii_raycast/raycast_out_base.h>

#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace dealii_raycast::detail
{
/// An Input and a mapping, without their dimensions.
struct RenderInput
{
  std::function<std::unique_ptr<Team>()> make_team;
  std::function<Catalogue()> catalogue; ///< Checks the input.
  std::function<std::unique_ptr<FrameSource>(const FrameRequest &, const Team &, const Tasks &)>
      make_source;
};

/// Where in a series a frame goes.
struct SeriesStep
{
  TimeSeries series;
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
struct DrawnFrame
{
  std::unique_ptr<Team> team;
  std::vector<Picture> pictures;
  RenderStatistics statistics;
};

/// The state of a RaycastOutBase.
class Renderer
{
public:
  /// Collective. Throws the same Error on all ranks, and then leaves no frame.
  void render(const RenderInput &input, const std::optional<SeriesStep> &step);

  std::deque<RenderView> views; ///< References to them stay valid as more are added.
  std::optional<ViewFile> file;
  PipelineSettings pipeline;
  std::optional<DrawnFrame> frame;
};
} // namespace dealii_raycast::detail
