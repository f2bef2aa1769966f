#pragma once

#include "comm/team.h"
#include "geometry/bounds.h"
#include "input/elements/input_cells.h"
#include "input/field_request.h"
#include "view/complete/clipped_boxes.h"

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace dealii_raycast::detail
{
/// The box around a mesh, never empty and never a point.
struct MeshExtent
{
  Box box;
  bool has_cells = false; ///< Without any, the box is made up.

  double diagonal() const { return norm(box.upper - box.lower); }
};

/// Measures this frame's mesh and fields for what is automatic in its views. Nothing is computed
/// before it is asked for. All functions but the first five are collective; their results are the
/// same on all ranks, and do not depend on the partition.
class Survey
{
public:
  Survey(const Team &team, InputCells &source, const FieldRequest &request);

  unsigned int dim() const { return source.layout().dim; }
  unsigned int field_slot(const std::string &name) const { return request.field_slot(name); }

  const PointSet &points(const std::string &name) const { return *request.point_sets.at(name); }

  /// If some points have this property, a name by which its values can be asked about like a field.
  std::optional<std::string> list_of(const std::string &points_name, const std::string &property);

  /// This rank's values under such a name, or else null.
  const LargeVector<double> *list(const std::string &name) const;

  /// Of a field's finite values, and of those above zero. Either may be empty.
  Interval range(const std::string &field);
  Interval positive_range(const std::string &field);

  /// The finite values that a field has at the cells' nodes, sorted. Throws an Error if they are
  /// too many to be categories.
  std::vector<double> distinct_values(const std::string &field);

  /// A survey of what some clips leave of the mesh under this one warp, or of all if that is
  /// nothing.
  Survey after(const Clips &clips, const Warp &warp);

  /// This rank's boxes, as CellSource has them.
  const LargeVector<Box> &boxes(const Warp &warp);

  MeshExtent extent(const Warp &warp);

  /// For each direction d, the largest dot(d, x - origin) over the cells' boxes.
  std::vector<double> support(const Warp &warp, const Vec3 &origin,
                              const std::vector<Vec3> &directions);

  /// Of a ball about @p center that holds the cells' boxes.
  double radius(const Warp &warp, const Vec3 &center);

  /// For each unit direction, a measure of the area that the mesh covers when seen along it. The
  /// warp only picks the cells that are sampled.
  std::vector<double> apparent_areas(const Warp &warp, const std::vector<Vec3> &directions);

  const Team &team;
  InputCells &source;

private:
  const FieldRange &field_range(const std::string &field);

  const FieldRequest &request;

  std::map<std::string, FieldRange> ranges;
  std::map<std::string, std::shared_ptr<const LargeVector<double>>> lists;

  /// The warp that was last asked about, and what is known of it.
  Warp last_warp;
  const LargeVector<Box> *last_boxes = nullptr;
  std::optional<MeshExtent> last_extent;
  std::shared_ptr<const LargeVector<Box>> own_boxes; ///< After clips, `last_boxes` points to these.
};
} // namespace dealii_raycast::detail
