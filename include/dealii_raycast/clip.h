#pragma once

#include <dealii_raycast/color.h>

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <optional>
#include <string>
#include <vector>

namespace dealii_raycast
{
/// A part of space that is taken out of all layers of a view. Several clips remove the union of
/// their parts. No function communicates.
class Clip
{
public:
  /// Removes the side of the plane that @p normal points to.
  static Clip plane(const dealii::Point<3> &point, const dealii::Tensor<1, 3> &normal);

  /// Removes the box between two opposite corners.
  static Clip box(const dealii::Point<3> &corner, const dealii::Point<3> &opposite_corner);

  /// Removes all but that box.
  static Clip outside_box(const dealii::Point<3> &corner, const dealii::Point<3> &opposite_corner);

  /// Removes a wedge around the line through @p point along @p axis. It begins in the direction
  /// @p start and turns by @p degrees, less than 360, by the right-hand rule.
  static Clip wedge(const dealii::Point<3> &point, const dealii::Tensor<1, 3> &axis,
                    const dealii::Tensor<1, 3> &start, double degrees);

  /// Remove where a field is below @p value, or above it. The cut lies on that level. Cells on
  /// which the field has a hole or is not finite stay. An empty name stands for the first field.
  static Clip below(const std::string &field, double value);
  static Clip above(const std::string &field, double value);

private:
  friend struct detail::Access;
  Clip() = default;

  struct HalfSpace
  {
    dealii::Point<3> point;
    dealii::Tensor<1, 3> normal;
  };

  /// The union of these, each the intersection of its half spaces.
  std::vector<std::vector<HalfSpace>> regions;

  struct Level
  {
    std::string field;
    double value;
    bool removes_below;
  };
  std::optional<Level> level;
};
} // namespace dealii_raycast
