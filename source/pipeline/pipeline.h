#pragma once

#include "base/image.h"
#include "base/tasks.h"
#include "comm/team.h"
#include "composite/backdrop.h"
#include "composite/pipeline_limits.h"
#include "geometry/cell_source.h"
#include "scene/glyph_set.h"
#include "scene/scene.h"
#include "trace/trace_counts.h"

#include <dealii_raycast/pipeline_settings.h>
#include <dealii_raycast/render_statistics.h>

#include <vector>

namespace dealii_raycast::detail
{
struct PipelineResult
{
  std::vector<DistributedImage> images; ///< One for each scene.
  RenderStatistics statistics;          ///< All but `n_non_finite_cells` and `empty_layers`.
  std::vector<LayerMarks> marks;        ///< One for each scene.

  /// For each scene and each of its sets of glyphs, one if a ray meets that.
  std::vector<std::vector<std::uint64_t>> glyphs_met;
};

/// Render all scenes in one pass, each with its glyphs and in front of its backdrop. Collective.
///
/// The caller has made sure that the scenes and the settings are valid and the same on all ranks,
/// that each image's rays have keys (see ray_key()), and that floating-point traps are off. With a
/// forest, the team's ranks are those of the forest. Under Team::collectively(), whatever throws on
/// one rank, all ranks throw the same Error, and no message is left in flight. The source's boxes
/// are released.
PipelineResult run_pipeline(const Team &team, CellSource &source, const std::vector<Scene> &scenes,
                            const std::vector<Backdrop> &backdrops,
                            const PipelineSettings &settings, const Tasks &tasks,
                            const PipelineLimits &limits = {}, std::vector<Glyphs> glyphs = {});
} // namespace dealii_raycast::detail
