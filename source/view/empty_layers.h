#pragma once

#include "trace/trace_counts.h"
#include "view/complete/completed_view.h"

#include <dealii_raycast/render_statistics.h>

namespace dealii_raycast::detail
{
/// The layers and the glyphs of a view that have drawn nothing, each with its cause. Collective,
/// but it asks @p survey only about such layers.
std::vector<RenderStatistics::EmptyLayer>
find_empty_layers(const CompletedView &completed, const Scene &scene, const LayerMarks &marks,
                  const std::vector<std::uint64_t> &glyphs_met, Survey &survey);
} // namespace dealii_raycast::detail
