#pragma once

#include "color/color_scale.h"
#include "color/color_space.h"

namespace dealii_raycast::detail
{
/// The CIE's colour difference of the year 2000, with all weights at one.
double ciede2000(const Lab &first, const Lab &second);

/// The way of ParaView's space "Lab/CIEDE2000" from one colour to another: the shortest one, by
/// that difference, through a grid of 17 x 17 x 17 colours in RGB.
class PerceptualPaths
{
public:
  PerceptualPaths();

  /// The colours of the grid that lie between the two, at their shares of the path's length.
  std::vector<ColorScale::ColorStop> between(const Rgb &from, const Rgb &to);

private:
  struct Edge
  {
    unsigned int node;
    double length;
  };

  const std::vector<Edge> &edges_of(unsigned int node);

  /// For each node on the shortest path from @p start to @p goal, the next one.
  std::vector<unsigned int> search(unsigned int start, unsigned int goal);

  std::vector<Lab> labs;
  std::vector<std::vector<Edge>> edges; ///< Of each node, once a search has reached it.
};
} // namespace dealii_raycast::detail
