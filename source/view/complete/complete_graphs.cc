#include "view/complete/complete_graphs.h"

#include "view/parts/access.h"

#include <array>

namespace dealii_raycast::detail
{
namespace
{
/// The palette of Okabe and Ito, which most people can tell apart, with grey in the place of black.
constexpr std::array<std::array<int, 3>, 8> palette = {{{86, 180, 233},
                                                        {230, 159, 0},
                                                        {0, 158, 115},
                                                        {204, 121, 167},
                                                        {213, 94, 0},
                                                        {0, 114, 178},
                                                        {240, 228, 66},
                                                        {153, 153, 153}}};

/// Above and below an automatic range, as a share of it.
constexpr double headroom = 0.04;

Color color_of_graph(const Surface &graph, std::size_t index)
{
  const auto &[r, g, b] = palette[index % palette.size()];
  return to_rgb(graph.color) == to_rgb(Surface().color) ? Color{r / 255., g / 255., b / 255.}
                                                        : graph.color;
}
} // namespace

void complete_graphs(CompletedView &completed, FitTarget &target, Survey &survey,
                     SteadyValues &steady)
{
  RenderView &view = completed.view;
  Annotations &annotations = completed.annotations;
  annotations.color_bars.clear();

  Interval values;
  for (std::size_t i = 0; i < view.layers.size(); ++i)
    if (const std::optional<Coloring> &coloring = completed.colorings[i])
    {
      auto &graph = std::get<Surface>(view.layers[i]);
      graph.color = color_of_graph(graph, i);
      const ColorRange &given = graph.transfer_function.range;
      const Interval range = coloring->range.values;
      values.include(range.lower - (given.lower ? 0 : headroom * range.width()));
      values.include(range.upper + (given.upper ? 0 : headroom * range.width()));
      if (can_annotate())
        annotations.legend.push_back({coloring->field, to_rgb(graph.color)});
    }
  if (values.empty())
    values = {-1, 1};

  if (can_annotate())
  {
    AxesBox &axes = annotations.axes.emplace(AxesBox{true});
    axes.titles[1] = annotations.legend.size() == 1 ? annotations.legend[0].name : "";
  }

  const Box line = steady_box(target, survey, steady);
  Vec3 &scale = target.warp.scale;
  const bool is_fitted = view.camera.value_or(Camera::fit()).is_fitted();
  if (const Rect area = free_area(annotations, view.width, view.height); is_fitted)
  {
    const double aspect = area.empty() ? double(view.height) / view.width
                                       : double(area.y1 - area.y0) / (area.x1 - area.x0);
    scale.y = aspect * (line.upper.x - line.lower.x) / values.width();
  }
  target.box =
      Box{{line.lower.x, scale.y * values.lower, 0}, {line.upper.x, scale.y * values.upper, 0}};
  if (annotations.axes)
    annotations.axes->gains = over({1, 1, 1}, scale);
  completed.warp = target.warp;

  // A graph ends where it leaves a range that was given.
  if (is_fitted)
    for (const Plane &edge :
         {Plane{target.box->lower, {0, -1, 0}}, Plane{target.box->upper, {0, 1, 0}}})
      completed.frame_clips.push_back({{edge}});
}
} // namespace dealii_raycast::detail
