#pragma once

#include "extract/input.h"
#include "parallel/team.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
class SeriesFolder;

/// The box around a mesh, never empty and never a point.
struct MeshExtent
{
  Box box;
  bool has_cells = false; ///< Without any, the box is made up.

  double diagonal() const { return norm(box.upper - box.lower); }
};

/// Answers what automatic settings ask about the mesh and its fields. Nothing is computed before it
/// is asked for. All functions but the slots are collective; their results are the same on all
/// ranks, and do not depend on the partition.
class Survey
{
public:
  /// With a @p series, ranges are those that it holds.
  Survey(const Team &team, FrameSource &source, const FrameRequest &request, SeriesFolder *series);

  unsigned int dim() const { return source.layout().dim; }
  unsigned int field_slot(const std::string &name) const;
  unsigned int cell_data_slot(const std::string &name) const;

  /// Of a field's finite values, and of those above zero. Either may be empty.
  Interval range(const std::string &field);
  Interval positive_range(const std::string &field);

  MeshExtent extent(const Warp &warp);

  /// For each direction d, the largest dot(d, x - origin) over the cells' boxes.
  std::vector<double> support(const Warp &warp, const Vec3 &origin,
                              const std::vector<Vec3> &directions);

  /// Of a ball about @p center that holds the cells' boxes.
  double radius(const Warp &warp, const Vec3 &center);

  /// About the mean length of a ray's path through a three-dimensional mesh.
  double mean_chord(const Warp &warp);

  /// For each unit direction, a measure of the area that the mesh covers when seen along it. The
  /// warp only picks the cells that are sampled.
  std::vector<double> apparent_areas(const Warp &warp, const std::vector<Vec3> &directions);

  /// What a series holds under @p key, or else @p current.
  std::vector<double> steady(const std::string &key, const std::vector<double> &current);

private:
  const FieldRange &field_range(const std::string &field);
  const LargeVector<Box> &boxes(const Warp &warp);

  const Team &team;
  FrameSource &source;
  const FrameRequest &request;
  SeriesFolder *series;

  std::map<std::string, FieldRange> ranges;

  /// The warp that was last asked about, and what is known of it.
  Warp last_warp;
  const LargeVector<Box> *last_boxes = nullptr;
  std::optional<MeshExtent> last_extent;
};
} // namespace dealii_raycast::detail
