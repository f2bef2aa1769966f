#pragma once

#include "base/tasks.h"
#include "comm/phase_log.h"
#include "comm/team.h"
#include "composite/pipeline_limits.h"
#include "scene/scene.h"

#include <dealii_raycast/pipeline_settings.h>

namespace dealii_raycast::detail
{
/// What all phases of one frame share.
struct PhaseContext
{
  const Team &team;
  const std::vector<Scene> &scenes;
  const PipelineSettings &settings;
  const PipelineLimits &limits;
  const Tasks &tasks;

  PhaseLog log;
  RenderStatistics statistics;

  std::size_t n_views() const { return scenes.size(); }

  /// The sum over the ranks. Collective.
  template <typename Number>
  Number total(Number local) const
  {
    team.sum(Span<Number>(&local, 1));
    return local;
  }

  /// The largest value of any rank. Collective.
  double most(double local) const
  {
    team.max({&local, 1});
    return local;
  }
};
} // namespace dealii_raycast::detail
