#pragma once

#include "view/complete/survey.h"

// What is estimated from points that are scattered over the mesh. They follow from where the cells
// are, so no result depends on the partition. All functions are collective.
namespace dealii_raycast::detail
{
/// The mean length of a ray's path through a three-dimensional mesh, over all rays that meet it.
double mean_path(Survey &survey, const Warp &warp);

/// How a field's finite values are spread over the mesh's volume, or over its area in 2D.
class Distribution
{
public:
  /// From about @p n_points on all ranks together.
  Distribution(Survey &survey, const Warp &warp, const std::string &field, double n_points);

  /// The value that the field is below on this share of the mesh, or NaN if it has none.
  double quantile(double share) const;

  /// One of several equal parts of a range of values.
  struct Band
  {
    double share = 0; ///< Of the mesh.
    double slope = 0; ///< The mean length of the gradient there, in ranges for each unit of length.
  };
  std::vector<Band> bands(const Interval &range, unsigned int n) const;

private:
  struct Point
  {
    double value, slope;
    std::uint64_t weight;
  };

  const Team &team;
  double domain_size;
  std::vector<Point> points;
  std::uint64_t total_weight = 0;
};
} // namespace dealii_raycast::detail
