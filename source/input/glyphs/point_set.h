#pragma once

#include "base/large_vector.h"
#include "base/vector.h"
#include "input/elements/field_table.h"

#include <string>

namespace dealii_raycast::detail
{
/// This rank's particles or points of one name.
struct PointSet
{
  std::string name;
  LargeVector<Vec3> points;

  FieldTable names; ///< Of the properties, which are the components of its one vector.
  std::size_t n_properties = 0;
  LargeVector<double> properties; ///< Point by point.

  /// One of `names`, at each point.
  LargeVector<double> values(const std::string &property) const;
};
} // namespace dealii_raycast::detail
